import { join } from "node:path";
import { type Source, t, table } from "setpoint";
import { args, env, file } from "setpoint/node";

export const Service = table({
  port: t.port({
    default: 8080,
    doc: "Port on 127.0.0.1, read at the start.",
    flag: { short: "p" },
  }),
  greeting: t.string({ min: 1, doc: "The first word of each answer." }),
  style: t.enum(["plain", "shout"], { default: "plain", doc: "How answers are written." }),
  maintenance: t.boolean({ default: false, doc: "Answer every request with 503." }),
  limits: table({
    nameLength: t.integer({ default: 40, min: 1, doc: "The longest name to greet." }),
    cacheFor: t.duration({ default: "0s", doc: "How long clients may keep an answer." }),
  }),
});

/** From the lowest to the highest: a shared file, this machine's file, variables, flags. */
export function sourcesIn(
  folder: string,
  vars: Record<string, string | undefined>,
  argv: string[],
): Source[] {
  return [
    file(join(folder, "service.toml")),
    file(join(folder, "local.json5"), { writable: true }),
    env({ prefix: "GREETER", vars }),
    args({ argv, program: "greeter", description: "Greets whoever asks." }),
  ];
}
