import { expect, test } from "vitest";
import { eventually, withChromium } from "./chromium.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const site = withSite("sources.ts");

async function openLink(search: string) {
  const tab = await (await newProfile()).open(`${site.url}/${search}`);
  await tab.evaluate(() => {
    const listed = query(["theme", "name", "tags", "ui.a", "keys", "token"]);
    start({ sources: [storage("app"), listed], watch: true });
  });
  return tab;
}

test.each([
  ["?theme=high-contrast&ui.a=7", { theme: "highContrast", ui: { a: 7, b: 2 } }],
  ["?name=007", { name: "007" }],
  ["?name=a+b%26%C3%A9%ZZ", { name: "a b&é%ZZ" }],
  ["?tags=a,b", { tags: ["a", "b"] }],
  ["?tags=a,b&tags=c", { tags: ["a,b", "c"] }],
  ["?theme=light&theme=dark", { theme: "dark" }],
  ['?keys={"a.b":"c"}', { keys: { "a.b": "c" } }],
  ['?beta=true&ui.b=9&ui={"b":9}&utm_source=x', { beta: false, ui: { a: 1, b: 2 } }],
])("%s gives %j", async (search, value) => {
  const tab = await openLink(search);
  expect(await tab.evaluate(() => store.value)).toMatchObject(value);
  expect(await tab.evaluate(() => warnings)).toEqual([]);
});

test.each(["ui.a=12abc", "ui.a=5000", "theme=sepia", "keys={", "token=hunter2"])(
  "?%s is skipped with a warning",
  async (bad) => {
    const tab = await openLink(`?${bad}&name=fine`);
    const { value, reported } = await tab.evaluate(() => ({
      value: store.value,
      reported: warnings,
    }));
    expect(value).toEqual({
      theme: "light",
      name: "fine",
      beta: false,
      tags: [],
      ui: { a: 1, b: 2 },
      keys: {},
    });
    expect(reported).toEqual([expect.stringMatching(`^query: ${bad.split("=")[0]}`)]);
    expect(reported[0]).not.toContain("hunter2");
  },
);

test("paths start at mountAt", async () => {
  const tab = await openLink("?b=8");
  const origin = await tab.evaluate(() =>
    start({ sources: [query(["b"], { mountAt: "ui" })] }).explain("ui.b"),
  );
  expect(origin).toMatchObject({ value: 8, source: "query", key: "b" });
});

test("under watch, it follows the address", async () => {
  const tab = await openLink("?theme=dark");
  const theme = () => tab.evaluate(() => store.value.theme);
  await tab.evaluate(() => history.pushState(null, "", "?theme=highContrast"));
  await eventually(theme).toBe("highContrast");
  await tab.goBack();
  await eventually(theme).toBe("dark");
});

test("a choice that a link shadows is saved, and holds until the page is left", async () => {
  const tab = await openLink("?theme=dark");
  await tab.evaluate(() => {
    store.set("theme", "highContrast");
    return store.save().then(store.reload);
  });
  expect(await tab.evaluate(() => [store.value.theme, stored()])).toEqual([
    "highContrast",
    { theme: "highContrast" },
  ]);
});
