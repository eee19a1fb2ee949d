import { readFileSync } from "node:fs";
import { join } from "node:path";
import { env, t, table } from "setpoint";
import { args, file } from "setpoint/node";
import { cli, folderWith } from "./support.js";

const App = table({
  name: t.string({ default: "app" }),
  port: t.port({ default: 8080, doc: "Port to listen on.", flag: { short: "p" } }),
  logLevel: t.enum(["debug", "info"], { default: "info" }),
  tags: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: { us: 1 } }),
  store: t.union(
    "kind",
    { memory: table({}), s3: table({ bucket: t.string(), key: t.secret(t.optional(t.string())) }) },
    { default: { kind: "memory" } },
  ),
  token: t.secret(t.optional(t.string({ min: 4 }))),
  old: t.optional(t.string(), { deprecated: "Use name" }),
  dryRun: t.boolean({ default: false, file: false }),
  pool: table(
    {
      min: t.integer({ default: 1 }),
      max: t.integer({ default: 4, validate: (max) => max === 13 && "13 is unlucky" }),
      maxIdle: t.duration({ default: "5s", aliases: ["idle"] }),
    },
    { validate: ({ min, max }) => min > max && "min must not exceed max" },
  ),
});

/** An app with a base file, a writable file and variables. */
export function appWith(
  user,
  { base = "", vars = {}, name = "user.toml", declared = App, ...options } = {},
) {
  const folder = folderWith({ "base.toml": base, ...(user !== undefined && { [name]: user }) });
  const app = {
    table: declared,
    sources: [
      file(join(folder, "base.toml"), { name: "base.toml" }),
      file(join(folder, name), { name, writable: true, allowSecrets: true, ...options }),
      env({ prefix: "APP", vars, allowSecrets: true }),
      args({ name: "flags", argv: ["--not-a-flag"] }),
    ],
  };
  return { run: (words) => cli(app, words), saved: () => readFileSync(join(folder, name), "utf8") };
}
