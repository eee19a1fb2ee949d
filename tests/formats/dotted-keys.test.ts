import { createStore, t, table, text } from "setpoint";
import { ini, json, json5, toml, yaml } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { failure, memory, messages, withWarnings } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const Tls = table({ on: t.boolean({ default: false }), cert: t.string({ default: "" }) });
const App = table({
  editor: table({
    tabSize: t.integer({ default: 4 }),
    font: t.string({ default: "mono" }),
    minimap: table({ enabled: t.boolean({ default: true }), side: t.string({ default: "right" }) }),
  }),
  files: table({ exclude: t.map(t.boolean(), { default: { tmp: true } }) }),
  hosts: t.map(table({ port: t.port() }), { default: {} }),
  servers: t.list(table({ name: t.string(), tls: Tls }), { default: [] }),
  proxy: t.optional(table({ host: t.string() })),
  store: t.optional(t.union("kind", { disk: table({ dir: t.string() }) })),
});
const source = (data, options?) => text(JSON.stringify(data, null, 1), json, options);
const read = (data, options?) => createStore(App, { sources: [source(data, options)] });

describe("reading", () => {
  test.each([
    [json, '{\n"editor.tabSize": 2,\n"editor.font": 1.10}'],
    [json5, "{\n'editor.tabSize': 2,\n'editor.font': 1.10}"],
    [yaml, "\neditor.tab_size: 2\nEditor.font: 1.10"],
    [toml, '\n"editor.tabSize" = 2\n"editor.font" = 1.10'],
    [ini, "\neditor.tabSize = 2\neditor.font = 1.10"],
  ])("a dotted key sets its entry, with its line and its text (%#)", (format, content) => {
    const config = createStore(App, { sources: [text(content, format)] });
    expect(config.value.editor).toMatchObject({ tabSize: 2, font: "1.10" });
    expect(config.explain("editor.tabSize")).toMatchObject({ value: 2, line: 2 });
  });

  test("dotted and nested keys mix, at any depth", () => {
    const { value } = read({
      editor: { tabSize: 2, "minimap.side": "left" },
      "editor.minimap": { enabled: false },
      "files.exclude.*.js": true,
      "hosts.eu.example.port": 1,
      servers: [{ name: "a", "tls.on": true }],
      "store.kind": "disk",
      "store.dir": "d",
    });
    expect(value).toEqual({
      editor: { tabSize: 2, font: "mono", minimap: { enabled: false, side: "left" } },
      files: { exclude: { "*.js": true } },
      hosts: { "eu.example": { port: 1 } },
      servers: [{ name: "a", tls: { on: true, cert: "" } }],
      store: { kind: "disk", dir: "d" },
    });
  });

  test("a key that is declared with a dot, and a map's own keys, stay whole", () => {
    const Declared = table({
      a: table({ b: t.integer({ default: 0 }) }),
      flat: t.integer({ key: "a.b" }),
      map: t.map(t.unknown()),
    });
    const sources = [source({ "a.b": 1, map: { "x.y": 2 } })];
    expect(createStore(Declared, { sources }).value).toEqual({
      a: { b: 0 },
      flat: 1,
      map: { "x.y": 2 },
    });
  });

  test("a wrong value, a typo and a value given twice are reported with their lines", () => {
    const { issues } = failure(() =>
      read({ "editor.tabSize": "x", "editor.fnot": 1, "proxy.host": "a", proxy: { host: "b" } }),
    );
    expect(issues.map(({ line, message }) => `${line} ${message}`).sort()).toEqual([
      expect.stringMatching(/^2 editor.tabSize: expected/),
      "3 editor.fnot is not a setting. Did you mean editor.font?",
      "4 proxy has a value that is given twice, once by a dotted key. Remove one.",
    ]);
    expect(messages(() => read({ "editor.tabSize": 1, "editor.tab_size": 2 }))[0]).toMatch(/twice/);
  });

  test("an unknown dotted key that is ignored makes no table", () => {
    expect(read({ "proxy.other": 1 }, { unknownKeys: "ignore" }).value.proxy).toBeUndefined();
  });

  test("the key of a secret map is in no issue", () => {
    const Secrets = table({ tokens: t.secret(t.map(t.integer())) });
    const data = { "tokens.hunter2": 1, tokens: { hunter2: 2 }, "tokens.hunter3": "x" };
    const error = failure(() =>
      withWarnings(Secrets, { sources: [source(data, { allowSecrets: true })] }),
    );
    expect(error.issues).toHaveLength(2);
    expect(JSON.stringify(error.issues)).not.toContain("hunter");
  });
});

