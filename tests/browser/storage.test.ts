import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { eventually, withChromium } from "./chromium.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const site = withSite("sources.ts");

/** A tab whose storage already holds `text`. */
async function openWith(text?: string, path = "") {
  const tab = await (await newProfile()).open(site.url + path);
  if (text !== undefined) await tab.evaluate((text) => localStorage.setItem("app", text), text);
  return tab;
}

describe("saving", () => {
  test("keeps only what the user changed, across a reload", async () => {
    const tab = await openWith(undefined, "?name=link");
    await tab.evaluate(async () => {
      start({ sources: [values({ beta: true }), storage("app"), query(["name"])], autosave: true });
      store.set("ui.a", 5);
      await store.close();
    });
    await tab.reload();
    expect(await tab.evaluate(() => stored())).toEqual({ ui: { a: 5 } });
    expect(await tab.evaluate(() => start().value.ui)).toEqual({ a: 5, b: 2 });
    expect(await tab.evaluate(() => store.explain("ui.a").source)).toBe("storage");
  });

  test.each(["pagehide", "visibilitychange"])("a last save in %s is stored", async (type) => {
    const tab = await openWith();
    await tab.evaluate((type) => {
      start({ autosave: true });
      addEventListener(type, () => store.set("theme", "dark"));
    }, type);
    await tab.reload();
    expect(await tab.evaluate(() => stored())).toEqual({ theme: "dark" });
  });

  test("refuses a value that only the link makes valid", async () => {
    const tab = await openWith(undefined, "?max=100");
    const outcome = await tab.evaluate(() => {
      const Range = table(
        { min: t.integer({ default: 0 }), max: t.integer({ default: 10 }) },
        { validate: ({ min, max }) => min > max && "min is above max" },
      );
      start({ sources: [storage("app"), query(["max"])] }, Range).set("min", 50);
      return refusal(store.save());
    });
    expect(outcome).toContain("the result would not load: min is above max.");
  });

  test("an autosave survives a reload that starts in the same task", async () => {
    const tab = await openWith();
    for (let round = 10; round < 20; round++) {
      const loaded = tab.waitForEvent("load");
      await tab.evaluate(async (round) => {
        start({ autosave: true }).set("ui.a", round);
        // The second change waits in line behind a save that has begun.
        for (let turn = 0; turn < 10; turn++) await undefined;
        store.set("ui.b", round);
        location.reload();
      }, round);
      await loaded;
      expect(await tab.evaluate(() => stored())).toEqual({ ui: { a: round, b: round } });
    }
  });

  test("unset removes the key", async () => {
    const tab = await openWith('{"theme":"dark","beta":true}');
    await tab.evaluate(() => {
      start().unset("theme");
      return store.save();
    });
    expect(await tab.evaluate(() => [store.value.theme, stored()])).toEqual([
      "light",
      { beta: true },
    ]);
  });

  test("the session area leaves local storage alone", async () => {
    const tab = await openWith();
    await tab.evaluate(() => {
      start({ sources: [storage("app", { area: "session" })] }).set("beta", true);
      return store.save();
    });
    expect(await tab.evaluate(() => [sessionStorage.app, localStorage.length])).toEqual([
      '{"beta":true}',
      0,
    ]);
  });

  test("works without Web Locks, as on a page that is not secure", async () => {
    const tab = await openWith('{"name":"kept"}');
    await tab.evaluate(() => {
      delete Navigator.prototype.locks;
      start().set("beta", true);
      return store.save();
    });
    expect(await tab.evaluate(() => ({ ...localStorage }))).toEqual({
      app: '{"name":"kept","beta":true}',
    });
  });

  test.each(["new Date(0)", "Infinity", "[NaN]", "2n ** 64n"])(
    "refuses %s, which JSON would change",
    async (value) => {
      const tab = await openWith();
      await tab.evaluate(`start().set("extra", { value: ${value} })`);
      expect(await tab.evaluate(() => refusal(store.save()))).toMatch(
        /JSON cannot hold the value of extra|BigInt/,
      );
      expect(await tab.evaluate(() => localStorage.length)).toBe(0);
    },
  );

  test("refuses a secret", async () => {
    const tab = await openWith();
    const message = await tab.evaluate(() => {
      start().set("token", "hunter2");
      return refusal(store.save());
    });
    expect(message).toContain("allowSecrets");
    expect(message).not.toContain("hunter2");
    expect(await tab.evaluate(() => localStorage.length)).toBe(0);
  });
});

