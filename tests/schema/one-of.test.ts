import { inspect } from "node:util";
import { Ajv2020 } from "ajv/dist/2020.js";
import { createStore, loadStore, t, table, values } from "setpoint";
import { args, cached, file } from "setpoint/node";
import { toExample, toJsonSchema, toMarkdown } from "setpoint/tools";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import {
  doc,
  follow,
  load,
  memory,
  messages,
  storeOf,
  vars,
  withWarnings,
} from "../support/config.js";
import { ENDINGS, FLAT, rejection, tempFolder } from "../support/files.js";
import { cli } from "../tools/support.js";

const Tls = table({
  cert: t.string(),
  port: t.port({ default: 443 }),
  key: t.optional(t.secret(t.string())),
});
const tls = t.oneOf([false, Tls], { default: false });
const limit = t.oneOf([-1, t.bytes()]);
const Socket = table({ path: t.string(), timeout: t.integer({ default: 1 }) });
const Tcp = table({ host: t.string(), timeout: t.integer({ default: 2 }) });
const endpoint = t.oneOf([Socket, Tcp]);
const flags = (...argv) => args({ argv });

describe("reading", () => {
  test.each([
    [limit, doc("x = -1"), -1],
    [limit, doc('x = "1KB"'), 1000],
    [limit, vars({ APP_X: " -1 " }), -1],
    [limit, flags("--x=-1"), -1],
    [limit, flags("--x", "2KiB"), 2048],
    [tls, doc(""), false],
    [tls, vars({ APP_X: "Off" }), false],
    [tls, flags("--x", "false"), false],
    [tls, doc('[x]\ncert = "a"'), { cert: "a", port: 443 }],
    [tls, vars({ APP_X_CERT: "a" }), { cert: "a", port: 443 }],
    [tls, vars({ APP_X: '{"cert":"a"}', APP_X_PORT: "1" }), { cert: "a", port: 1 }],
    [tls, flags("--x-cert", "a"), { cert: "a", port: 443 }],
    [endpoint, doc('x.host = "h"'), { host: "h", timeout: 2 }],
    [endpoint, doc('x.host = "h"', { unknownKeys: "ignore" }), { host: "h", timeout: 2 }],
    [t.oneOf([t.integer(), t.string()]), vars({ APP_X: "5" }), 5],
    [t.oneOf([t.string(), t.integer()]), vars({ APP_X: "5" }), "5"],
    [t.oneOf(["*", t.list(t.url())]), flags("--x", "a://b", "--x", "a://c"), ["a://b", "a://c"]],
    [t.oneOf(["*", t.list(t.url())]), flags("--x", "*"), "*"],
    [t.oneOf([false, t.map(t.integer())]), vars({ APP_X__eu: "1" }), { eu: 1 }],
    [t.optional(limit), vars({ APP_X: "null" }), undefined],
    [t.list(limit), vars({ APP_X: "-1, 1KB" }), [-1, 1000]],
  ])("takes the first field that accepts the value (%#)", (field, source, value) => {
    expect(load(field, source)).toEqual(value);
  });

  test("passes over a field whose rule or parser refuses", () => {
    const even = t.integer({ validate: (n) => n % 2 === 1 && "odd" });
    const json = t.custom({ from: t.string(), parse: (text) => JSON.parse(text) });
    expect(load(t.oneOf([even, t.string()]), vars({ APP_X: "3" }))).toBe("3");
    expect(load(t.oneOf([json, t.string()]), vars({ APP_X: "{" }))).toBe("{");
  });

  test("merges tables across sources, unless another field comes between", () => {
    const [lower, higher] = [doc('x = { cert = "a", port = 1 }'), flags("--x-cert", "b")];
    expect(load(tls, lower, higher)).toEqual({ cert: "b", port: 1 });
    expect(load(tls, lower, vars({ APP_X: "false" }), higher)).toEqual({ cert: "b", port: 443 });
  });

  test("tells tables apart by the keys of any source", () => {
    const [host, timeout] = [doc('x.host = "h"'), doc("x.timeout = 9")];
    expect(load(endpoint, host, timeout)).toEqual({ host: "h", timeout: 9 });
    expect(load(endpoint, timeout, host)).toEqual({ host: "h", timeout: 9 });
    expect(load(endpoint, host, doc('x.path = "p"'))).toEqual({ path: "p", timeout: 1 });
  });

  test("keeps the rest of a default table", () => {
    const field = t.oneOf([false, Tls], { default: { cert: "a" } });
    expect(load(field, vars({ APP_X_PORT: "1" }))).toEqual({ cert: "a", port: 1 });
  });

  test("gives the warnings of the chosen field alone", () => {
    const field = t.oneOf([t.integer({ deprecated: "Add a unit" }), t.duration()]);
    const warningsOf = (APP_X) =>
      withWarnings(table({ x: field }), { sources: [vars({ APP_X })] }).warnings;
    expect(warningsOf("5s")).toEqual([]);
    expect(warningsOf("5")).toMatchObject([{ code: "deprecated" }]);
  });

  test("explains where the value is from", () => {
    const config = storeOf(limit, doc("x = -1"), vars({ APP_X: "1KB" }));
    expect(config.explain("x")).toMatchObject({ value: 1000 });
    expect(JSON.stringify(config.explain("x"))).toContain("APP_X");
  });
});

