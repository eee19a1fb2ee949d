import { describe, expect, test } from "vitest";
import { eventually, withChromium } from "./chromium.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const site = withSite("sources.ts");
const open = async (path = "") => (await newProfile()).open(site.url + path);

async function openWorker() {
  const tab = await open();
  const started = tab.waitForEvent("worker");
  await tab.evaluate(() => void Object.assign(window, { worker: new Worker("/page.js") }));
  const worker = await started;
  await eventually(() => worker.evaluate(() => typeof start)).toBe("function");
  return worker;
}

describe("storage", () => {
  test.each([
    ["a sandboxed page", () => open("/blocked")],
    ["a worker", openWorker],
  ])("saves to an area of its own in %s", async (_, place) => {
    const outcome = await (await place()).evaluate(async () => {
      const items = new Map([["app", '{"beta":true}']]);
      const area = { getItem: (key) => items.get(key) ?? null, setItem: items.set.bind(items) };
      start({ sources: [storage("app", { area })], watch: true }).set("theme", "dark");
      return [await refusal(store.save()), JSON.parse(items.get("app")), warnings];
    });
    expect(outcome).toEqual(["saved", { beta: true, theme: "dark" }, []]);
  });

  test("says that a worker needs an area", async () => {
    const outcome = await (await openWorker()).evaluate(() => {
      start().set("theme", "dark");
      return refusal(store.save());
    });
    expect(outcome).toContain("there is no Web Storage here. Pass an area");
  });

  test("tabs take turns at a key that starts with a hyphen", async () => {
    const profile = await newProfile();
    const tabs = [await profile.open(site.url), await profile.open(site.url)];
    const save = async (name) => {
      start({ sources: [storage("-app")] });
      for (let round = 0; round < 10; round++) {
        store.set("keys", { ...store.value.keys, [name + round]: "x" });
        await store.save();
      }
      return (await navigator.locks.query()).held.length;
    };
    const held = await Promise.all(tabs.map((tab, index) => tab.evaluate(save, "ab"[index])));
    expect(held).not.toContain(0);
    const saved = () => Object.keys(JSON.parse(localStorage.getItem("-app")).keys).length;
    await eventually(() => tabs[0].evaluate(saved)).toBe(20);
  });

  test("saves where locks are refused", async () => {
    const outcome = await (await open()).evaluate(async () => {
      navigator.locks.request = () => Promise.reject(new DOMException("Denied", "SecurityError"));
      start().set("theme", "dark");
      return [await refusal(store.save()), stored()];
    });
    expect(outcome).toEqual(["saved", { theme: "dark" }]);
  });
});

test.each([
  ["is disabled", "/blocked", () => {}],
  [
    "is an element's id",
    "/",
    () => {
      delete window.navigation;
      document.body.innerHTML = '<nav id="navigation"></nav>';
    },
  ],
  ["is a variable of the page", "/", () => void Object.assign(window, { navigation: ["home"] })],
])("query follows the back button where navigation %s", async (_, path, prepare) => {
  const tab = await open(`${path}?theme=dark`);
  await tab.evaluate(prepare);
  await tab.evaluate(() => {
    history.pushState(null, "", "?theme=light");
    start({ sources: [query(["theme"])], watch: true });
    history.back();
  });
  await eventually(() => tab.evaluate(() => store.value.theme)).toBe("dark");
});
