import { Ajv2020 } from "ajv/dist/2020.js";
import { createStore, t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { toExample, toJsonSchema, toMarkdown } from "setpoint/tools";
import { describe, expect, test } from "vitest";
import { doc, load, messages, storeOf, vars } from "../support/config.js";
import { ENDINGS, FLAT, tempFolder } from "../support/files.js";

/** The text of a file after x is set and saved. It checks that the value loads back. */
async function saved(ending, old, field, value) {
  const name = `app.${ending}`;
  const folder = tempFolder({ [name]: FLAT[ending]({ x: old }) });
  const source = file(folder.path(name), { writable: true });
  const config = storeOf(field, source);
  config.set("x", value);
  await config.save();
  expect(load(field, source)).toBe(config.value.x);
  return folder.read(name);
}

describe("a duration with a unit", () => {
  test.each([
    ["ms", "5000", 5000],
    ["ms", "5_000", 5000],
    ["ms", "1e3", 1000],
    ["s", "1.1", 1100],
    ["s", "+30", 30_000],
    ["us", "9", 0.009],
    ["d", "7", 604_800_000],
    ["s", '"250ms"', 250],
  ])("in %s reads %s", (unit, typed, value) => {
    expect(load(t.duration({ unit }), doc(`x = ${typed}`))).toBe(value);
    expect(load(t.duration({ unit }), vars({ APP_X: typed.replaceAll('"', "") }))).toBe(value);
  });

  test("takes a number in code as milliseconds", () => {
    const field = t.duration({ unit: "s", default: 1500, min: 1000 });
    expect(load(field)).toBe(1500);
    expect(load(field, values({ x: 2000 }))).toBe(2000);
    expect(load(field, doc("x = 1"))).toBe(1000);
    expect(load(field, values(storeOf(field, doc("x = 3")).toJSON()))).toBe(3000);
  });

  test.each(["-1", "soon", "1.000", "1e999"])("refuses %s, and names the unit", (APP_X) => {
    const [message] = messages(() => load(t.duration({ unit: "s" }), vars({ APP_X })));
    expect(message).toContain(
      'expected a duration, such as "30s" or "1h30m", or a number of seconds',
    );
  });

  test.each(ENDINGS)("stays bare in a .%s file", async (ending) => {
    const field = t.duration({ unit: "s" });
    expect(await saved(ending, 30, field, "2m")).toBe(FLAT[ending]({ x: 120 }));
    expect(await saved(ending, 30, field, 1500)).toBe(FLAT[ending]({ x: 1.5 }));
    expect(await saved(ending, "30s", field, "2m")).toBe(FLAT[ending]({ x: "120s" }));
    expect(await saved(ending, 1, t.duration({ unit: "h" }), "20m")).toContain("20m");
  });

  test("lends its bare number only to a neighbour with the same unit", async () => {
    const folder = tempFolder({ "app.toml": "a = 30\n" });
    const [seconds, any] = [{ unit: "s" }, {}].map((rest) => t.duration({ default: 0, ...rest }));
    const config = createStore(table({ a: seconds, b: seconds, c: any }), {
      sources: [file(folder.path("app.toml"), { writable: true })],
    });
    config.set("b", "1m");
    config.set("c", "1m");
    await config.save();
    expect(folder.read("app.toml")).toBe('a = 30\nb = 60\nc = "1m"\n');
  });
});

describe("a size with a base", () => {
  test.each([
    [1024, "12MB", 12 * 2 ** 20],
    [1024, "128M", 2 ** 27],
    [1024, "100kb", 102_400],
    [1024, "1.5g", 1.5 * 2 ** 30],
    [1024, "1KiB", 1024],
    [1024, "512", 512],
    [1000, "128M", 128e6],
    [1000, "1Ki", 1024],
  ])("of %i reads %s", (base, APP_X, value) => {
    expect(load(t.bytes({ base }), vars({ APP_X }))).toBe(value);
  });

  test("reads its default and bounds in that base", () => {
    const field = t.bytes({ base: 1024, default: "1MB", max: "1MB" });
    expect(load(field)).toBe(2 ** 20);
    expect(messages(() => load(field, doc('x = "2M"')))[0]).toContain("in powers of 1024");
  });

  test.each(ENDINGS)("keeps its unit in a .%s file", async (ending) => {
    const field = t.bytes({ base: 1024 });
    expect(await saved(ending, "128M", field, 2 ** 28)).toBe(FLAT[ending]({ x: "256M" }));
    expect(await saved(ending, "12MB", field, 2 ** 19)).toBe(FLAT[ending]({ x: "512KB" }));
    expect(await saved(ending, "12MB", field, 1000)).toContain("1000");
  });
});

test("an unknown unit or base is a mistake", () => {
  expect(() => t.duration({ unit: "y" })).toThrow(/^unit must be "us", "ms"/);
  expect(() => t.bytes({ base: 2 })).toThrow("base must be 1000 or 1024, not 2.");
});

test("the generated documents know the unit and the base", () => {
  const App = table({
    wait: t.duration({ unit: "s", default: "1m", max: "1h" }),
    size: t.bytes({ base: 1024, default: "12MB" }),
  });
  const isValid = new Ajv2020({ strict: false }).compile(toJsonSchema(App));
  expect(isValid({ wait: 3600, size: "128M" })).toBe(true);
  expect(isValid({ wait: 3601 })).toBe(false);
  for (const page of [toMarkdown(App), toExample(App, "toml")]) {
    expect(page).toContain("duration or seconds (at most 1h)");
    expect(page).toContain("bytes in powers of 1024");
    expect(page).toContain("12MiB");
  }
});