test("the stored format is read and written as the fixture has it", async () => {
  const fixture = readFileSync(new URL("fixtures/stored.json", import.meta.url), "utf8").trim();
  const tab = await openWith(fixture);
  const result = await tab.evaluate(async () => {
    const Everything = table({
      theme: t.enum(["light", "highContrast"], { default: "light" }),
      editor: table({ fontSize: t.integer({ default: 14 }), wrap: t.boolean({ default: true }) }),
      name: t.string({ default: "" }),
      tags: t.list(t.string(), { default: [] }),
      keys: t.map(t.string(), { default: {} }),
      delay: t.duration({ default: "1s" }),
      quota: t.bytes({ default: 0 }),
      since: t.optional(t.date()),
      id: t.bigint({ default: 0n }),
      badge: t.optional(t.string(), { default: "new" }),
      sync: t.optional(t.union("kind", { off: table({}), webDav: table({ url: t.url() }) })),
      renamed: t.boolean({ default: false, key: "old_name" }),
    });
    const migrations = [(data) => data];
    const read = start({ sources: [storage("app", { migrations })] }, Everything).value;
    start({ sources: [storage("copy", { migrations })] }, Everything).modify(() => read);
    await store.save();
    return {
      read: { ...read, keys: Object.entries(read.keys) },
      written: localStorage.copy,
      warnings,
    };
  });
  expect(result.read).toEqual({
    theme: "highContrast",
    editor: { fontSize: 18, wrap: false },
    name: "007",
    tags: ["a", "b, c"],
    keys: [
      ["Ctrl+.", "fix"],
      ["__proto__", "odd"],
    ],
    delay: 90_000,
    quota: 2 * 1024 * 1024,
    since: new Date("2026-03-01"),
    id: 9007199254740995n,
    badge: undefined,
    sync: { kind: "webDav", url: "https://example.com/dav" },
    renamed: true,
  });
  expect(result.written).toBe(fixture);
  expect(result.warnings).toEqual([]);
});

