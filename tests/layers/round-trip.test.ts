import { deepStrictEqual } from "node:assert";
import { readFileSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { ConfigError, createStore, Secret, t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { afterEach, describe, expect, it } from "vitest";
import { z } from "zod";
import { fieldOf, mapValues, shapes, valuesOf } from "../model/random-tables.js";
import { search } from "../model/search.js";
import { ENDINGS, tempFolder } from "../support/files.js";

const isRecord = (value) => !!value && Object.getPrototypeOf(value) === Object.prototype;

/** A value as its input was. A record with another prototype is kept, and so is not equal. */
function plain(value) {
  if (value instanceof Secret) return plain(value.reveal());
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map(plain);
  return isRecord(value) ? mapValues(value, plain) : value;
}

/** A random table, its defaults, and some values to write one after another. */
const cases = (leftOut) =>
  shapes(leftOut).chain((shape) => {
    const writes = fc.array(valuesOf(shape), { minLength: 1, maxLength: 2 });
    return fc.record({ shape: fc.constant(shape), defaults: valuesOf(shape), writes });
  });

function write(config, value) {
  for (const [name, member] of Object.entries(value)) config.set(name, member);
  deepStrictEqual(plain(config.value), value);
}

/** Every key and scalar in a value. */
function atoms(value) {
  if (Array.isArray(value)) return value.flatMap(atoms);
  return isRecord(value) ? Object.entries(value).flatMap(atoms) : [value];
}

/** Whether a value has a cleared optional that leaving out a key cannot express. */
function needsNull(shape, value, fallback) {
  const { kind, of, members } = shape;
  if (value === undefined) return fallback !== undefined;
  if (kind === "list" || kind === "map") {
    return Object.values(value).some((item) => item === undefined || needsNull(of, item));
  }
  if (kind === "union") return needsNull(shape[value.kind], value, fallback);
  if (of) return needsNull(of, value, fallback);
  return Object.entries(members ?? {}).some(([name, member]) =>
    needsNull(
      member,
      value[name],
      Object.hasOwn(fallback ?? {}, name) ? fallback[name] : undefined,
    ),
  );
}

/** The values of the `t.unknown` fields in a value. */
function unknowns(shape, value) {
  const { kind, of, members } = shape;
  if (value === undefined) return [];
  if (kind === "unknown") return [value];
  if (kind === "list" || kind === "map") {
    return Object.values(value).flatMap((item) => unknowns(of, item));
  }
  if (kind === "union") return unknowns(shape[value.kind], value);
  if (of) return unknowns(of, value);
  return Object.entries(members ?? {}).flatMap(([name, member]) => unknowns(member, value[name]));
}

/** The reasons that a format has to refuse a value. Where it has none, the save must succeed. */
function reasonsToRefuse(ending, { shape, defaults }, value) {
  const has = (pattern) =>
    atoms(value).some((atom) => typeof atom === "string" && pattern.test(atom));
  const notText = unknowns(shape, value).some((data) => typeof data !== "string");
  const noNull = [needsNull(shape, value, defaults), "has no null"];
  const onlyText = [notText, "keeps only text"];
  const reasons = {
    toml: [noNull],
    ini: [
      noNull,
      onlyText,
      [has(/[\n\r]/), "line end"],
      [has(/\p{Cc}|'.*"|".*'/u), "control character"],
    ],
    env: [
      noNull,
      onlyText,
      [has(/(?![\t\n\r])\p{Cc}|^(?=.*')(?=.*")(?=.*`)/su), "control character"],
    ],
  };
  return (reasons[ending] ?? []).filter(([holds]) => holds).map(([, words]) => words);
}

const prototypes = () => [Object, Array, Function].map((type) => Reflect.ownKeys(type.prototype));
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

const openFile = (declared, path) =>
  createStore(declared, { sources: [file(path, { writable: true, allowSecrets: true })] });

const saving = search(50);

it.each(ENDINGS)(
  "a .%s file saves and loads back every value that its format can hold",
  { timeout: saving.testTimeout },
  async (ending) => {
    const path = tempFolder().path(`app.${ending}`);
    let requiredSaves = 0;
    const property = fc.asyncProperty(cases(), async (given) => {
      writeFileSync(path, "");
      const App = fieldOf(given.shape).with({ default: given.defaults });
      const config = openFile(App, path);
      for (const value of given.writes) {
        write(config, value);
        const before = readFileSync(path, "utf8");
        const reasons = reasonsToRefuse(ending, given, value);
        const error = await config.save().catch((thrown) => thrown);
        if (error) {
          expect(reasons, `This save must succeed: ${error.message}`).not.toEqual([]);
          expect(error).toBeInstanceOf(ConfigError);
          expect(error.message).toMatch(new RegExp(reasons.join("|")));
          expect(readFileSync(path, "utf8")).toBe(before);
          return;
        }
        if (!reasons.length) requiredSaves++;
        deepStrictEqual(plain(config.value), value);
        deepStrictEqual(plain(openFile(App, path).value), value);
      }
    });
    await fc.assert(property, saving.parameters);
    expect(requiredSaves).toBeGreaterThan(saving.parameters.numRuns / 2);
  },
);

const printing = search(200);

it("values() loads back what toJSON() gives", { timeout: printing.testTimeout }, () => {
  // Secrets are left out of the JSON, so they cannot come back.
  const property = fc.property(cases(["secret"]), ({ shape, defaults, writes: [value] }) => {
    const App = fieldOf(shape).with({ default: defaults });
    const config = createStore(App);
    write(config, value);
    const sources = [values(JSON.parse(JSON.stringify(config)))];
    deepStrictEqual(plain(createStore(App, { sources }).value), value);
  });
  fc.assert(property, printing.parameters);
});

describe("a format that keeps only text", () => {
  function afterSet(ending, field, value) {
    const App = table({ x: t.optional(field) });
    const path = tempFolder({ [`app.${ending}`]: "" }).path(`app.${ending}`);
    const config = openFile(App, path);
    config.set("x", value);
    return { config, path, loadBack: () => openFile(App, path).value.x };
  }

  it.each([
    ["t.unknown", "ini", t.unknown(), "text"],
    ["t.unknown", "env", t.unknown(), "text"],
    ["t.schema", "ini", t.schema(z.object({ times: z.number() })), { times: 3 }],
    ["t.number", "ini", t.number(), 7.09924855261444e20],
    ["t.number", "env", t.number(), 7.09924855261444e20],
  ])("saves %s in a .%s file, and loads it back equal", async (_, ending, field, value) => {
    const { config, loadBack } = afterSet(ending, field, value);
    await config.save();
    expect(loadBack()).toEqual(value);
  });

  it.each([
    ["ini", 1],
    ["env", 1],
    ["ini", [1]],
    ["env", [1]],
  ])("refuses t.unknown in a .%s file where %j would load as text", async (ending, value) => {
    const { config, path } = afterSet(ending, t.unknown(), value);
    await expect(config.save()).rejects.toThrow(ConfigError);
    expect(readFileSync(path, "utf8")).toBe("");
  });
});
