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
