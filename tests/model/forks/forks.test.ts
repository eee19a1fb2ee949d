import fc from "fast-check";
import { it } from "vitest";
import { search } from "../search.js";
import { play } from "./play.js";
import { scenario } from "./scenario.js";

const { parameters, testTimeout } = search(300);

it("keeps parts apart, and forks over their parents", { timeout: testTimeout }, async () => {
  await fc.assert(fc.asyncProperty(scenario, play), parameters);
});
