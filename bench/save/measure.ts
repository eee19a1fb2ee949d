import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { interleave } from "../harness/interleave.js";
import { cpuTime } from "../harness/serve.js";
import { WRITERS } from "../scale/documents.js";
import { CASES, LARGE, SMALL } from "./cases.js";

/** A save that takes longer than this is sampled fewer times, to keep the run short. */
const SLOW_MS = 500;

/** Samples the time of saving `size` keys into a fresh file, and confirms that all load back. */
function saver(folder: string, extension: string, name: string, size: number) {
  const keys = Array.from({ length: size }, (_, at) => `key${at}`);
  const App = table(Object.fromEntries(keys.map((key) => [key, t.integer({ default: 0 })])));
  const text = WRITERS[extension]!(keys.slice(0, CASES[name]!(size)).map((key) => [key, -1]));
  const path = join(folder, `wide-${size}.${extension}`);
  const options = { writable: true, ...(extension === "env" && { prefix: "APP" }) };
  const open = () => createStore(App, { sources: [file(path, options)] });
  const count = LARGE / size;

  return async (): Promise<number> => {
    let ms = 0;
    for (let done = 0; done < count; done++) {
      writeFileSync(path, text);
      const config = open();
      config.modify((draft) => {
        for (const [at, key] of keys.entries()) draft[key] = at + 1;
      });
      const start = cpuTime();
      await config.save();
      ms += cpuTime() - start;
      const { value } = open();
      assert(
        keys.every((key, at) => value[key] === at + 1),
        `${path} lacks a saved value.`,
      );
    }
    return ms / count;
  };
}

/** Arguments: the file extension and the case. Prints the medians of one save of each size. */
export default async function drive(): Promise<void> {
  const [extension, name] = process.argv.slice(2) as [string, string];
  const folder = mkdtempSync(join(tmpdir(), "setpoint-bench-"));
  try {
    const small = saver(folder, extension, name, SMALL);
    const large = saver(folder, extension, name, LARGE);

    // The first sample of each warms the compiler and the table's own look-ups.
    await small();
    const rounds = (await large()) > SLOW_MS ? 3 : 7;
    console.log(JSON.stringify(await interleave({ small, large }, rounds)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
