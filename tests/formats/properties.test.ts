import { parse as dotenvParse } from "dotenv";
import fc from "fast-check";
import JSON5 from "json5";
import { ConfigError } from "setpoint";
import { describe, expect, test } from "vitest";
import YAML from "yaml";
import { applyEdits } from "../../lib/data/edits.js";
import { equal, isRecord, mapValues } from "../../lib/data/plain.js";
import { documents } from "./documents.js";
import { formats } from "./support.js";

const runs = { seed: 7, numRuns: Number(process.env.RUNS ?? 300) };
const signs = [
  ..."\"'`\\#;=:,.[]{}&*!|>?-~@%$<+_ \t\n\r\u00a0“”\u2028é😀01eaN",
  "\r\n",
  ": ",
  "- ",
  "\n  ",
];
const words = ["__proto__", "constructor", "NO", "null", "0123", "<<", "2025-06-01", "//", "/*"];
const noise = fc.string({ unit: fc.constantFrom(...signs, ...words), maxLength: 8 });

/** One of a format's documents, with some stretches typed over. */
function damaged(name, insertion = noise) {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(6), insertion), { minLength: 1, maxLength: 3 });
  return fc.tuple(fc.constantFrom(...documents[name]), damage).map(([document, changes]) =>
    changes.reduce((text, [offset, length, typed]) => {
      const at = offset % (text.length + 1);
      return text.slice(0, at) + typed + text.slice(at + length);
    }, document),
  );
}

function attempt(action) {
  try {
    return { data: action() };
  } catch (error) {
    if (error instanceof ConfigError) return { error };
    throw error;
  }
}

function pathsOf(data, path = [], lists = true) {
  if (!isRecord(data) && !(lists && Array.isArray(data))) return [];
  return Object.entries(data).flatMap(([key, value]) => [
    [...path, key],
    ...pathsOf(value, [...path, key], lists),
  ]);
}

