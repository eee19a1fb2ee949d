import { createStore, t, table } from "setpoint";
import { toml } from "setpoint/formats";
import { describe, expect, test } from "vitest";
import { memory, vars } from "../support/config.js";
import { rejection, until } from "../support/files.js";
import { expectRefusal, Server, stored } from "./support.js";

describe.each(["toml", "memory"])("in %s, one item is not taken for another", (kind) => {
  const App = table({
    servers: t.list(Server, { default: [] }),
    dbs: t.map(Server, { default: {} }),
    recent: t.list(t.string(), { default: [] }),
  });

  test("that has its port", async () => {
    const place = stored(kind, { servers: [{ host: "a", port: 1 }, { host: "b" }] });
    const { config } = place.open(App);
    config.set("servers", [{ host: "a", port: 1, token: "for a" }, { host: "b" }]);
    place.write({ servers: [{ host: "b" }, { host: "c", port: 1 }] });
    expect((await expectRefusal(config, place, "servers")).message).toContain("servers.0 was");
  });

  test("when it is removed", async () => {
    const place = stored(kind, { servers: [{ host: "a", port: 443 }, { host: "b" }] });
    const { config } = place.open(App);
    config.modify(({ servers }) => void servers.shift());
    const theirs = { servers: [{ host: "b" }, { host: "new", port: 443 }] };
    place.write(theirs);
    await config.save();
    expect(place.data()).toEqual(theirs);
  });

  test("whose place it has taken", async () => {
    const place = stored(kind, { servers: [{ host: "a" }] });
    const { config } = place.open(App);
    config.set("servers", [{ host: "z" }]);
    place.write({ servers: [{ host: "a", token: "for a" }] });
    await expectRefusal(config, place, "servers");
  });

  test("that another writer has added under the same key", async () => {
    const place = stored(kind, {});
    const { config } = place.open(App);
    config.set("dbs", { main: { host: "mine" } });
    place.write({ dbs: { main: { host: "theirs", token: "theirs" } } });
    await config.reload();
    expect(config.value.dbs.main).toEqual({ host: "mine", port: 80, token: undefined });
    await expectRefusal(config, place, "dbs");
  });

  test("where two writers replace the same text", async () => {
    const place = stored(kind, { recent: ["a"] });
    const { config } = place.open(App);
    config.set("recent", ["mine"]);
    place.write({ recent: ["theirs"] });
    await config.save();
    expect(place.data().recent.toSorted()).toEqual(["mine", "theirs"]);
  });
});

describe("a variable's value stays out of the file", () => {
  test("when the variant changes around it", async () => {
    const variant = table({ host: t.string() });
    const App = table({ link: t.union("kind", { a: variant, b: variant }) });
    const place = stored("toml", { link: { kind: "a", host: "file" } });
    const { config } = place.open(App, { above: [vars({ APP_LINK_HOST: "FOREIGN" })] });
    config.modify(({ link }) => void Object.assign(link, { kind: "b" }));
    await config.save();
    expect(place.data()).toEqual({ link: { kind: "b", host: "file" } });
  });

  test("when the port of its address is edited", async () => {
    const place = stored("toml", { peer: "file:1" });
    const above = [vars({ APP_PEER: "foreign:2" })];
    const { config } = place.open(table({ peer: t.address() }), { above });
    config.modify(({ peer }) => void Object.assign(peer, { port: 3 }));
    await expectRefusal(config, place, "peer");
  });

  test("when a saved change is undone", async () => {
    const place = stored("toml", { db: { host: "file" } });
    const above = [vars({ APP_DB_HOST: "FOREIGN" })];
    const { config } = place.open(table({ db: table({ host: t.string() }) }), { above });
    const old = config.value.db;
    config.set("db", { host: "new" });
    await config.save();
    config.set("db", old);
    await config.save();
    expect([place.data(), config.explain("db.host").source]).toEqual([
      { db: { host: "new" } },
      "env",
    ]);
  });
});

