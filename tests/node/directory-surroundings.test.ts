import { expect, it } from "vitest";
import { script, tempFolder } from "../support/files.js";

it("loads the folders that do not need a deleted working folder", async () => {
  const folder = tempFolder({ "keys/x": "1", "gone/.keep": "" });
  const run = script(`
    process.chdir(${JSON.stringify(folder.path("gone"))});
    fs.rmSync(${JSON.stringify(folder.path("gone"))}, { recursive: true });
    const sources = [directory(${JSON.stringify(folder.path("keys"))}), directory("near", { optional: true })];
    const onWarning = ({ message }) => console.log(message);
    console.log(createStore(table({ x: t.integer() }), { sources, onWarning }).value.x);`);
  expect(await run.result()).toMatch(/^The folder is taken as absent\..*\n1$/);
});
