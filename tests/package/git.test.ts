import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { checkout } from "../support/project.js";
import { install, scratch, succeed } from "./install.js";

const app = scratch();

it("builds itself when installed from the last commit", { timeout: 600_000 }, () => {
  install(app, `git+${pathToFileURL(checkout).href.replace(/\/$/, "")}`);
  expect(succeed(process.execPath, ["smoke.js", "--port", "81"], app)).toBe("ok\n");
});
