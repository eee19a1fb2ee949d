import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { tempFolder } from "../support/files.js";
import { expectRefusal, Server } from "./support.js";

function open(declared, name, content, options) {
  const folder = tempFolder({ [name]: content });
  const sources = [file(folder.path(name), { writable: true, ...options })];
  return { config: createStore(declared, { sources }), text: () => folder.read(name) };
}

/** A list named items, by format. Each item is one key with a comment above and beside it. */
const LISTS = {
  toml: (key, values) =>
    values.map((value, n) => `# Item ${n}\n[[items]]\n${key} = ${value} # of ${n}\n`).join("\n"),
  yaml: (key, values) =>
    `items:\n${values.map((value, n) => `  # Item ${n}\n  - ${key}: ${value} # of ${n}\n`).join("")}`,
  json: (key, values) => braces(`"${key}"`, values),
  json5: (key, values) => braces(key, values),
};

function braces(key, values) {
  const item = (value, n) => `    // Item ${n}\n    {\n      ${key}: ${value} // of ${n}\n    }`;
  return `{\n  "items": [\n${values.map(item).join(",\n")}\n  ]\n}\n`;
}

describe.each(Object.entries(LISTS))("a list in a .%s file", (ending, list) => {
  const Ports = table({ items: t.list(Server.with({ default: { host: "a" } })) });

  test("adding 1 to neighbouring ports changes two digits", async () => {
    const { config, text } = open(Ports, `app.${ending}`, list("port", [8080, 8081]));
    config.modify((draft) => {
      for (const item of draft.items) item.port++;
    });
    await config.save();
    expect(text()).toBe(list("port", [8081, 8082]));
  });

  test("an edit of one name leaves the unquoted names of other items alone", async () => {
    const Names = table({ items: t.list(table({ name: t.string() })) });
    const { config, text } = open(Names, `app.${ending}`, list("name", ["true", '"old"', "5"]));
    config.modify((draft) => {
      draft.items[1].name = "new";
    });
    await config.save();
    expect(text()).toBe(list("name", ["true", '"new"', "5"]));
  });
});

describe("a user's format", () => {
  const App = table({ name: t.string(), extra: t.optional(t.unknown()) });

  /** One setting a line: a name, a space and a value, which `write` turns into text. */
  function words(write) {
    const parse = (text) =>
      Object.fromEntries(text.match(/.+/g).map((line) => line.split(/ (.*)/)));
    function edit(text, edits) {
      const data = parse(text);
      for (const { path, value } of edits) data[path[0]] = write(value);
      return Object.entries(data)
        .map(([name, value]) => `${name} ${value}\n`)
        .join("");
    }
    return { parse, edit };
  }

  test("saves what it can hold", async () => {
    const { config, text } = open(App, "app.words", "name a\n", { format: words(String) });
    config.set("name", "b");
    await config.save();
    expect(text()).toBe("name b\n");
  });

  test.each([
    ["writes [object Object]", words(String), "extra", { a: 1 }],
    ["writes another value", words((value) => value.toUpperCase()), "name", "b"],
    ["leaves the text as it was", { ...words(String), edit: (text) => text }, "name", "b"],
  ])("is refused if it %s", async (_, format, entry, value) => {
    const place = open(App, "app.words", "name a\n", { format });
    place.config.set(entry, value);
    await expectRefusal(place.config, place, entry);
    expect(place.config.get(entry)).toEqual(value);
  });
});
