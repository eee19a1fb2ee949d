import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const pathTo = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

test("usage.ts and the settings demo compile, and the marked mistakes do not", () => {
  const tsc = pathTo("../../node_modules/typescript/bin/tsc");
  const { stdout, status } = spawnSync(process.execPath, [tsc, "--project", pathTo(".")], {
    encoding: "utf8",
  });
  expect({ stdout, status }).toEqual({ stdout: "", status: 0 });
});