describe("errors", () => {
  test.each([
    [
      limit,
      'x = "5M"',
      'x: expected -1 or a size, such as 512, "10 MB" or "1.5GiB", got "5M". Write MB for powers of 1000, or MiB for powers of 1024.',
    ],
    [tls, "x = true", "x: expected false or a table, got [secret]."],
    [tls, 'x = { cert = "a", port = -1 }', "x.port: expected a port (0 to 65535), got -1."],
    [tls, "x.port = 1", expect.stringContaining("x.cert is required.")],
    [
      endpoint,
      'x = { path = "p", host = "h" }',
      expect.stringMatching(/expected a table \(path, timeout\) or a table \(host, timeout\)/),
    ],
  ])("say what is expected (%#)", (field, text, message) => {
    expect(messages(() => load(field, doc(text)))).toEqual([message]);
  });

  test("name the mistakes in a declaration", () => {
    expect(() => t.oneOf([])).toThrow("t.oneOf takes a list of fields");
    expect(() => t.oneOf([{ a: t.string() }])).toThrow("Each item of t.oneOf must be a field");
    expect(() => t.oneOf([t.optional(t.string())])).toThrow("Put t.optional around t.oneOf");
    expect(() => table({ x: limit.with({ default: -2 }) })).toThrow("Invalid default for x");
  });
});

describe("secrets", () => {
  const ALLOWED = { allowSecrets: true };
  const signing = t.oneOf([false, t.secret(t.string({ min: 6 })), t.duration()]);

  test("stay hidden", () => {
    const config = storeOf(signing, vars({ APP_X: "hunter2" }, ALLOWED));
    expect(config.value.x.reveal()).toBe("hunter2");
    const shown = [config, config.explain("x")].map((each) => JSON.stringify(each) + inspect(each));
    expect(shown.join()).not.toContain("hunter2");
    expect(messages(() => load(signing, vars({ APP_X: "98765" }, ALLOWED)))[0]).not.toContain(
      "98765",
    );
  });

  test("are not quoted by another table with the same key", () => {
    const field = t.oneOf([
      table({ pin: t.integer() }),
      table({ pin: t.secret(t.string({ min: 9 })) }),
    ]);
    const [message] = messages(() => load(field, doc('x.pin = "hunter2"', ALLOWED)));
    expect(message).toContain("x.pin: expected an integer, got [secret].");
    expect(message).not.toContain("hunter2");
  });

  test("need allowSecrets, and do not fall through to the next field", () => {
    const field = t.oneOf([t.secret(t.string({ min: 6 })), t.string()]);
    expect(messages(() => load(field, doc('x = "hunter2"')))[0]).toContain("x is a secret");
    expect(load(field, doc('x = "auto"'))).toBe("auto");
    const inside = doc('x = { cert = "a", key = "hunter2" }');
    expect(messages(() => load(tls, inside))[0]).toContain("x.key is a secret");
  });

  test("of a variable are not saved with the rest of their table", async () => {
    const folder = tempFolder({ "a.toml": '[x]\ncert = "a"\n' });
    const source = file(folder.path("a.toml"), { writable: true, allowSecrets: true });
    const config = storeOf(tls, source, vars({ APP_X_KEY: "hunter2" }, ALLOWED));
    config.set("x", { ...config.value.x, port: 1 });
    await config.save();
    expect(folder.read("a.toml")).toBe('[x]\ncert = "a"\nport = 1\n');
  });

  test("stay out of a cache", async () => {
    const folder = tempFolder();
    const data = {
      a: { cert: "c", key: "hunter2" },
      b: "hunter2",
      c: false,
      d: [{ key: "hunter2" }],
    };
    const keys = t.oneOf([Socket, t.list(table({ key: t.secret(t.string()) }))]);
    const config = await loadStore(table({ a: tls, b: signing, c: tls, d: keys }), {
      sources: [cached(memory(data, ALLOWED), folder.path("cache.json"), { allowSecrets: false })],
      watch: true,
    });
    await config.close();
    expect(folder.read("cache.json")).toContain('"cert"');
    expect(folder.read("cache.json")).not.toContain("hunter2");
  });

  test("may be a reference in a file that allows none", () => {
    const options = { expand: { vars: { KEY: "hunter2" } } };
    // biome-ignore lint/suspicious/noTemplateCurlyInString: a reference
    const reference = '"${KEY}"';
    expect(load(signing, doc(`x = ${reference}`, options)).reveal()).toBe("hunter2");
    const { key } = load(tls, doc(`x = { cert = "a", key = ${reference} }`, options));
    expect(key.reveal()).toBe("hunter2");
  });

  test("are saved only where they are allowed", async () => {
    const folder = tempFolder({ "a.toml": "x = false\n" });
    const save = (allowSecrets) => {
      const config = storeOf(
        signing,
        file(folder.path("a.toml"), { writable: true, allowSecrets }),
      );
      config.set("x", "hunter2");
      return config.save();
    };
    expect((await rejection(save(false))).issues).toMatchObject([{ code: "secret" }]);
    await save(true);
    expect(folder.read("a.toml")).toBe('x = "hunter2"\n');
  });
});

