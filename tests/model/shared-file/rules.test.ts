import { rmSync } from "node:fs";
import fc from "fast-check";
import { it } from "vitest";
import { tempFolder } from "../../support/files.js";
import { search } from "../search.js";
import { play } from "./play.js";
import { scenario } from "./scenario.js";

const { parameters, testTimeout } = search(40);

it("saves what each program changed, and nothing else", { timeout: testTimeout }, async () => {
  const folder = tempFolder();
  const empty = () => rmSync(folder.root, { recursive: true, force: true });
  const property = fc.asyncProperty(scenario, (steps) => play(folder, steps));
  await fc.assert(property.beforeEach(empty), parameters);
});
