import { t, table } from "setpoint";
import { directory } from "setpoint/node";
import { describe, expect, test } from "vitest";
import { doc, vars } from "../support/config.js";
import { tempFolder } from "../support/files.js";
import { NESTINGS } from "./nestings.js";
import { expectRefusal, KINDS, Server, stored } from "./support.js";

function volume(files) {
  const folder = tempFolder(files);
  return { folder, below: [directory(folder.root, { allowSecrets: true })] };
}

describe.each(KINDS)("%s", (kind) => {
  describe("a lower source gives a list", () => {
    const App = table({ servers: t.list(Server) });
    const items = JSON.stringify([{ host: "a" }, { host: "b", token: "FOREIGN" }]);

    test.each([0, 1])("with a secret: an edit of item %i is refused", async (index) => {
      const place = stored(kind);
      const { config } = place.open(App, { below: volume({ servers: items }).below });
      config.modify((draft) => {
        draft.servers[index].port = 81;
      });
      const { message } = await expectRefusal(config, place, "servers");
      expect(message).toMatch(/servers(\.1|\[1\])\.token/);
      expect(message).not.toContain("FOREIGN");
    });

    test("with a secret, in a map: an edit is refused", async () => {
      const place = stored(kind);
      const { config } = place.open(table({ pools: t.map(t.list(Server)) }), {
        below: volume({ "pools.eu": items }).below,
      });
      config.modify((draft) => {
        draft.pools.eu[0].port = 81;
      });
      const { message } = await expectRefusal(config, place, "pools");
      expect(message).toMatch(/pools\.eu(\.1|\[1\])\.token/);
    });

    test("of plain items: they are copied, without the defaults that they left out", async () => {
      const place = stored(kind);
      const below = [doc('servers = [{ host = "a" }, { host = "b" }]')];
      const { config } = place.open(App, { below });
      config.modify((draft) => {
        draft.servers[0].port = 81;
      });
      await config.save();
      expect(place.data()).toEqual({ servers: [{ host: "a", port: 81 }, { host: "b" }] });
    });
  });

  describe.each(["below", "above"])("a secret from %s is rotated", (side) => {
    test.each([
      ["after", true],
      ["before", false],
    ])("%s the save of its neighbour", async (_, savesFirst) => {
      const { folder, below } = volume({ "dbs.main.token": "FOREIGN old" });
      const place = stored(kind, { dbs: { main: { host: "a" } } });
      const { config } = place.open(table({ dbs: t.map(Server) }), { [side]: below });
      config.modify((draft) => {
        draft.dbs.main.port = 81;
      });
      if (savesFirst) await config.save();
      folder.replace("dbs.main.token", "FOREIGN new");
      await config.reload();
      expect(config.value.dbs.main.token.reveal()).toBe("FOREIGN new");
      await config.save();
      expect(place.data()).toEqual({ dbs: { main: { host: "a", port: 81 } } });
    });
  });

  test.for(NESTINGS)("a secret in $name is rotated after a save", async (nesting) => {
    const token = t.optional(t.secret(t.string()));
    const App = table({ box: nesting.field({ port: t.port(), token }) });
    const name = `${nesting.variable}__TOKEN`;
    const values = { [name]: "FOREIGN old" };
    const place = stored(kind, { box: nesting.data({ port: 80 }) });
    const { config } = place.open(App, { above: [vars(values, { allowSecrets: true })] });
    nesting.edit(config, (inner) => Object.assign(inner, { port: 81 }));
    await config.save();
    values[name] = "FOREIGN new";
    await config.reload();
    expect(nesting.read(config.value.box).token.reveal()).toBe("FOREIGN new");
  });

  describe("what another source gave, in a new place", () => {
    const App = table({
      dbs: t.map(Server.with({ default: { host: "" } })),
      spare: t.optional(Server),
      servers: t.list(Server, { default: [] }),
      token: t.optional(t.secret(t.string())),
    });
    function open(values) {
      const place = stored(kind, { dbs: { main: { host: "a" } } });
      return { place, ...place.open(App, { above: [vars(values, { allowSecrets: true })] }) };
    }
    const secret = { APP_DBS__main__TOKEN: "FOREIGN" };

    describe.each([
      ["a secret", secret],
      ["a variable's value", { APP_DBS__main__HOST: "FOREIGN" }],
    ])("an item that holds %s", (_, values) => {
      test.each([
        ["another key", "dbs", (draft) => Object.assign(draft.dbs, { copy: draft.dbs.main })],
        ["another entry", "spare", (draft) => Object.assign(draft, { spare: draft.dbs.main })],
        ["a list", "servers", (draft) => draft.servers.push(draft.dbs.main)],
      ])("is refused in %s", async (_, entry, copy) => {
        const { place, config } = open(values);
        config.modify((draft) => void copy(draft));
        const { message } = await expectRefusal(config, place, entry);
        expect(message).not.toContain("FOREIGN");
      });

      test("is refused under a new name", async () => {
        const { place, config } = open(values);
        config.set("dbs", { renamed: config.value.dbs.main });
        await expectRefusal(config, place, "dbs");
      });
    });

    test("a secret is refused in another entry", async () => {
      const { place, config } = open(secret);
      config.set("token", config.value.dbs.main.token);
      await expectRefusal(config, place, "token");
    });

    test("a secret is refused in a new item", async () => {
      const { place, config } = open(secret);
      config.modify((draft) => {
        draft.dbs.copy = { host: "b", port: 81, token: draft.dbs.main.token };
      });
      await expectRefusal(config, place, "dbs");
    });

    test("a secret that the program reveals and writes is saved", async () => {
      const { place, config } = open(secret);
      config.set("token", config.value.dbs.main.token.reveal());
      await config.save();
      expect(place.data()).toEqual({ dbs: { main: { host: "a" } }, token: "FOREIGN" });
    });
  });

  test("the writable source's own secret moves with its item", async () => {
    const item = { host: "a", port: 81, token: "own" };
    const place = stored(kind, { dbs: { main: item } });
    const { config } = place.open(table({ dbs: t.map(Server) }));
    config.set("dbs", { renamed: config.value.dbs.main });
    await config.save();
    expect(place.data().dbs.renamed).toEqual(item);
    expect(Object.keys(place.open(table({ dbs: t.map(Server) })).config.value.dbs)).toEqual([
      "renamed",
    ]);
  });
});
