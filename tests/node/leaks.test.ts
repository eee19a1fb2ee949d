import { expect, test } from "vitest";
import { script, tempFolder } from "../support/files.js";

/** Runs `step` in a process of its own, and gives what has grown after a warm-up. */
async function growthOf(times, step) {
  const folder = tempFolder({ "app.toml": "a = 0\n", "keys/b": "1" });
  const run = script(
    `
    import { createHook } from "node:async_hooks";
    process.chdir(${JSON.stringify(folder.root)});
    const App = table({ a: t.integer(), b: t.integer() });
    const sources = [file("app.toml", { writable: true }), directory("keys")];

    // Unlike getActiveResourcesInfo, this also counts what does not keep the process alive.
    const handles = new Set();
    createHook({
      init: (id, type) => /^(Timeout|FSEVENTWRAP|STATWATCHER)$/.test(type) && handles.add(id),
      destroy: (id) => handles.delete(id),
    }).enable();

    const open = () => createStore(App, { sources, watch: true });
    async function measure(times) {
      const config = open();
      config.onChange(() => {});
      for (let n = 1; n <= times; n++) await (${step})(config, n);
      const heap = await settle();
      await config.close();
      await settle();
      const listeners = process.eventNames().flatMap((name) => process.listeners(name)).length;
      return { heap, handles: handles.size, files: fs.readdirSync("/dev/fd").length, listeners };
    }
    async function settle() {
      for (let turn = 0; turn < 4; turn++) {
        await new Promise(setImmediate);
        gc();
      }
      return process.memoryUsage().heapUsed;
    }
    await measure(${times});
    const before = await measure(${times});
    const after = await measure(${times});
    console.log(JSON.stringify({
      ...Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]])),
      left: after.handles,
    }));`,
    { flags: ["--expose-gc"] },
  );
  return JSON.parse(await run.result());
}

/** Compiled code still settles by this much. Keeping one reading or store a step is megabytes. */
const HEAP_NOISE_BYTES = 400_000;

test.each([
  [
    "10,000 reloads",
    10_000,
    `async (config, n) => {
      fs.writeFileSync("app.toml", "a = " + String(n).padEnd(6), { flag: "r+" });
      await config.reload();
      if (config.value.a !== n) throw new Error("The reload gave an old value.");
    }`,
  ],
  ["1,000 stores opened and closed", 1000, "() => open().close()"],
])("%s leave no growth", async (_, times, step) => {
  const { heap, ...counts } = await growthOf(times, step);
  expect(counts).toEqual({ handles: 0, files: 0, listeners: 0, left: 0 });
  expect(heap).toBeLessThan(HEAP_NOISE_BYTES);
});

test("the check sees stores that are left open", async () => {
  const { heap, handles } = await growthOf(200, "open");
  expect(handles).toBeGreaterThanOrEqual(200);
  expect(heap).toBeGreaterThan(HEAP_NOISE_BYTES);
});
