import { createStore, t, table, text } from "setpoint";
import { ini } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { failure, withWarnings } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const App = table({
  deps: t.list(t.string(), { default: [] }),
  about: t.string({ default: "" }),
  port: t.port({ default: 80 }),
  quiet: t.boolean({ default: false }),
  core: table({ name: t.string({ default: "" }), bare: t.boolean({ default: false }) }),
  defaults: table({ user: t.string({ default: "" }) }),
  markdown: table({ width: t.integer({ default: 0 }) }, { key: "*.md" }),
  c: table({ width: t.integer({ default: 0 }) }, { key: "*.[ch]" }),
});
const open = (content, options?) => createStore(App, { sources: [text(content, ini, options)] });

async function saved(content, change) {
  const folder = tempFolder({ "a.ini": content });
  const load = () =>
    createStore(App, { sources: [file(folder.path("a.ini"), { writable: true })] });
  const config = load();
  change(config);
  await config.save();
  expect(load().value).toEqual(config.value);
  return folder.read("a.ini");
}

describe("a continued value", () => {
  test.each([
    ["deps =\n  alpha>=2\n  beta\nport = 1\n", ["alpha>=2", "beta"]],
    ["deps =\n  a>=1,<2\n", ["a>=1,<2"]],
    ["deps = alpha\n  beta==1\n", ["alpha", "beta==1"]],
    ["deps =\n  a # why\n\n  # b\n  c ; os=='nt'\r\n", ["a", "c ; os=='nt'"]],
    ["deps =\n  tool = pkg:main\n  py3: x\n", ["tool = pkg:main", "py3: x"]],
    ['deps = [\n  "a",\n  "b"\n  ]\n', ["a", "b"]],
    ["deps = a\ndeps = b\n", ["a", "b"]],
  ])("is a line an item for a list (%#)", (content, deps) => {
    expect(open(content).value.deps).toEqual(deps);
  });

  test("is lines of text for a string", () => {
    expect(open("about = One\n  two\n").value.about).toBe("One\ntwo");
  });

  test("is not made of indented keys", () => {
    const { value } = open("deps =\n  port = 1\n    quiet\n[core]\n\tname =\n\tbare = on\n");
    expect(value).toMatchObject({ deps: [], port: 1, quiet: true, core: { name: "", bare: true } });
    expect(failure(() => open("about =\n  prot = 1\n")).issues).toMatchObject([{ path: "prot" }]);
  });

  const DEPS = "deps =\n    a>=1\n    # Why b.\n    b\nport = 1\n";
  test.each([
    [DEPS, ["a>=1", "b", "c; x"], "deps =\n    a>=1\n    # Why b.\n    b\n    c; x\nport = 1\n"],
    [DEPS, ["a>=2", "b"], "deps =\n    a>=2\n    # Why b.\n    b\nport = 1\n"],
    [DEPS, ["b"], "deps =\n    # Why b.\n    b\nport = 1\n"],
    [DEPS, [], "deps = []\nport = 1\n"],
    [DEPS, ["#a"], `deps = '["#a"]'\nport = 1\n`],
    ["deps = a\n  b\n", ["b", "c", "d"], "deps = b\n  c\n  d\n"],
  ])("is saved in its own manner (%#)", async (before, deps, after) => {
    expect(await saved(before, (config) => config.set("deps", deps))).toBe(after);
  });

  test("is replaced or removed whole, and a new key goes after it", async () => {
    const about = "about =\n  One\n  two\n";
    expect(await saved(about, (c) => c.set("about", "a\nb"))).toBe("about =\n  a\n  b\n");
    expect(await saved(about, (c) => c.set("about", "a"))).toBe("about = a\n");
    expect(await saved(about, (c) => c.set("port", 1))).toBe(`${about}port = 1\n`);
    expect(await saved(DEPS, (c) => c.unset("deps"))).toBe("port = 1\n");
  });
});

describe("a key alone", () => {
  test("is true for a boolean", async () => {
    const config = open("port = 1\nquiet ; why\n[core]\n\tbare\n");
    expect(config.value).toMatchObject({ quiet: true, core: { bare: true } });
    expect(config.explain("core.bare").line).toBe(4);
    expect(await saved("quiet ; why\n", (c) => c.set("quiet", false))).toBe(
      "quiet = false ; why\n",
    );
  });

  test.each(["about", "hunter2"])("is a syntax error for %s, which is not repeated", (word) => {
    const error = failure(() => open(`port = 1\n${word}\n`));
    expect(error.issues).toMatchObject([{ code: "syntax", line: 2 }]);
    expect(error.message).not.toContain(word);
  });

  test("may be another program's", () => {
    const content = "[server]\nskip-networking\n[client]\nport = 1\n";
    expect(open(content, { section: "client" }).value.port).toBe(1);
    expect(open("other\nport = 1\n", { unknownKeys: "ignore" }).value.port).toBe(1);
  });
});

describe("a header that names a declared table", () => {
  const content = "[defaults]\nuser = a\n[*.md]\nwidth = 1\n[*.[ch]]\nwidth = 2\n";

  test("is that table", () => {
    const config = open(content);
    expect(config.value).toMatchObject({
      defaults: { user: "a" },
      markdown: { width: 1 },
      c: { width: 2 },
    });
    const lines = ["defaults.user", "markdown.width"].map((path) => config.explain(path).line);
    expect(lines).toEqual([2, 4]);
  });

  test("is saved to", async () => {
    const result = await saved(content, (config) => {
      config.set("defaults.user", "b");
      config.set("markdown.width", 3);
      config.set("port", 1);
    });
    expect(result).toBe(
      "port = 1\n\n[defaults]\nuser = b\n[*.md]\nwidth = 3\n[*.[ch]]\nwidth = 2\n",
    );
  });

  test.each(["[defaults]\nport = 1\n", '[defaults]\nport = 1\n["defaults"]\nuser = a\n'])(
    "stays the top level where it is used as that, with a warning (%#)",
    (hoisting) => {
      const { config, warnings } = withWarnings(App, { sources: [text(hoisting, ini)] });
      expect(config.value.port).toBe(1);
      expect(warnings).toMatchObject([{ line: 1, message: expect.stringContaining("top level") }]);
    },
  );
});
