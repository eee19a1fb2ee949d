import { t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { failure, withWarnings } from "../support/config.js";
import { ENDINGS, FLAT, rejection, tempFolder } from "../support/files.js";

const App = table({
  port: t.port({ default: 1 }),
  theme: t.string({ default: "light" }),
  window: table({ width: t.integer({ default: 800 }) }),
  sizes: t.list(t.integer(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  servers: t.list(table({ host: t.string() }), { default: [] }),
});

function open(name, content, options = {}) {
  const folder = tempFolder({ [name]: content });
  const source = file(folder.path(name), { forgiving: true, writable: true, ...options });
  return { ...withWarnings(App, { sources: [source] }), read: () => folder.read(name) };
}

test.each(ENDINGS)("%s: an invalid value is skipped, and outlasts a save", async (ending) => {
  const typed = (theme) => FLAT[ending]({ port: "eighty", colour: "red", theme });
  const { config, warnings, read } = open(`a.${ending}`, typed("dark"));
  expect(config.value).toMatchObject({ port: 1, theme: "dark" });
  expect(warnings).toContainEqual(expect.objectContaining({ code: "invalid", path: "port" }));
  config.set("theme", "blue");
  await config.save();
  expect(read()).toBe(typed("blue"));
});

test("an unknown key costs nothing around it, and outlasts a save", async () => {
  const { config, warnings, read } = open("a.toml", '[[servers]]\nhost = "a"\nprot = 1\n');
  expect(warnings).toMatchObject([{ code: "unknown", line: 3 }]);
  config.modify((draft) => {
    draft.servers[0].host = "b";
  });
  await config.save();
  expect(read()).toBe('[[servers]]\nhost = "b"\nprot = 1\n');
});

test.each([
  ["a.toml", "prot = 1\n", { code: "unknown", path: "prot" }],
  ["a.toml", "[window]\nwidht = 1\n", { code: "unknown", path: "window.widht" }],
  ["a.json", '{"window.width": 1, "window": {"width": 2}}', { code: "syntax", path: "window" }],
  ["a.ini", "port = 1\nPORT = 2\n", { code: "syntax", path: "port" }],
])("a key that is passed over draws a warning: %s %j", (name, content, warning) => {
  expect(open(name, content).warnings).toMatchObject([warning]);
});

test("a skipped map is replaced once it is unset", async () => {
  const { config, read } = open("a.json", '{"limits": {"eu": "x"}}');
  config.unset("limits");
  config.set("limits", { us: 1 });
  await config.save();
  expect(JSON.parse(read())).toEqual({ limits: { us: 1 } });
});

test("a missing variable skips only its value", () => {
  const content = `theme = "\${NONE}"\nport = 2\n`;
  const { config, warnings } = open("a.toml", content, { expand: { vars: {} } });
  expect(config.value).toMatchObject({ port: 2, theme: "light" });
  expect(warnings).toMatchObject([{ path: "theme", line: 1 }]);
});

test("a file that does not parse, or is not there, is still an error", () => {
  expect(failure(() => open("a.toml", "port = = 1")).issues).toMatchObject([{ code: "syntax" }]);
  const sources = [file(tempFolder().path("a.toml"), { forgiving: true })];
  expect(failure(() => withWarnings(App, { sources })).issues).toMatchObject([{ code: "source" }]);
});

test("setting a skipped value mends it", async () => {
  const { config, read } = open("a.toml", 'port = "eighty"\n');
  config.set("port", 80);
  await config.save();
  expect(read()).toBe("port = 80\n");
});

test.each([
  ['sizes = [1, "two"]\n', (draft) => void draft.sizes.push(3)],
  ['limits = { eu = "x", us = 1 }\n', (draft) => void Object.assign(draft.limits, { asia: 2 })],
  ['limits = "{ eu: 1"\n', (draft) => void Object.assign(draft.limits, { asia: 2 })],
  ['window = "wide"\n', (draft) => void Object.assign(draft.window, { width: 2 })],
])("a save does not lose what was skipped in %j", async (content, recipe) => {
  const { config, read } = open("a.toml", content);
  config.modify(recipe);
  await rejection(config.save());
  expect(read()).toBe(content);
});
