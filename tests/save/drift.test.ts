import { createStore, loadStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { memory, vars } from "../support/config.js";
import { ENDINGS, tempFolder, until } from "../support/files.js";
import { expectRefusal, KINDS, stored } from "./support.js";

const Staged = table({
  stage: t.string({ default: "dev" }),
  pool: t.integer({ default: 0 }),
  size: t.integer({ default: 0 }),
});
const profiles = { dev: { pool: 1, size: 1 }, prod: { pool: 2, size: 2 } };
const byStage = { profile: { from: "stage" } };

// A dotenv file has no profiles.
describe.each(ENDINGS.filter((ending) => ending !== "env"))("profiles in a .%s file", (ending) => {
  function inDev() {
    const values = { APP_STAGE: "dev" };
    const place = stored(ending, { profiles });
    const start = () => place.open(Staged, { source: byStage, above: [vars(values)] }).config;
    return { values, place, start, config: start() };
  }

  test("a change made under dev is refused in prod, and saved once back in dev", async () => {
    const { values, place, config } = inDev();
    config.set("pool", 9);
    values.APP_STAGE = "prod";
    await config.reload();
    await expectRefusal(config, place, "pool");
    values.APP_STAGE = "dev";
    await config.reload();
    await config.save();
    expect(place.data()).toEqual({ profiles: { ...profiles, dev: { pool: 9, size: 1 } } });
  });

  test("a change made after the switch is saved in prod", async () => {
    const { values, place, config } = inDev();
    values.APP_STAGE = "prod";
    await config.reload();
    config.set("pool", 9);
    await config.save();
    expect(place.data()).toEqual({ profiles: { ...profiles, prod: { pool: 9, size: 2 } } });
  });

  test.each([
    ["save", "reload"],
    ["reload", "save"],
  ])("a %s races a %s into prod", async (...calls) => {
    const { values, place, start, config } = inDev();
    config.set("pool", 9);
    values.APP_STAGE = "prod";
    await Promise.allSettled(calls.map((call) => config[call]()));
    expect(place.data().profiles.prod).toEqual(profiles.prod);
    // If the save was refused, its override is still there.
    config.revert();
    expect(config.value).toEqual(start().value);
  });

  test("the entry that names the profile is saved to that file", async () => {
    const place = stored(ending, { profiles });
    const start = () => place.open(Staged, { source: byStage }).config;
    const config = start();
    config.set("stage", "prod");
    await config.save();
    await until(() => expect(config.value).toEqual(start().value));
  });
});

test("a change made under one file is not saved to the next", async () => {
  const [first, second] = [stored("toml", { pool: 1 }), stored("toml", { pool: 2 })];
  const values = { APP_STAGE: first.path };
  const sources = [file({ from: "stage" }, { writable: true }), vars(values)];
  const config = createStore(Staged, { sources });
  config.set("pool", 9);
  values.APP_STAGE = second.path;
  await config.reload();
  await expectRefusal(config, second, "pool");
});

describe.each(KINDS)("%s", (kind) => {
  test("saving the entry that names another file's profile switches to it", async () => {
    const below = [file(stored("toml", { profiles }).path, byStage)];
    const place = stored(kind);
    const { config } = place.open(Staged, { below });
    config.set("stage", "prod");
    await config.save();
    const fresh = place.open(Staged, { below }).config.value;
    expect(fresh).toEqual({ stage: "prod", ...profiles.prod });
    await until(() => expect(config.value).toEqual(fresh));
  });

  test("an edit that an override kept out arrives under watch once that is reverted", async () => {
    const Range = table(
      { min: t.integer({ default: 0 }), max: t.integer() },
      { validate: ({ min, max }) => (min > max ? "min must not pass max" : undefined) },
    );
    const place = stored(kind, { max: 9 });
    const { config, errors } = place.open(Range, { watch: true });
    config.set("min", 5);
    place.write({ max: 3 });
    await until(() => expect(errors).not.toEqual([]));
    expect(config.value.max).toBe(9);
    config.revert("min");
    await until(() => expect(config.value).toEqual({ min: 0, max: 3 }));
    expect(config.status.value.error).toBeUndefined();
  });

  test.each([
    ["a map", t.map(t.integer()), (map) => map, (box) => box],
    ["a map in a map", t.map(t.map(t.integer())), (eu) => ({ eu }), (box) => box.eu],
    ["a map in a list", t.list(t.map(t.integer())), (map) => [map], (box) => box[0]],
  ])("a reload that only reorders %s gives the new order", async (_, box, wrap, find) => {
    const place = stored(kind, { box: wrap({ a: 1, b: 2 }) });
    const { config } = place.open(table({ box }));
    place.write({ box: wrap({ b: 2, a: 1 }) });
    await config.reload();
    expect(Object.keys(find(config.value.box))).toEqual(["b", "a"]);
  });
});

test.each([
  ["list", t.list(t.string(), { default: ["d"] }), "BOX=a,b\nBOX__0=x\n", ["d"]],
  ["map", t.map(t.integer(), { default: { d: 0 } }), 'BOX={"a":1}\nBOX__b=2\n', { d: 0 }],
])("unset drops a dotenv %s that is given whole and by parts", async (_, box, content, value) => {
  const folder = tempFolder({ ".env": content });
  const sources = [file(folder.path(".env"), { writable: true })];
  const config = createStore(table({ box }), { sources });
  config.unset("box");
  expect(config.value.box).toEqual(value);
  await config.save();
  expect(config.value.box).toEqual(value);
  expect(createStore(table({ box }), { sources }).value.box).toEqual(value);
});

test.each(["the writable source", "another source"])(
  "reload() settles between frequent autosaves, though %s is slower than they are",
  async (which) => {
    const [lower, writable] = [memory({}, { name: "lower", writable: false }), memory()];
    const config = await loadStore(Staged, { sources: [lower, writable], autosave: true });
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const slow = which === "another source" ? lower : writable;
    slow.data.pool = 7;
    slow.load = () => {
      const data = structuredClone(slow.data);
      return new Promise((resolve) => setTimeout(resolve, 150, data));
    };
    const writing = setInterval(() => config.set("size", config.value.size + 1), 100);
    const settled = vi.fn();
    config.reload().then(settled);
    await vi.advanceTimersByTimeAsync(3000);
    expect(settled).toHaveBeenCalled();

    clearInterval(writing);
    await vi.runAllTimersAsync();
    expect(config.value).toMatchObject({ pool: 7, size: 30 });
    expect(writable.data.size).toBe(30);
  },
);
