import { chmodSync, statSync } from "node:fs";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { failure } from "../support/config.js";
import { ENDINGS, FLAT, rejection, tempFolder } from "../support/files.js";

const App = table({ size: t.integer({ default: 0, max: 100 }), label: t.string({ default: "" }) });

describe.each(ENDINGS)("migrating a .%s file", (ending) => {
  const name = `app.${ending}`;
  const [old, size] = ending === "env" ? ["PX", "SIZE"] : ["px", "size"];
  const migrations = [
    ({ [old]: px, ...rest }) => ({ ...rest, [size]: Number(px) }),
    (data) => ({ ...data, [size]: data[size] * 2 }),
  ];
  const setUp = (data) => {
    const folder = tempFolder(data && { [name]: FLAT[ending](data) });
    const open = (steps = migrations) =>
      createStore(App, {
        sources: [file(folder.path(name), { writable: true, migrations: steps })],
      });
    return { folder, open };
  };

  test("comes before the checks, and a load writes nothing", () => {
    const { folder, open } = setUp({ px: 7 });
    expect(open().value.size).toBe(14);
    expect([folder.read(name), folder.list()]).toEqual([FLAT[ending]({ px: 7 }), [name]]);
    expect(failure(setUp({ px: 70 }).open).issues).toMatchObject([
      { code: "invalid", path: "size" },
    ]);
  });

  test("is written by the next save, once, after a backup", async () => {
    const { folder, open } = setUp({ px: 7, label: "x" });
    chmodSync(folder.path(name), 0o640);
    const config = open();
    await config.save();
    config.set("label", "y");
    await config.save();
    expect(open().value).toEqual({ size: 14, label: "y" });
    expect(folder.list()).toEqual([name, `${name}.v0.bak`]);
    expect(folder.read(`${name}.v0.bak`)).toBe(FLAT[ending]({ px: 7, label: "x" }));
    expect(statSync(folder.path(`${name}.v0.bak`)).mode & 0o777).toBe(0o640);
  });

  test("is not needed for a file that a save created", async () => {
    const { folder, open } = setUp();
    const config = open();
    config.set("size", 5);
    await config.save();
    expect([open().value.size, folder.list()]).toEqual([5, [name]]);
  });

  test("is refused for newer data, at a load and at a save", async () => {
    const { folder, open } = setUp({ px: 7 });
    const older = open(migrations.slice(0, 1));
    await open().save();
    const newer = folder.read(name);
    expect(failure(() => open([])).issues[0].line).toBeGreaterThan(0);
    older.set("size", 1);
    expect((await rejection(older.save())).message).toMatch(/version 2, but .* only up to 1/);
    expect(folder.read(name)).toBe(newer);
  });
});

const openToml = (folder, options) =>
  createStore(App, { sources: [file(folder.path("a.toml"), { writable: true, ...options })] });

test("a migration sees only its section, and the rest of the file stays", async () => {
  const folder = tempFolder({ "a.toml": "px = 1 # theirs\n\n[app]\nlabel = 'x' # mine\npx = 7\n" });
  const migrations = [({ px, ...rest }) => ({ ...rest, size: px })];
  await openToml(folder, { section: "app", migrations }).save();
  expect(folder.read("a.toml")).toBe(
    `px = 1 # theirs\n\n[app]\nlabel = 'x' # mine\n"$version" = 1\nsize = 7\n`,
  );
});

test("a migrated value is not read from the old text", () => {
  const folder = tempFolder({ "a.toml": "label = 1\n" });
  const migrations = [() => ({ label: 2.5 })];
  expect(failure(() => openToml(folder, { migrations })).issues[0].path).toBe("label");
});

test("an earlier backup is not overwritten", async () => {
  const folder = tempFolder({ "a.toml": "size = 2\n", "a.toml.v0.bak": "size = 1\n" });
  await openToml(folder, { migrations: [(data) => data] }).save();
  expect(["v0.bak", "v0.2.bak"].map((end) => folder.read(`a.toml.${end}`))).toEqual([
    "size = 1\n",
    "size = 2\n",
  ]);
});

test("an async migration is refused, and its rejection is handled", () => {
  const folder = tempFolder({ "a.toml": "size = 2\n" });
  const migrations = [() => Promise.reject(new Error("late"))];
  expect(failure(() => openToml(folder, { migrations })).message).toMatch(/must not be async/);
});
