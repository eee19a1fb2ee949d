import { t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { until } from "../support/files.js";
import { expectRefusal, QUOTA, Server, SHARED_KINDS, stored } from "./support.js";

const autosave = { autosave: true };
const fields = {
  theme: t.string({ default: "light" }),
  size: t.integer({ default: 0 }),
  note: t.string({ default: "" }),
  retries: t.optional(t.integer(), { default: 3 }),
  dbs: t.map(Server, { default: {} }),
};
const App = table(fields);
const other = { host: "b" };
const twoDbs = { dbs: { main: { host: "a" }, other } };

const reported = (errors) => until(() => expect(errors).not.toEqual([]));

/** Edits a map item that another writer has just removed. */
function editRemovedItem(config, place, alongside = {}) {
  place.write({ dbs: { other } });
  config.modify((draft) => {
    draft.dbs.main.port = 81;
    Object.assign(draft, alongside);
  });
}

const UNSAVEABLE = [
  ...SHARED_KINDS.map((kind) => [
    kind,
    "an item that another writer removed",
    "dbs",
    editRemovedItem,
  ]),
  ...["toml", "ini", "env"].map((kind) => [
    kind,
    "a cleared optional",
    "retries",
    (config) => config.set("retries", undefined),
  ]),
  ["storage", "a value over the quota", "note", (config) => config.set("note", "x".repeat(QUOTA))],
];

describe.each(UNSAVEABLE)("%s cannot take %s", (kind, _, entry, spoil) => {
  test("an autosave writes the other entries, and reports that one once", async () => {
    const place = stored(kind, twoDbs);
    const { config, errors } = place.open(App, autosave);
    spoil(config, place);
    await reported(errors);
    const before = place.data();
    config.set("theme", "dark");
    await until(() => expect(place.data()).toEqual({ ...before, theme: "dark" }));
    config.set("size", 1);
    await config.close();
    expect(place.data()).toEqual({ ...before, theme: "dark", size: 1 });
    expect(errors.map(({ message }) => message)).toEqual([expect.stringContaining(entry)]);
  });

  test("save() writes nothing until that entry is reverted", async () => {
    const place = stored(kind, twoDbs);
    const { config } = place.open(App);
    spoil(config, place);
    config.set("theme", "dark");
    await expectRefusal(config, place, entry);
    config.revert(entry);
    await config.save();
    expect(place.data().theme).toBe("dark");
  });
});

describe.each(SHARED_KINDS)("%s", (kind) => {
  test.each([
    ["break", 81],
    ["keep", 50],
  ])(
    "an autosave holds back only what a rule ties to a bad entry, if alone it would %s the rule",
    async (_, size) => {
      const validate = ({ dbs, size }) =>
        size > (dbs.main?.port ?? 80) ? "size must not pass the port" : undefined;
      const place = stored(kind, twoDbs);
      const { config, errors } = place.open(table(fields, { validate }), autosave);
      editRemovedItem(config, place, { size, theme: "dark" });
      await config.close();
      expect(place.data()).toEqual({ dbs: { other }, theme: "dark" });
      expect(errors).toHaveLength(1);
    },
  );

  test("entries that a rule allows only together are autosaved beside a bad entry", async () => {
    const range = table(
      { min: t.integer({ default: 1 }), max: t.integer({ default: 1 }) },
      { validate: ({ min, max }) => (min === max ? undefined : "min must equal max") },
    );
    const place = stored(kind, twoDbs);
    const { config } = place.open(table({ ...fields, range }), autosave);
    editRemovedItem(config, place, { range: { min: 5, max: 5 } });
    await config.close();
    expect(place.data()).toEqual({ dbs: { other }, range: { min: 5, max: 5 } });
  });

  describe("an autosave fails, and a person mends the source", () => {
    async function afterFailure(options) {
      const place = stored(kind, { size: 0 });
      const { config, errors } = place.open(App, { ...autosave, ...options });
      place.fail();
      config.set("size", 1);
      await reported(errors);
      return { place, config };
    }

    test("close() saves the change", async () => {
      const { place, config } = await afterFailure();
      place.write({ size: 0, theme: "dark" });
      await config.close();
      expect(place.data()).toEqual({ size: 1, theme: "dark" });
    });

    test("under watch, the change is saved by itself", async () => {
      const { place } = await afterFailure({ watch: true });
      place.write({ size: 0, theme: "dark" });
      await until(() => expect(place.data()).toEqual({ size: 1, theme: "dark" }));
    });

    test("their later edit of that very key wins at close()", async () => {
      const { place, config } = await afterFailure();
      place.write({ size: 7 });
      await config.close();
      expect(place.data()).toEqual({ size: 7 });
    });

    test("their later edit of that very key wins at the next autosave", async () => {
      const { place, config } = await afterFailure();
      place.write({ size: 7 });
      config.set("theme", "dark");
      await config.close();
      expect(place.data()).toEqual({ size: 7, theme: "dark" });
    });

    test("under watch, their later edit of that very key reaches the store", async () => {
      const { place, config } = await afterFailure({ watch: true });
      place.write({ size: 7 });
      await until(() => expect(config.value.size).toBe(7));
      await config.close();
      expect(place.data()).toEqual({ size: 7 });
    });

    test("a silent write that is then saved is not undone by the next autosave", async () => {
      const { place, config } = await afterFailure();
      place.write({ size: 0 });
      config.setSilently("size", 2);
      await config.save();
      config.set("theme", "dark");
      await config.close();
      expect(place.data()).toEqual({ size: 2, theme: "dark" });
      expect(config.value.size).toBe(2);
    });
  });

  test("a write after close() draws a warning under autosave, and only there", async () => {
    const place = stored(kind, { size: 0 });
    const [automatic, manual] = [place.open(App, autosave), place.open(App)];
    for (const { config } of [automatic, manual]) {
      await config.close();
      config.set("size", 1);
    }
    expect(automatic.warnings.map(({ message }) => message)).toEqual([
      expect.stringMatching(/close/),
    ]);
    expect(manual.warnings).toEqual([]);
    expect(automatic.config.value.size).toBe(1);
  });
});
