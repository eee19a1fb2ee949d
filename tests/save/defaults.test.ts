import { createStore, t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { doc } from "../support/config.js";
import { expectRefusal, KINDS, Server, stored } from "./support.js";

describe.each(KINDS)("%s", (kind) => {
  test.each([
    ["a list", t.list(Server, { default: [] }), [{ host: "a" }]],
    ["a map", t.map(Server, { default: {} }), { eu: { host: "a" } }],
    ["a map of lists", t.map(t.list(Server), { default: {} }), { eu: [{ host: "a" }] }],
    ["an optional table", t.optional(Server), { host: "a" }],
    ["a union", t.optional(t.union("kind", { one: Server })), { kind: "one", host: "a" }],
    ["a secret table", t.optional(t.secret(Server)), { host: "a" }],
    ["a table", Server.with({ default: { host: "b" } }), { host: "a" }],
  ])("a default that a set of %s leaves out is not saved", async (_, box, input) => {
    const place = stored(kind);
    const { config } = place.open(table({ box }));
    config.set("box", input);
    await config.save();
    expect(place.data()).toEqual({ box: input });
  });

  test("a value that the program gives is saved, though it equals the default", async () => {
    const place = stored(kind);
    const { config } = place.open(table({ servers: t.list(Server, { default: [] }) }));
    config.set("servers", [{ host: "a", port: 80 }]);
    await config.save();
    expect(place.data()).toEqual({ servers: [{ host: "a", port: 80 }] });
  });

  describe.each([
    ["a table", Server],
    ["an optional table", t.optional(Server)],
  ])("a field that a set of %s leaves out", (_, db) => {
    test("has its key removed", async () => {
      const place = stored(kind, { db: { host: "a", port: 81 } });
      const { config } = place.open(table({ db }));
      config.set("db", { host: "b" });
      await config.save();
      expect(place.data()).toEqual({ db: { host: "b" } });
      expect(config.value.db.port).toBe(80);
    });

    test("is refused if a lower source gives it", async () => {
      const place = stored(kind, { db: { host: "a" } });
      const { config } = place.open(table({ db }), { below: [doc("db.port = 81")] });
      config.set("db", { host: "b" });
      await expectRefusal(config, place, "db");
      expect(config.value.db.port).toBe(80);
    });
  });
});

describe("an array that was given as a default, and is changed later", () => {
  const list = t.list(t.string());

  test.each([
    ["a list", (hosts) => t.list(t.string(), { default: hosts }), ["a"]],
    ["a copy of a list", (hosts) => list.with({ default: hosts }), ["a"]],
    ["a map", (hosts) => t.map(list, { default: { hosts } }), { hosts: ["a"] }],
    ["a table", (hosts) => table({ hosts: list }, { default: { hosts } }), { hosts: ["a"] }],
    ["an optional", (hosts) => t.optional(list, { default: hosts }), ["a"]],
    ["unknown data", (hosts) => t.unknown({ default: hosts }), ["a"]],
  ])("changes no store of %s", (_, declare, expected) => {
    const hosts = ["a"];
    const App = table({ box: declare(hosts) });
    const earlier = createStore(App);
    hosts.push("b");
    expect(earlier.value.box).toEqual(expected);
    expect(createStore(App).value.box).toEqual(expected);
  });
});