test("a variable's item that is removed and put back is not saved", async () => {
  const place = stored("toml", { tags: ["file"] });
  const above = [vars({ APP_TAGS: "FOREIGN" })];
  const { config } = place.open(table({ tags: t.list(t.string()) }), { above });
  config.modify(({ tags }) => void tags.pop());
  config.modify(({ tags }) => void tags.push("FOREIGN"));
  await config.save();
  expect(place.data()).toEqual({ tags: ["file"] });
});

describe("what others wrote beside a save", () => {
  const App = table({ limits: t.map(t.integer()), n: t.integer({ default: 0 }) });

  test("waits for a reload, also in an entry that was saved earlier", async () => {
    const place = stored("toml", { limits: {} });
    const { config, errors } = place.open(App);
    place.write({ limits: { a: 1 } });
    config.set("n", 1);
    await config.save();
    place.write({ limits: { a: 1 }, n: "typo" });
    config.set("limits", { b: 2 });
    await config.save();
    expect([config.value, errors]).toEqual([{ limits: { a: 1, b: 2 }, n: 1 }, []]);
  });

  test("does not undo the save if it is invalid, and arrives once it is mended", async () => {
    const place = stored("toml", { limits: {} });
    const { config, errors } = place.open(App);
    place.write({ limits: { a: "typo" } });
    config.set("limits", { b: 2 });
    await config.save();
    expect([config.value.limits, config.saveStatus.value]).toEqual([{ b: 2 }, { unsaved: [] }]);
    expect(errors).toMatchObject([{ issues: [{ path: "limits.a" }] }]);
    place.write({ limits: { a: 1, b: 3 } });
    await config.reload();
    expect(config.value.limits).toEqual({ a: 1, b: 3 });
  });

  test("wins over a failed autosave of that key, though another key is written since", async () => {
    const place = stored("toml", { limits: { a: 1 } });
    const { config, errors } = place.open(App, { autosave: true });
    place.fail();
    config.modify(({ limits }) => void Object.assign(limits, { a: 2 }));
    await until(() => expect(errors).toHaveLength(1));
    place.write({ limits: { a: 3 } });
    config.modify(({ limits }) => void Object.assign(limits, { b: 4 }));
    await config.close();
    expect(place.data()).toEqual({ limits: { a: 3, b: 4 } });
  });
});

describe("a user's source", () => {
  const App = table({ list: t.list(t.integer()) });

  test("that cannot be read again is not edited blind", async () => {
    const source = memory({ list: [1] });
    const config = createStore(App, { sources: [source] });
    config.set("list", [1, 2]);
    source.load = () => Promise.reject(new Error("timeout"));
    expect((await rejection(config.save())).message).toContain("timeout");
    expect(source.saves).toEqual([]);
  });

  test("has its own text verified through revise", async () => {
    let text = "list = [1] # mine\n";
    let edit = toml.edit;
    const save = (_, { revise }) => {
      text = revise(text, { load: (stored) => toml.parse(stored), edit });
    };
    const load = () => toml.parse(text);
    const sources = [{ name: "own", load, save: Object.assign(save, { revises: true }) }];
    const config = createStore(App, { sources });
    config.set("list", [1, 2]);
    text = "list = [0, 1] # mine\n";
    await config.save();
    expect(text).toBe("list = [0, 1, 2] # mine\n");

    edit = () => "list = [9]\n";
    config.set("list", []);
    expect((await rejection(config.save())).message).toContain("would load as another");
  });

  test("that refuses many entries has the others autosaved", async () => {
    const names = Array.from({ length: 60 }, (_, index) => `key${index}`);
    const source = memory();
    const { save } = source;
    source.save = (edits) =>
      edits.some(({ value }) => value % 3 === 0) ? Promise.reject(new Error("no")) : save(edits);
    const fields = Object.fromEntries(names.map((name) => [name, t.integer({ default: -1 })]));
    const config = createStore(table(fields), { sources: [source], autosave: true, onError() {} });
    for (const [index, name] of names.entries()) config.set(name, index);
    await config.close();
    expect(Object.keys(source.data)).toHaveLength(40);
  });
});