describe("writing", () => {
  test("checks the value, and wakes nobody for an equal one", () => {
    const config = storeOf(tls, doc('x.cert = "a"'));
    const spy = follow(config.entry("x"));
    config.set("x", { cert: "a" });
    expect(spy).not.toHaveBeenCalled();
    expect(() => config.set("x", true)).toThrow("expected false or a table");
    expect(() => config.set("x", "false")).toThrow("expected false or a table");
    expect(load(tls, values(config.toJSON()))).toEqual(config.value.x);
  });

  const pattern = t.custom({
    from: t.string(),
    parse: (source) => new RegExp(source),
    format: ({ source }) => source,
  });
  const length = t.schema(z.string().transform((text) => text.length));

  describe.each(ENDINGS)("to a .%s file", (ending) => {
    test.each([
      ["a size", limit, -1, ["1KB", -1, 512]],
      ["a table", tls, false, [{ cert: "a" }, { cert: "a", port: 1 }, false, { cert: "b" }]],
      ["two tables", t.oneOf([false, Socket, Tcp]), false, [{ host: "h" }, { path: "p" }]],
      ["a list", t.oneOf([false, t.list(t.port())]), false, [[1], [1, 2], false]],
      ["a map", t.oneOf([false, t.map(t.port())]), false, [{ a: 1 }, { b: 2 }, false]],
      ["a custom type", t.oneOf([false, pattern]), false, [/a+/, false]],
      ["a schema", t.oneOf([false, length]), false, ["abc", "abcd", false]],
    ])("saves each turn of %s", async (_, field, first, turns) => {
      const name = `a.${ending}`;
      const source = file(tempFolder({ [name]: FLAT[ending]({ x: first }) }).path(name), {
        writable: true,
      });
      const config = storeOf(field, source);
      for (const value of turns) {
        config.set("x", value);
        const wanted = config.value.x;
        await config.save();
        expect(load(field, source)).toEqual(wanted);
      }
    });
  });

  test("keeps the old spelling, and changes only what a draft did", async () => {
    const before = "size = 1Gi\nlog = On\n\n[x]\n; ours\ncert = a\nport = 1\n";
    const folder = tempFolder({ "a.ini": before });
    const App = table({ size: limit, log: t.oneOf([t.boolean(), t.path()]), x: tls });
    const config = createStore(App, { sources: [file(folder.path("a.ini"), { writable: true })] });
    config.modify((draft) => {
      draft.size *= 2;
      draft.log = false;
      draft.x.port = 2;
    });
    await config.save();
    expect(folder.read("a.ini")).toBe(before.replaceAll("1", "2").replace("On", "Off"));
  });
});

test("the command sets one part, and keeps the others", async () => {
  const folder = tempFolder({ "a.toml": 'ports = [1, 2]\n\n[tls]\ncert = "a"\nport = 1\n' });
  const app = {
    table: table({ tls, ports: t.oneOf(["*", t.list(t.port())]) }),
    sources: [file(folder.path("a.toml"), { writable: true })],
  };
  await cli(app, "set ports.0 3");
  await cli(app, "set tls.cert b");
  expect(folder.read("a.toml")).toBe('ports = [3, 2]\n\n[tls]\ncert = "b"\nport = 1\n');
});

describe("the generated documents", () => {
  const App = table({ tls, limit: limit.with({ default: "1KB" }) });

  test("have a schema for each field", () => {
    const isValid = new Ajv2020({ strict: false }).compile(toJsonSchema(App, { required: true }));
    const documents = [
      { tls: false },
      { tls: { cert: "a" }, limit: -1 },
      { tls: true },
      { tls: {} },
    ];
    expect(documents.map((data) => isValid(data))).toEqual([true, true, false, false]);
  });

  test("name each field", () => {
    expect(toMarkdown(App)).toContain("-1 \\| bytes");
    expect(toMarkdown(App)).toContain("`tls.cert`");
    const example = toExample(App, "toml");
    expect(example).toContain("Type: false | table.");
    expect(createStore(App, { sources: [doc(example)] }).value).toEqual(createStore(App).value);
  });
});
