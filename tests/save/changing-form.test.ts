import { t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { doc, load, storeOf } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const Tcp = table({ host: t.string(), port: t.port({ default: 2 }) });
const tableOrList = t.oneOf([Tcp, t.list(t.port())]);

function writable(content) {
  return file(tempFolder({ "a.toml": content }).path("a.toml"), { writable: true });
}

test.each([
  ["a table", tableOrList, 'x = { host = "h" }', [2]],
  ["a table of any data", t.unknown(), "x = { a = 2 }", [2]],
  ["another list", t.oneOf([t.list(t.port()), t.list(Tcp)]), "x = [2]", [{ host: "h", port: 2 }]],
])("a list that replaces %s is saved whole", async (_, field, content, list) => {
  const source = writable(content);
  const config = storeOf(field, source);
  config.set("x", list);
  await config.save();
  expect(load(field, source)).toEqual(list);
});

test("a list among tables replaces that of a lower source", async () => {
  const sources = [doc("x = [1]"), writable("x = [2]")];
  const config = storeOf(tableOrList, ...sources);
  config.modify((draft) => void draft.x.push(3));
  await config.save();
  expect(load(tableOrList, ...sources)).toEqual([2, 3]);
});
