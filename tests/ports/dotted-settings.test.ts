import { applyEdits, modify, parse } from "jsonc-parser";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { tempFolder } from "../support/files.js";

// An editor's settings, beside jsonc-parser, with which VS Code reads and edits its own.

const original = `{
  // Easier on the eyes
  "editor.fontSize": 15,
  "editor.minimap.enabled": false, // too small to read
  "editor.rulers": [80, 100],
  "files.autoSaveDelay": 1500,
  "files.exclude": {
    "**/.git": true,
    "*.min.js": true
  },
  "workbench.colorTheme": "Dusk"
}
`;

const Settings = table({
  editor: table({
    fontSize: t.integer({ default: 12 }),
    tabSize: t.integer({ default: 4 }),
    minimap: table({ enabled: t.boolean({ default: true }) }),
    rulers: t.list(t.integer(), { default: [] }),
  }),
  files: table({
    autoSaveDelay: t.duration({ unit: "ms", default: "1s" }),
    exclude: t.map(t.boolean(), { default: {} }),
  }),
  workbench: table({ colorTheme: t.string({ default: "Day" }) }),
});

function open(content, options) {
  const folder = tempFolder({ "settings.json": content });
  const source = file(folder.path("settings.json"), { writable: true, ...options });
  const config = createStore(Settings, { sources: [source], onWarning() {} });
  return { config, saved: () => folder.read("settings.json") };
}

function withJsonc(content, key, value) {
  const formattingOptions = { insertSpaces: true, tabSize: 2 };
  return applyEdits(content, modify(content, [key], value, { formattingOptions }));
}

describe("a settings file with flat dotted keys", () => {
  it("has the same values", () => {
    const { config } = open(original);
    const theirs = parse(original);
    expect(Object.keys(theirs)).toHaveLength(6);
    for (const [key, value] of Object.entries(theirs)) expect(config.get(key), key).toEqual(value);
  });

  it.each([
    ["editor.fontSize", 18],
    ["editor.minimap.enabled", true],
    ["files.autoSaveDelay", 3000],
    ["workbench.colorTheme", 'A "quoted" night'],
  ])("has the same text after %s is saved", async (key, value) => {
    const { config, saved } = open(original);
    config.set(key, value);
    await config.save();
    expect(saved()).toBe(withJsonc(original, key, value));
  });

  it.each([
    ["editor.tabSize", 2],
    ["editor.rulers", [72]],
    ["files.exclude", { "**/.git": true, "*.d.ts": false }],
  ])("has the same data, and its comments, after %s is saved", async (key, value) => {
    const { config, saved } = open(original);
    config.set(key, value);
    await config.save();
    expect(parse(saved())).toEqual(parse(withJsonc(original, key, value)));
    expect(saved().match(/\/\/ .*/g)).toEqual(["// Easier on the eyes", "// too small to read"]);
  });

  it("keeps the keys of other programs", async () => {
    const shared = withJsonc(original, "spelling.language", "en-GB");
    const { config, saved } = open(shared, { unknownKeys: "ignore" });
    config.set("editor.fontSize", 18);
    await config.save();
    expect(saved()).toBe(withJsonc(shared, "editor.fontSize", 18));
  });

  it("opens with a wrong value if it is forgiving, and a save leaves that value", async () => {
    const wrong = withJsonc(original, "editor.fontSize", "large");
    const { config, saved } = open(wrong, { forgiving: true });
    expect(config.value.editor).toMatchObject({ fontSize: 12, rulers: [80, 100] });
    config.set("workbench.colorTheme", "Dawn");
    await config.save();
    expect(saved()).toBe(withJsonc(wrong, "workbench.colorTheme", "Dawn"));
  });

  it("is started with nested keys, unless it has a dotted one to follow", async () => {
    const { config, saved } = open("{}\n");
    config.set("editor.fontSize", 18);
    await config.save();
    expect(parse(saved())).toEqual({ editor: { fontSize: 18 } });
  });
});
