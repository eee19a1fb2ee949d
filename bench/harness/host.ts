import { pathToFileURL } from "node:url";
import type { Sampler } from "./interleave.js";
import { SERVED } from "./serve.js";

/** Loads the scripts that its argument lists, and answers each name with a sample of that script. */
export default function drive(): void {
  const guests: [name: string, script: string, ...args: string[]][] = JSON.parse(process.argv[2]!);
  const samplers = new Map<string, Sampler>();
  const loaded = (async () => {
    for (const [name, script, ...args] of guests) {
      process.argv.splice(1, Infinity, script, ...args);
      Reflect.set(globalThis, SERVED, (sample: Sampler) => samplers.set(name, sample));
      await import(pathToFileURL(script).href);
    }
  })();
  process.on("message", async (name: string) => {
    await loaded;
    process.send?.(await samplers.get(name)!());
  });
}
