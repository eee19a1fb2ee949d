import { t, text } from "setpoint";
import { ini } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { load, storeOf } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const list = t.list(t.string(), { default: ["default"] });

test.each([
  ["x=\nx=a\n", ["a"]],
  ["x=a\nx=\n", []],
  ["x=a\nx=\nx=b\nx=c\n", ["b", "c"]],
  ["x=\nx=a,b\n", ["a", "b"]],
])("a blank line of a repeated key empties the list: %j", (content, items) => {
  expect(load(list, text(content, ini))).toEqual(items);
});

test.each([
  [["b", "c"], "x=a\nx=\nx=b\nx=c\n"],
  [["b", "", "c"], 'x=["b", "", "c"]\n'],
  [undefined, ""],
])("such a list is saved as %j", async (items, after) => {
  const folder = tempFolder({ "a.ini": "x=a\nx=\nx=b\n" });
  const config = storeOf(list, file(folder.path("a.ini"), { writable: true }));
  if (items) config.set("x", items);
  else config.unset("x");
  await config.save();
  expect(folder.read("a.ini")).toBe(after);
});
