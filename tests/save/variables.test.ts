import { t, table } from "setpoint";
import { args } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { doc, vars } from "../support/config.js";
import { NESTINGS } from "./nestings.js";
import { expectRefusal, KINDS, Server, stored } from "./support.js";

const under = (values) => ({ above: [vars(values, { allowSecrets: true })] });
// Nothing is required of the variables: storage skips an entry that is not whole without them.
const Db = {
  host: t.string({ default: "" }),
  password: t.optional(t.secret(t.string())),
  pool: t.integer({ default: 4 }),
};

describe.each(KINDS)("%s", (kind) => {
  describe("a variable patches an item of a list", () => {
    const Pools = table({ pools: t.map(t.list(Server)) });
    const patched = under({ APP_POOLS__eu__0__TOKEN: "FOREIGN" });

    test("a push to a list in a map writes only the new item", async () => {
      const place = stored(kind, { pools: { eu: [{ host: "a" }] } });
      const { config } = place.open(Pools, patched);
      config.modify((draft) => void draft.pools.eu.push({ host: "b", port: 81 }));
      await config.save();
      expect(place.data()).toEqual({ pools: { eu: [{ host: "a" }, { host: "b", port: 81 }] } });
      expect(config.value.pools.eu[0].token.reveal()).toBe("FOREIGN");
    });

    test("an edit of that item writes only the edit", async () => {
      const place = stored(kind, { pools: { eu: [{ host: "a" }] } });
      const { config } = place.open(Pools, patched);
      config.modify((draft) => {
        draft.pools.eu[0].port = 81;
      });
      await config.save();
      expect(place.data()).toEqual({ pools: { eu: [{ host: "a", port: 81 }] } });
    });

    test("its value stays out though the variable is gone by the time of the save", async () => {
      const place = stored(kind, { pools: { eu: [{ host: "a" }] } });
      const values = { APP_POOLS__eu__0__TOKEN: "FOREIGN" };
      const { config } = place.open(Pools, under(values));
      config.modify((draft) => void draft.pools.eu.push({ host: "b", port: 81 }));
      delete values.APP_POOLS__eu__0__TOKEN;
      await config.reload();
      await config.save();
      expect(place.data()).toEqual({ pools: { eu: [{ host: "a" }, { host: "b", port: 81 }] } });
    });

    test.for(NESTINGS)("a push to a list in $name writes only the new item", async (nesting) => {
      const App = table({ box: nesting.field({ servers: t.list(Server) }) });
      const place = stored(kind, { box: nesting.data({ servers: [{ host: "a" }] }) });
      const { config } = place.open(
        App,
        under({ [`${nesting.variable}__SERVERS__0__TOKEN`]: "FOREIGN" }),
      );
      nesting.edit(config, ({ servers }) => servers.push({ host: "b", port: 81 }));
      await config.save();
      const servers = [{ host: "a" }, { host: "b", port: 81 }];
      expect(place.data()).toEqual({ box: nesting.data({ servers }) });
    });
  });

  describe("a part that is left as a variable gave it is no change", () => {
    test("in a set of a table", async () => {
      const place = stored(kind);
      const { config } = place.open(
        table({ db: table(Db) }),
        under({ APP_DB_HOST: "FOREIGN", APP_DB_PASSWORD: "FOREIGN" }),
      );
      config.set("db", { ...config.value.db, pool: 10 });
      await config.save();
      expect(place.data()).toEqual({ db: { pool: 10 } });
    });

    test("in a set of a table, where a flag gave it", async () => {
      const place = stored(kind, { db: { host: "own", password: "own" } });
      const above = [args({ argv: ["--db-host", "FOREIGN"] })];
      const { config } = place.open(table({ db: table(Db) }), { above });
      config.set("db", { ...config.value.db, pool: 10 });
      await config.save();
      expect(place.data()).toEqual({ db: { host: "own", password: "own", pool: 10 } });
    });

    test("in a set of a map", async () => {
      const place = stored(kind, { limits: { eu: 1 } });
      const App = table({ limits: t.map(t.integer()) });
      const { config } = place.open(App, under({ APP_LIMITS__asia: "5" }));
      config.set("limits", { ...config.value.limits, eu: 2 });
      await config.save();
      expect(place.data()).toEqual({ limits: { eu: 2 } });
    });

    test("in a set of a list whose items are copies", async () => {
      const place = stored(kind, { servers: [{ host: "a", port: 1 }] });
      const App = table({ servers: t.list(Server) });
      const { config } = place.open(App, under({ APP_SERVERS__0__TOKEN: "FOREIGN" }));
      config.set("servers", [{ ...config.value.servers[0], port: 2 }]);
      await config.save();
      expect(place.data()).toEqual({ servers: [{ host: "a", port: 2 }] });
    });

    test.for(NESTINGS)("in $name", async ({ field, data, variable, edit }) => {
      const place = stored(kind, { box: data({ pool: 1 }) });
      const { config } = place.open(
        table({ box: field(Db) }),
        under({ [`${variable}__HOST`]: "FOREIGN", [`${variable}__PASSWORD`]: "FOREIGN" }),
      );
      edit(config, (db) => Object.assign(db, { pool: 10 }));
      await config.save();
      expect(place.data()).toEqual({ box: data({ pool: 10 }) });
    });
  });

  test.each(["below", "above"])(
    "unknown data that is merged from %s is not copied",
    async (side) => {
      const place = stored(kind);
      const App = table({ extra: t.unknown({ combine: "merge" }) });
      const { config } = place.open(App, { [side]: [doc('extra.db.host = "FOREIGN"')] });
      config.modify((draft) => {
        draft.extra.db.name = "mine";
      });
      // A variable gives unknown data only as text, so dotenv cannot hold a table there.
      if (kind === "env") return void (await expectRefusal(config, place, "extra"));
      await config.save();
      expect(place.data()).toEqual({ extra: { db: { name: "mine" } } });
    },
  );

  describe.each([
    ["gives a whole list", "replace"],
    ["appends to a list", "merge"],
  ])("a variable %s", (_, combine) => {
    const hosts = t.list(t.string(), { combine });
    function open() {
      const place = stored(kind, { hosts: ["f"] });
      return { place, ...place.open(table({ hosts }), under({ APP_HOSTS: "FOREIGN" })) };
    }

    test("a push goes to the stored list", async () => {
      const { place, config } = open();
      config.modify((draft) => void draft.hosts.push("z"));
      await config.save();
      expect(place.data()).toEqual({ hosts: ["f", "z"] });
    });

    test("a list of the program's own items replaces the stored list", async () => {
      const { place, config } = open();
      config.set("hosts", ["z"]);
      await config.save();
      expect(place.data()).toEqual({ hosts: ["z"] });
      expect(config.value.hosts).toEqual(["z"]);
    });

    test("an edit of the variable's item is refused", async () => {
      const place = stored(kind, { servers: [{ host: "f" }] });
      const { config } = place.open(
        table({ servers: t.list(Server, { combine }) }),
        under({ APP_SERVERS: '[{"host":"e","token":"FOREIGN"}]' }),
      );
      config.modify((draft) => {
        draft.servers.at(-1).port = 81;
      });
      const error = await expectRefusal(config, place, "servers");
      expect(error.message).not.toContain("FOREIGN");
    });

    test.for(NESTINGS)("a push in $name goes to the stored list", async (nesting) => {
      const place = stored(kind, { box: nesting.data({ hosts: ["f"] }) });
      const { config } = place.open(
        table({ box: nesting.field({ hosts }) }),
        under({ [`${nesting.variable}__HOSTS`]: "FOREIGN" }),
      );
      nesting.edit(config, (inner) => inner.hosts.push("z"));
      await config.save();
      expect(place.data()).toEqual({ box: nesting.data({ hosts: ["f", "z"] }) });
    });
  });

  describe("a variable gives one key", () => {
    test("of a map: a person's edit of a third key arrives after a save", async () => {
      const place = stored(kind, { limits: { eu: 1, us: 1 } });
      const App = table({ limits: t.map(t.integer()) });
      const { config } = place.open(App, under({ APP_LIMITS__asia: "5" }));
      config.modify((draft) => {
        draft.limits.eu = 2;
      });
      await config.save();
      place.write({ limits: { eu: 2, us: 3 } });
      await config.reload();
      expect(config.value.limits).toEqual({ eu: 2, us: 3, asia: 5 });
    });

    test.for(NESTINGS)("of $name: likewise", async ({ field, data, variable, read, edit }) => {
      const App = table({
        box: field({ a: t.integer(), b: t.integer(), c: t.integer({ default: 0 }) }),
      });
      const place = stored(kind, { box: data({ a: 1, b: 1 }) });
      const { config } = place.open(App, under({ [`${variable}__C`]: "5" }));
      edit(config, (inner) => Object.assign(inner, { a: 2 }));
      await config.save();
      place.write({ box: data({ a: 2, b: 3 }) });
      await config.reload();
      expect(read(config.value.box)).toMatchObject({ a: 2, b: 3, c: 5 });
    });
  });
});
