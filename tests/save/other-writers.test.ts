import { rmSync } from "node:fs";
import { t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { ENDINGS, rejection } from "../support/files.js";
import { NESTINGS } from "./nestings.js";
import { expectRefusal, Server, SHARED_KINDS, stored } from "./support.js";

const App = table({ servers: t.list(Server), theme: t.string({ default: "light" }) });
const [a, b, c] = ["a", "b", "c"].map((host, index) => ({ host, port: index + 1 }));
const edited = { ...a, port: 81 };

function editFirstPort(config) {
  config.modify((draft) => {
    draft.servers[0].port = 81;
  });
}

describe.each(SHARED_KINDS)("%s", (kind) => {
  describe("the program edits an item of a list", () => {
    test.each([
      ["appends an item", [a, b, c], [edited, b, c]],
      ["puts an item before it", [c, a, b], [c, edited, b]],
      ["reorders the list", [b, a], [b, edited]],
      ["removes another item", [a], [edited]],
      ["edits another item", [a, { ...b, port: 9 }], [edited, { ...b, port: 9 }]],
    ])("and a person %s: both changes stay", async (_, theirs, merged) => {
      const place = stored(kind, { servers: [a, b] });
      const { config } = place.open(App);
      editFirstPort(config);
      place.write({ servers: theirs });
      await config.save();
      expect(place.data()).toEqual({ servers: merged });
      await config.reload();
      expect(config.value.servers).toEqual(merged);
    });

    test("and a person's new item arrives before the save", async () => {
      const place = stored(kind, { servers: [a] });
      const { config } = place.open(App);
      editFirstPort(config);
      place.write({ servers: [a, b] });
      await config.reload();
      expect(config.value.servers).toEqual([edited, b]);
    });

    test("and a person removes it: the save is refused until that entry is reverted", async () => {
      const place = stored(kind, { servers: [a, b] });
      const { config } = place.open(App);
      editFirstPort(config);
      config.set("theme", "dark");
      place.write({ servers: [b] });
      await expectRefusal(config, place, "servers");
      config.revert("servers");
      await config.save();
      expect(place.data()).toEqual({ servers: [b], theme: "dark" });
    });

    test.for(NESTINGS)("in $name, and a person appends one", async ({ field, data, edit }) => {
      const place = stored(kind, { box: data({ servers: [a] }) });
      const { config } = place.open(table({ box: field({ servers: t.list(Server) }) }));
      edit(config, ({ servers }) => servers.splice(0, 1, { ...servers[0], port: 81 }));
      place.write({ box: data({ servers: [a, b] }) });
      await config.save();
      expect(place.data()).toEqual({ box: data({ servers: [edited, b] }) });
    });
  });

  describe("two stores change one list", () => {
    test.each([
      ["tables", Server, [a, b, c]],
      ["strings", t.string(), ["a", "b", "c"]],
    ])("each pushes to a list of %s: both items stay", async (_, item, [first, ...pushed]) => {
      const place = stored(kind, { items: [first] });
      const stores = pushed.map((value) => {
        const { config } = place.open(table({ items: t.list(item) }));
        config.modify((draft) => void draft.items.push(value));
        return config;
      });
      for (const config of stores) await config.save();
      const { items } = place.data();
      expect(items).toEqual([first, expect.anything(), expect.anything()]);
      expect(items).toEqual(expect.arrayContaining(pushed));
    });

    test.for(NESTINGS)("each pushes in $name: both items stay", async ({ field, data, edit }) => {
      const Nested = table({ box: field({ hosts: t.list(t.string()) }) });
      const place = stored(kind, { box: data({ hosts: ["a"] }) });
      const stores = ["b", "c"].map((host) => {
        const { config } = place.open(Nested);
        edit(config, ({ hosts }) => hosts.push(host));
        return config;
      });
      for (const config of stores) await config.save();
      expect(place.data()).toBeOneOf([
        { box: data({ hosts: ["a", "b", "c"] }) },
        { box: data({ hosts: ["a", "c", "b"] }) },
      ]);
    });

    test("one pushes and one removes: both changes stay", async () => {
      const place = stored(kind, { servers: [a, b] });
      const [one, two] = [place.open(App).config, place.open(App).config];
      one.modify((draft) => void draft.servers.push(c));
      two.modify((draft) => void draft.servers.shift());
      await one.save();
      await two.save();
      expect(place.data()).toEqual({ servers: [b, c] });
    });
  });

  test("a push that was saved is not made again by the next save", async () => {
    const place = stored(kind, { servers: [a] });
    const { config } = place.open(App);
    config.modify((draft) => void draft.servers.push(b));
    await config.save();
    config.set("theme", "dark");
    await config.save();
    expect(place.data()).toEqual({ servers: [a, b], theme: "dark" });
    expect(config.value.servers).toEqual([a, b]);
  });

  test("a person's edit of another entry arrives by a reload, not by a save", async () => {
    const place = stored(kind, { servers: [a] });
    const { config } = place.open(App);
    config.set("theme", "dark");
    place.write({ servers: [b] });
    await config.save();
    expect(place.data()).toEqual({ servers: [b], theme: "dark" });
    expect(config.value.servers).toEqual([a]);
    await config.reload();
    expect(config.value.servers).toEqual([b]);
  });

  test("a save into a source that has lost a required key is refused", async () => {
    const place = stored(kind, { servers: [a] });
    const { config } = place.open(App);
    config.set("theme", "dark");
    place.write({});
    const before = place.text();
    expect((await rejection(config.save())).message).toContain("servers");
    expect(place.text()).toBe(before);
  });
});

describe.each(ENDINGS)("a .%s file is deleted, and one key is saved", (ending) => {
  function afterDeletion(declared) {
    const place = stored(ending, { servers: [a] });
    const { config } = place.open(declared);
    rmSync(place.path);
    config.set("theme", "dark");
    return { place, config };
  }

  test("the save is refused if that file would not load", async () => {
    const { place, config } = afterDeletion(App);
    expect((await rejection(config.save())).message).toContain("servers");
    expect(place.text).toThrow("ENOENT");
  });

  test("the file is made again if it would", async () => {
    const { place, config } = afterDeletion(App.with({ default: { servers: [] } }));
    await config.save();
    expect(place.data()).toEqual({ theme: "dark" });
  });
});
