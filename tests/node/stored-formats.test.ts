import { readFileSync } from "node:fs";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { ENDINGS, tempFolder } from "../support/files.js";

// The fixtures are files as users already have them. Add new ones; never change these.

const App = table({
  title: t.string({ default: "" }),
  pin: t.string({ default: "" }),
  darkMode: t.boolean({ default: false }),
  access: t.enum(["full", "readOnly"], { default: "full" }),
  id: t.bigint({ default: 0n }),
  price: t.decimal({ default: "0" }),
  since: t.optional(t.date()),
  tags: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  servers: t.list(table({ at: t.address() }), { default: [] }),
  db: table({ timeout: t.duration({ default: "1s" }), password: t.optional(t.secret(t.string())) }),
  cache: t.union(
    "kind",
    { memory: table({}), disk: table({ maxSize: t.bytes() }) },
    { default: { kind: "memory" } },
  ),
});

const VALUES = {
  title: "Café # 1",
  pin: "007",
  darkMode: true,
  access: "readOnly",
  id: 9007199254740995n,
  price: "2.50",
  since: new Date("2025-06-01T12:30:00Z"),
  tags: ["a,b", "c"],
  limits: { "eu.example": 1 },
  servers: [{ at: { host: "::1", port: 80 } }],
  cache: { kind: "disk", maxSize: 10_000_000 },
};

const open = (path, migration) =>
  createStore(App, {
    sources: [file(path, { writable: true, allowSecrets: true, migrations: [migration] })],
  });

const alreadyDone = () => expect.unreachable("The file is of version 1.");

describe.each(ENDINGS)("the stored form of .%s", (ending) => {
  const fixture = new URL(`fixtures/saved-v1.${ending}`, import.meta.url);

  test("still loads", () => {
    const { db, ...rest } = open(fixture, alreadyDone).value;
    expect(rest).toEqual(VALUES);
    expect([db.timeout, db.password.reveal()]).toEqual([90_000, "not-a-real-one"]);
  });

  test("is what a save still writes", async () => {
    const folder = tempFolder();
    const config = open(folder.path(`app.${ending}`), alreadyDone);
    for (const [path, value] of Object.entries(VALUES)) config.set(path, value);
    config.set("db", { timeout: "90s", password: "not-a-real-one" });
    await config.save();
    expect(folder.read(`app.${ending}`)).toBe(readFileSync(fixture, "utf8"));
  });
});
