import { expect, test } from "vitest";
import { eventually, withChromium } from "./chromium.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const site = withSite("sources.ts");

async function openTabs(count: number, options: object) {
  const { open } = await newProfile();
  const tabs = [];
  while (tabs.length < count) tabs.push(await open(site.url));
  for (const tab of tabs) await tab.evaluate((options) => void start(options), options);
  return tabs;
}

test("under watch, a tab follows another's change, reset and clearing", async () => {
  const [writer, follower] = await openTabs(2, { watch: true, autosave: true });
  await follower.evaluate(() => {
    window.told = [];
    store.onChange((changes) => told.push(changes.map(({ path, value }) => `${path}=${value}`)));
  });
  const told = () => follower.evaluate(() => window.told);

  await writer.evaluate(() => store.modify((draft) => ({ ...draft, theme: "dark", beta: true })));
  await eventually(told).toHaveLength(1);
  await writer.evaluate(() => store.unset("theme"));
  await eventually(told).toHaveLength(2);
  await writer.evaluate(() => localStorage.clear());
  await eventually(told).toEqual([["theme=dark", "beta=true"], ["theme=light"], ["beta=false"]]);
});

test("a tab follows a setting that it has saved itself before", async () => {
  const tabs = await openTabs(2, { watch: true, autosave: true });
  for (let turn = 10; turn < 16; turn++) {
    await tabs[turn % 2].evaluate((turn) => store.set("ui.a", turn), turn);
    await eventually(() => tabs[1 - (turn % 2)].evaluate(() => store.value.ui.a)).toBe(turn);
  }
});

test("without watch, or after close, a tab changes only on reload", async () => {
  const [writer, unwatched, closed] = await openTabs(3, { autosave: true });
  await closed.evaluate(() => start({ watch: true }).close());
  await writer.evaluate(() => store.set("theme", "dark"));
  for (const tab of [unwatched, closed]) {
    await eventually(() => tab.evaluate(() => stored())).toEqual({ theme: "dark" });
    expect(await tab.evaluate(() => store.value.theme)).toBe("light");
    expect(await tab.evaluate(() => store.reload().then(() => store.value.theme))).toBe("dark");
  }
});

test("a reload during a save does not lose the keys that it brought", async () => {
  const [tab] = await openTabs(1, {});
  const keys = await tab.evaluate(async () => {
    store.set("keys", { mine: "1" });
    const saving = store.save();
    localStorage.app = '{"keys":{"theirs":"2"}}';
    await Promise.all([store.reload(), saving]);
    return [store.value.keys, stored().keys];
  });
  expect(keys).toEqual(Array(2).fill({ mine: "1", theirs: "2" }));
});

/** Passes only if `other` can run while `tab` is stuck, which tabs of one process cannot. */
async function expectSeparateProcesses(tab, other) {
  let answer: unknown;
  await tab.route("**/stuck", async (route) => {
    answer = await other.evaluate(() => "running");
    await route.fulfill({ body: "" });
  });
  await tab.evaluate(() => {
    const request = new XMLHttpRequest();
    request.open("GET", "/stuck", false);
    request.send();
  });
  expect(answer).toBe("running");
}

test.each([
  { count: 2, watch: true },
  { count: 2, watch: false },
  { count: 4, watch: true },
])("$count tabs that save at once lose no key (watch: $watch)", async ({ count, watch }) => {
  const SAVES = 200;
  const tabs = await openTabs(count, { watch });
  await expectSeparateProcesses(tabs[0], tabs[1]);

  const saveMany = async ([id, saves]) => {
    for (let round = 1; round <= saves; round++) {
      store.modify((draft) => {
        draft.keys[`${id}-${round}`] = "x";
        if (id < 2) draft.ui[id ? "b" : "a"] = round;
      });
      await store.save();
      // Tabs take turns by themselves only if each pauses, as a user would.
      await new Promise((next) => setTimeout(next, round % 3));
    }
  };
  await Promise.all(tabs.map((tab, id) => tab.evaluate(saveMany, [id, SAVES])));

  const all = { keys: count * SAVES, ui: { a: SAVES, b: SAVES } };
  const summary = ({ keys, ui }) => ({ keys: Object.keys(keys).length, ui });
  for (const tab of tabs) {
    await eventually(() => tab.evaluate(() => stored()).then(summary)).toEqual(all);
    if (watch) await eventually(() => tab.evaluate(() => store.value).then(summary)).toEqual(all);
    expect(await tab.evaluate(() => [...warnings, ...errors])).toEqual([]);
  }
  // The saves did overlap: one tab's keys are not all ahead of the next one's.
  const writers = await tabs[0].evaluate(() => Object.keys(stored().keys).map((key) => key[0]));
  expect(writers.filter((id, index) => id !== writers[index - 1]).length).toBeGreaterThan(count);
});
