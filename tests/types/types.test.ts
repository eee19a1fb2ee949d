import { readFileSync, rmSync } from "node:fs";
import { expect, it, onTestFinished } from "vitest";
import { linkedProject, run, tool, tsconfig, writeFiles } from "../support/project.js";

it("compiles what should compile, and nothing that should not", () => {
  const folder = linkedProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFiles(folder, {
    "cases.ts": readFileSync(new URL("cases.ts", import.meta.url)),
    "tsconfig.json": tsconfig({ exactOptionalPropertyTypes: true }),
  });
  expect(run(tool("tsc"), [], folder)).toMatchObject({ output: "", status: 0 });
});

it("types the paths of a table with 1,000 entries", () => {
  const folder = linkedProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const tableOf = (count, prefix, member) =>
    `table({ ${Array.from({ length: count }, (_, index) => `${prefix}${index}: ${member}`).join()} })`;
  writeFiles(folder, {
    "large.ts": `import { createStore, t, table } from "setpoint";
      const config = createStore(${tableOf(10, "group", tableOf(100, "key", "t.port()"))});
      config.set("group9.key99", config.get("group0.key0") + 1);
      // @ts-expect-error
      config.get("group9.key100");`,
    "tsconfig.json": tsconfig({}),
  });
  expect(run(tool("tsc"), [], folder)).toMatchObject({ output: "", status: 0 });
});
