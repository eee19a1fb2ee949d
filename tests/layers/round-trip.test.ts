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

/** Whether a refusal's reason holds for the format and the value. */
function isTrue(message, ending, { shape, defaults }, value) {
  const texts = atoms(value).filter((atom) => typeof atom === "string");
  const has = (pattern) => texts.some((text) => pattern.test(text));
  if (/has no null/.test(message)) {
    return ["toml", "ini", "env"].includes(ending) && needsNull(shape, value, defaults);
  }
  if (!["ini", "env"].includes(ending)) return false;
  if (/keeps only text/.test(message)) return JSON.stringify(shape).includes('"unknown"');
  if (/line end/.test(message)) return has(/[\n\r]/);
  if (/control character/.test(message)) return has(/\p{Cc}|'.*"|".*'/u);
  return false;
}

const prototypes = () => [Object, Array, Function].map((type) => Reflect.ownKeys(type.prototype));
const pristine = prototypes();
afterEach(() => expect(prototypes()).toEqual(pristine));

const openFile = (declared, path) =>
  createStore(declared, { sources: [file(path, { writable: true, allowSecrets: true })] });

const saving = search(50);

it.each(ENDINGS)(
  "a .%s file loads back what was saved, or was left alone for a true reason",
  { timeout: saving.testTimeout },
  async (ending) => {
    const path = tempFolder().path(`app.${ending}`);
    let saves = 0;
    const property = fc.asyncProperty(cases(), async (given) => {
      writeFileSync(path, "");
      const App = fieldOf(given.shape).with({ default: given.defaults });
      const config = openFile(App, path);
      for (const value of given.writes) {
        write(config, value);
        const before = readFileSync(path, "utf8");
        const error = await config.save().catch((thrown) => thrown);
        if (error) {
          expect(error).toBeInstanceOf(ConfigError);
          expect(isTrue(error.message, ending, given, value), error.message).toBe(true);
          expect(readFileSync(path, "utf8")).toBe(before);
          return;
        }
        saves++;
        deepStrictEqual(plain(config.value), value);
        deepStrictEqual(plain(openFile(App, path).value), value);
      }
    });
    await fc.assert(property, saving.parameters);
    expect(saves).toBeGreaterThan(saving.parameters.numRuns / 2);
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
  it.each([
    ["t.unknown", "ini", t.unknown(), [1]],
    ["t.unknown", "env", t.unknown(), [1]],
    ["t.schema", "ini", t.schema(z.object({ times: z.number() })), { times: 3 }],
    ["t.number", "ini", t.number(), 7.09924855261444e20],
    ["t.number", "env", t.number(), 7.09924855261444e20],
  ])("%s in a .%s file loads back equal, or is refused", async (_, ending, field, value) => {
    const App = table({ x: t.optional(field) });
    const path = tempFolder().path(`app.${ending}`);
    const config = openFile(App, path);
    config.set("x", value);
    const refusal = await config.save().catch((thrown) => thrown);
    if (!(refusal instanceof ConfigError)) expect(openFile(App, path).value.x).toEqual(value);
  });
});