/** Data that the format can hold and gives back as it is. */
function dataFor(name) {
  const text = {
    ini: noise.filter((value) => !/[\r\n]/.test(value) && !(/"/.test(value) && /'/.test(value))),
    dotenv: noise.filter((value) => !/['\r]/.test(value) && !value.endsWith("\\")),
  }[name];
  const plainKey = fc.constantFrom(..."abcdef", "__proto__", "constructor", "default");
  const oddKey = name === "ini" ? text.filter((key) => !key.includes("\t")) : noise;
  const key = name === "dotenv" ? plainKey : fc.oneof({ arbitrary: plainKey, weight: 5 }, oddKey);
  const scalar =
    text?.filter((value) => !value.startsWith("{")) ??
    fc.oneof(
      noise,
      fc.integer({ min: 0, max: 3 }),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      fc.boolean(),
      fc.constant(2n ** 62n + 1n),
      name === "toml" ? fc.constant(new Date("2025-06-02T03:04:05.678Z")) : fc.constant(null),
    );
  const tableOf = (member) =>
    fc.array(fc.tuple(key, member), { maxLength: 3 }).map(Object.fromEntries);
  const around = (inner) =>
    text
      ? fc.oneof(scalar, tableOf(inner))
      : fc.oneof(
          scalar,
          tableOf(inner),
          fc.array(inner, { maxLength: 3 }),
          fc.array(tableOf(inner), { maxLength: 2 }),
        );
  const value = name === "dotenv" ? scalar : around(around(scalar));
  return { key, value, item: text ?? value, table: tableOf(value) };
}

/** Changes one thing somewhere in a value, led by a list of random numbers. */
function mutate(old, [choice, ...choices], { key, value, item }) {
  const keys = isRecord(old) || Array.isArray(old) ? Object.keys(old) : [];
  const at = keys[choice % keys.length];
  if (!Array.isArray(old) && !isRecord(old)) return value;
  const action = choices.length && at !== undefined ? (choice >> 8) % 5 : 0;
  if (Array.isArray(old)) {
    if (action === 0) return old.toSpliced(choice % (old.length + 1), 0, item);
    if (action === 1) return old.toSpliced(at, 1);
    return old.with(at, mutate(old[at], choices, { key, value: item, item }));
  }
  const edit =
    action === 0
      ? { path: [key], value }
      : {
          path: [at],
          value: action === 1 ? undefined : mutate(old[at], choices, { key, value, item }),
        };
  return applyEdits(old, [edit]);
}

/** INI writes a list that has lost all its lines as JSON text. */
function asIni(value) {
  if (isRecord(value)) return mapValues(value, asIni);
  return Array.isArray(value) && !value.length ? "[]" : value;
}

describe.each(Object.entries(formats))("%s", (name, format) => {
  test("answers any text with data that it can locate, or with a ConfigError", () => {
    const property = fc.property(fc.oneof(noise, damaged(name)), (text) => {
      const { data, error } = attempt(() => format.parse(text, { warn() {} }));
      if (error) return error.issues[0].line >= 1;
      const locate = format.locate(text);
      return pathsOf(data).every((path) => locate(path).line >= 1);
    });
    fc.assert(property, runs);
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  test("shows no part of a secret in an error or a warning", () => {
    const secret = fc.tuple(noise, noise).map(([before, after]) => `${before}ZQZ${after}`);
    let refused = 0;
    const property = fc.property(damaged(name, secret), (text) => {
      const warnings = [];
      const { error } = attempt(() => format.parse(text, { warn: (one) => warnings.push(one) }));
      if (error) refused++;
      return !/[ZQ]{2}/.test(JSON.stringify([warnings, error?.issues, error?.stack, error?.cause]));
    });
    fc.assert(property, runs);
    expect(refused).toBeGreaterThan(50);
  });

  const { key, value, item, table } = dataFor(name);

  test("loads back any table that it wrote, with no key on a prototype", () => {
    const property = fc.property(table, (data) =>
      equal(format.parse(format.edit("", [{ path: [], value: data }])), data),
    );
    fc.assert(property, runs);
    expect(Object.keys(Object.prototype)).toEqual([]);
  });

  const choices = fc.array(fc.noBias(fc.nat()), { minLength: 6, maxLength: 6 });
  const change = fc.tuple(choices, fc.record({ key, value, item }));
  const document = fc.constantFrom(...documents[name]);

  test("loads back what was intended after rounds of random edits", () => {
    const rounds = fc.array(fc.array(change, { minLength: 1, maxLength: 6 }), { maxLength: 3 });
    const property = fc.property(
      document,
      fc.constantFrom("\n", "\r\n"),
      rounds,
      (start, eol, all) => {
        let text = start.replaceAll("\n", eol);
        for (const changes of all) {
          const intended = changes.reduce((data, one) => mutate(data, ...one), format.parse(text));
          text = format.edit(text, [{ path: [], value: intended }]);
          expect(equal(format.parse(text), name === "ini" ? asIni(intended) : intended)).toBe(true);
          if (start.includes("\n") && eol === "\r\n" && all.length === 1)
            expect(text).not.toMatch(/(?<!\r)\n/);
        }
      },
    );
    fc.assert(property, runs);
  });

  test("keeps the comments outside the value that an edit touches", () => {
    const choice = fc.noBias(fc.nat());
    const property = fc.property(
      document,
      choice,
      fc.option(value, { nil: undefined }),
      (text, pick, next) => {
        const data = format.parse(text);
        const paths = pathsOf(data, [], false);
        const path = paths[pick % paths.length];
        const edited = format.edit(text, [{ path, value: next }]);
        expect(equal(format.parse(edited), applyEdits(data, [{ path, value: next }]))).toBe(true);

        // A comment belongs to the nearest key on or above its line.
        const locate = format.locate(text);
        const inside = (other) => path.every((part, index) => other[index] === part);
        const places = pathsOf(data).map((other) => ({ ...locate(other), inside: inside(other) }));
        for (const [index, line] of text.split("\n").entries()) {
          const above = Math.max(
            ...places.map((place) => (place.line <= index + 1 ? place.line : 0)),
          );
          const touched = places.some((place) => place.line === above && place.inside);
          const overridden = format.text && path.join() === "a" && line.includes("note2");
          const [note] = /note\d+\b/.exec(line) ?? [];
          if (note && !touched && !overridden) expect(edited).toMatch(new RegExp(`${note}\\b`));
        }
      },
    );
    fc.assert(property, runs);
  });
});

describe("other parsers", () => {
  const unsafe = (data) => pathsOf(data).some((path) => path.includes("__proto__"));
  const rounded = (value) => {
    if (Array.isArray(value)) return value.map(rounded);
    if (isRecord(value)) return mapValues(value, rounded);
    return typeof value === "bigint" ? Number(value) : value;
  };
  test.each([
    ["json", JSON.parse],
    ["yaml", (text) => YAML.parse(text) ?? {}],
    ["dotenv", dotenvParse],
  ])("read written %s the same", (name, parse) => {
    const property = fc.property(dataFor(name).table, (data) => {
      fc.pre(!unsafe(data) && Object.keys(data).length > 0);
      // The dotenv package takes a line separator for a line end.
      fc.pre(name !== "dotenv" || !Object.values(data).join().includes("\u2028"));
      return equal(parse(formats[name].edit("", [{ path: [], value: data }])), rounded(data));
    });
    fc.assert(property, runs);
  });

  test("read a written string the same in YAML 1.1", () => {
    const text = fc.oneof(noise, fc.stringMatching(/^[\d.:_exobnyst+-]{1,5}$/));
    const property = fc.property(text, (value) => {
      const written = formats.yaml.edit("", [{ path: ["a"], value }]);
      return YAML.parse(written, { version: "1.1" }).a === value;
    });
    fc.assert(property, runs);
  });

  test("agree on which texts are JSON5", () => {
    const property = fc.property(
      damaged("json5").filter((text) => !text.includes("\u2028")),
      (text) => {
        const { data, error } = attempt(() => formats.json5.parse(text));
        if (!error) expect(equal(rounded(data), JSON5.parse(`${text}\n`))).toBe(true);
        else if (!error.message.includes("twice")) expect(() => JSON5.parse(text)).toThrow();
      },
    );
    fc.assert(property, runs);
  });
});