describe("saving", () => {
  async function saved(name, content, change, options = {}) {
    const folder = tempFolder({ [name]: content });
    const open = () =>
      createStore(App, { sources: [file(folder.path(name), { writable: true, ...options })] });
    const config = open();
    change(config);
    await config.save();
    expect(open().value).toEqual(config.value);
    return folder.read(name);
  }
  const savedData = async (data, change, options?) =>
    JSON.parse(await saved("a.json", JSON.stringify(data), change, options));

  test("a key changes in place, and new ones follow the habit", async () => {
    const content = '{\n  // Narrow.\n  "editor.tabSize": 2,\n  "editor.font": "a"\n}\n';
    const result = await saved("a.json", content, (config) => {
      config.set("editor.tabSize", 8);
      config.unset("editor.font");
      config.set("editor.minimap.side", "left");
    });
    expect(result).toBe(
      '{\n  // Narrow.\n  "editor.tabSize": 8,\n  "editor.minimap.side": "left"\n}\n',
    );
  });

  test.each([
    ["a.yaml", "editor.tabSize: 0x0A\n", "editor.tabSize: 0x0B\neditor.font: b\n"],
    ["a.ini", "editor.tabSize = 2\n", "editor.tabSize = 11\neditor.font = b\n"],
    ["a.toml", '"editor.tabSize" = 2\n', '"editor.tabSize" = 11\n"editor.font" = "b"\n'],
  ])("%s", async (name, before, after) => {
    const result = await saved(name, before, (config) => {
      config.set("editor.tabSize", 11);
      config.set("editor.font", "b");
    });
    expect(result).toBe(after);
  });

  test("a table that is written out gets its new keys, and a new map is one value", async () => {
    const result = await savedData({ "proxy.host": "a", editor: { tabSize: 2 } }, (config) => {
      config.set("editor.font", "b");
      config.set("files.exclude", { "*.js": true });
      config.set("proxy", undefined);
    });
    expect(result).toEqual({
      editor: { tabSize: 2, font: "b" },
      "files.exclude": { "*.js": true },
    });
  });

  test("a map of dotted keys gets more, and stays when it is emptied", async () => {
    const data = { "files.exclude.a": true };
    expect(await savedData(data, (c) => c.set("files.exclude", { a: true, b: false }))).toEqual({
      ...data,
      "files.exclude.b": false,
    });
    expect(await savedData(data, (c) => c.set("files.exclude", {}))).toEqual({
      "files.exclude": {},
    });
  });

  test("the items of a list keep their dotted keys", async () => {
    const servers = [{ name: "a", "tls.on": true }];
    const result = await savedData({ servers }, (config) =>
      config.modify(({ servers: draft }) => {
        draft[0].tls.cert = "c";
        draft.push({ name: "b", tls: { on: true } });
      }),
    );
    expect(result.servers).toEqual([
      { name: "a", "tls.on": true, "tls.cert": "c" },
      { name: "b", "tls.on": true },
    ]);
  });

  test("other programs' keys show the habit, also in a section", async () => {
    const options = { unknownKeys: "ignore", section: "app" };
    expect(
      await savedData({ app: { "git.path": 1 } }, (c) => c.set("editor.tabSize", 2), options),
    ).toEqual({ app: { "git.path": 1, "editor.tabSize": 2 } });
  });

  test("a source of the app's own gets edits of the keys that it has", async () => {
    const own = memory({ "editor.tabSize": 2 });
    const config = createStore(App, { sources: [own] });
    config.set("editor.tabSize", 3);
    await config.save();
    expect(own.saves).toEqual([[{ path: ["editor.tabSize"], value: 3 }]]);
  });
});

test.each(["m.a.p", "m.a.tls.on"])(
  "a map's item stays when it loses its only key, %s",
  async (key) => {
    const folder = tempFolder({ "app.json": JSON.stringify({ [key]: 1 }) });
    const Items = table({ m: t.map(table({ p: t.integer({ default: 0 }), tls: Tls })) });
    const open = () =>
      createStore(Items, { sources: [file(folder.path("app.json"), { writable: true })] });
    const config = open();
    config.set("m", { a: {} });
    await config.save();
    expect(open().value.m).toEqual({ a: { p: 0, tls: { on: false, cert: "" } } });
  },
);