describe("trouble", () => {
  test.each(['{"token":"hunter2', "", "null", "[1]", "undefined"])(
    "corrupt text %j is kept aside",
    async (text) => {
      const tab = await openWith(text);
      expect(await tab.evaluate(() => [start().value.theme, warnings, localStorage.app])).toEqual([
        "light",
        ["storage: app is not a JSON object. The next save moves it to app:corrupt."],
        text,
      ]);
      await tab.evaluate(() => {
        store.set("beta", true);
        return store.save();
      });
      expect(await tab.evaluate(() => [stored(), localStorage["app:corrupt"]])).toEqual([
        { beta: true },
        text,
      ]);
    },
  );

  test("invalid values and unknown keys are skipped, and outlast a save of others", async () => {
    const data = { theme: "sepia", gone: 1, ui: { a: 5000, b: 7 } };
    const tab = await openWith(JSON.stringify(data));
    expect(await tab.evaluate(() => start().value)).toMatchObject({
      theme: "light",
      ui: { a: 1, b: 7 },
    });
    expect(await tab.evaluate(() => warnings)).toHaveLength(3);
    await tab.evaluate(() => {
      store.set("ui.a", 9);
      return store.save();
    });
    expect(await tab.evaluate(() => [stored(), errors])).toEqual([
      { ...data, ui: { a: 9, b: 7 } },
      [],
    ]);
  });

  test("a stored value where a table now is does not stand in the way of a save", async () => {
    const tab = await openWith('{"ui":"compact","keys":5}');
    await tab.evaluate(() => {
      start().modify((draft) => {
        draft.ui.a = 9;
        draft.keys.x = "y";
      });
      return store.save();
    });
    expect(await tab.evaluate(() => stored())).toEqual({ ui: { a: 9 }, keys: { x: "y" } });
  });

  test.each(['{"beta":true}', "corrupt"])(
    "full storage is reported, and %s stays until there is room",
    async (text) => {
      const tab = await openWith(text);
      await tab.evaluate(() => {
        for (let size = 2 ** 23; size >= 1; size /= 2) {
          try {
            localStorage.ballast = (localStorage.ballast ?? "") + "x".repeat(size);
          } catch {}
        }
        start({ autosave: true }).set("name", "Ada");
      });
      await eventually(() => tab.evaluate(() => errors)).toEqual([
        expect.stringMatching(/storage {2}Could not be saved.*quota/),
      ]);
      expect(await tab.evaluate(() => [store.value.name, localStorage.app])).toEqual(["Ada", text]);

      await tab.evaluate(() => {
        localStorage.removeItem("ballast");
        store.set("theme", "dark");
      });
      await eventually(() => tab.evaluate(() => localStorage.app)).toContain(
        '"theme":"dark","name":"Ada"',
      );
    },
  );

  test("blocked storage is reported, and the app runs on", async () => {
    const tab = await openWith(undefined, "/blocked");
    await tab.evaluate(() => {
      start({ autosave: true, watch: true }).set("theme", "dark");
      return store.close();
    });
    expect(await tab.evaluate(() => ({ theme: store.value.theme, warnings, errors }))).toEqual({
      theme: "dark",
      warnings: [expect.stringMatching(/Could not be loaded.*localStorage/)],
      errors: [expect.stringMatching(/Could not be saved.*localStorage/)],
    });
  });
});

describe("migrations", () => {
  const startMigrating = () => {
    const migrations = [
      ({ dark, ...rest }) => ({ ...rest, theme: dark ? "dark" : "light" }),
      ({ size, ...rest }) => ({ ...rest, ui: { a: size.points } }),
    ];
    return start({ sources: [storage("app", { migrations })] }).value;
  };

  test("old data is migrated, and the next save keeps a backup", async () => {
    const old = '{"dark":true,"size":{"points":8}}';
    const tab = await openWith(old);
    expect(await tab.evaluate(startMigrating)).toMatchObject({ theme: "dark", ui: { a: 8 } });
    expect(await tab.evaluate(() => ({ ...localStorage }))).toEqual({ app: old });
    await tab.evaluate(() => store.save());
    expect(await tab.evaluate(() => [stored(), localStorage["app:v0"], warnings])).toEqual([
      { $version: 2, theme: "dark", ui: { a: 8 } },
      old,
      [],
    ]);
  });

  test("a first save has the latest version", async () => {
    const tab = await openWith();
    await tab.evaluate(startMigrating);
    await tab.evaluate(() => {
      store.set("beta", true);
      return store.save();
    });
    expect(await tab.evaluate(() => stored())).toEqual({ $version: 2, beta: true });
  });

  test.each([
    ['{"$version":3,"theme":"dark"}', "of version 3"],
    ['{"$version":1,"theme":"dark"}', "The migration from version 1 failed"],
  ])("%s is refused and left alone", async (text, reason) => {
    const tab = await openWith(text);
    expect(await tab.evaluate(startMigrating)).toMatchObject({ theme: "light" });
    expect(await tab.evaluate(() => warnings)).toEqual([expect.stringContaining(reason)]);
    await tab.evaluate(() => store.set("beta", true));
    expect(await tab.evaluate(() => refusal(store.save()))).toContain(reason);
    expect(await tab.evaluate(() => ({ ...localStorage }))).toEqual({ app: text });
  });
});
