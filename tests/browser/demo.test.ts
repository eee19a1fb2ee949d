import { fileURLToPath } from "node:url";
import { createServer, type ViteDevServer } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { eventually, withChromium } from "./chromium.js";

const newProfile = withChromium();
let server: ViteDevServer;
let url: string;

beforeAll(async () => {
  const root = fileURLToPath(new URL("../../demos/settings", import.meta.url));
  server = await createServer({
    root,
    logLevel: "warn",
    server: { host: "127.0.0.1", port: 0, watch: null },
  });
  await server.listen();
  url = server.resolvedUrls.local[0];
});
afterAll(() => server?.close());

const part = (tab, path, name) => () => tab.textContent(`[data-path="${path}"] .${name}`);
const preview = (tab, property) => () =>
  tab.$eval("article", (article, property) => getComputedStyle(article)[property], property);
const stored = (tab) => () => tab.evaluate(() => JSON.parse(localStorage.reader ?? "{}"));

const press = (tab, name) => tab.getByRole("button", { name, exact: true }).click();
const words = (tab) => () => tab.locator("#swaps .label").allTextContents();

test("a change shows in a second tab, lasts, and can be reset", async () => {
  const { open } = await newProfile();
  const [tab, other] = [await open(url), await open(url)];
  await tab.getByLabel("Your name", { exact: true }).fill("Ada");
  for (const each of [tab, other]) {
    await eventually(() => each.textContent("#greeting")).toBe("Picked for Ada");
    await eventually(part(each, "name", "mark")).toBe("Yours");
  }
  await tab.reload();
  expect(await tab.inputValue("#name")).toBe("Ada");

  await press(other, "Reset Your name");
  await eventually(() => tab.inputValue("#name")).toBe("");
  await eventually(part(tab, "name", "mark")).toBe("Default");
});

test("a change of the text is previewed and marked, and saved only by Apply", async () => {
  const { open } = await newProfile();
  const [tab, other] = [await open(url), await open(url)];
  await tab.fill("#size", "22");
  expect(await preview(tab, "fontSize")()).toBe("22px");
  expect(await part(tab, "text.size", "mark")()).toBe("Unsaved");
  expect(await tab.textContent("#unsaved")).toBe("1 unsaved change");
  await tab.check("#justify");
  await tab.uncheck("#justify");
  expect(await part(tab, "text.justify", "mark")()).toBe("Default");

  // The draft follows what another tab applies, and keeps its own change.
  await other.getByLabel("Mono").check();
  await press(other, "Apply");
  await eventually(() => tab.getByLabel("Mono").isChecked()).toBe(true);
  expect(await stored(tab)()).toEqual({ text: { font: "mono" } });
  expect(await tab.inputValue("#size")).toBe("22");
  expect(await preview(other, "fontSize")()).toBe("17px");

  await press(tab, "Apply");
  await eventually(stored(tab)).toEqual({ text: { font: "mono", size: 22 } });
  await eventually(preview(other, "fontSize")).toBe("22px");
  expect(await part(tab, "text.size", "mark")()).toBe("Yours");
  expect(await tab.textContent("#unsaved")).not.toContain("unsaved");
});

test("Cancel drops changes, resets and refused text", async () => {
  const tab = await (await newProfile()).open(url);
  await tab.check("#justify");
  await press(tab, "Apply");
  await eventually(stored(tab)).toEqual({ text: { justify: true } });

  await press(tab, "Reset Justify text");
  await tab.getByLabel("Mono").check();
  await tab.fill("#size", "99");
  expect(await preview(tab, "textAlign")()).toBe("start");
  expect(await tab.textContent("#unsaved")).toBe("2 unsaved changes");
  await press(tab, "Cancel");
  expect(await tab.locator("#text .mark").allTextContents()).toEqual([
    "Site",
    "Default",
    "Default",
    "Yours",
  ]);
  expect(await preview(tab, "textAlign")()).toBe("justify");
  expect(await tab.getByLabel("Serif").isChecked()).toBe(true);
  expect(await tab.inputValue("#size")).toBe("17");
  expect(await part(tab, "text.size", "error")()).toBe("");
  expect(await stored(tab)()).toEqual({ text: { justify: true } });
});

test("an error shows beside its field and holds Apply back, and the last good value stays", async () => {
  const tab = await (await newProfile()).open(url);
  await tab.check("#justify");
  await tab.fill("#size", "99");
  expect(await part(tab, "text.size", "error")()).toMatch(/^Expected .*12 to 28.*99/);
  expect(await tab.getAttribute("#size", "aria-invalid")).toBe("true");
  expect(await preview(tab, "fontSize")()).toBe("17px");
  await press(tab, "Apply");
  expect(await tab.textContent("#unsaved")).toBe("1 unsaved change");

  await press(tab, "Reset Text size");
  expect(await tab.inputValue("#size")).toBe("17");
  expect(await part(tab, "text.size", "error")()).toBe("");
});

test("rows of the map are added, edited and removed, from either tab", async () => {
  const { open } = await newProfile();
  const [tab, other] = [await open(url), await open(url)];
  for (const [word, swap] of [
    ["Ships", "Whales"],
    ["constructor", "builder"],
  ]) {
    await tab.fill("#word", word);
    await press(tab, "Add");
    await tab.keyboard.type(swap);
  }
  await eventually(stored(tab)).toEqual({ swaps: { ships: "Whales", constructor: "builder" } });
  await eventually(words(other)).toEqual(["ships", "constructor"]);
  expect(await other.textContent("article")).toContain("Whales went by");

  await tab.fill("#word", "ships");
  await press(tab, "Add");
  expect(await tab.evaluate(() => document.activeElement.value)).toBe("Whales");

  await press(other, "Remove ships");
  expect(await other.evaluate(() => document.activeElement.id)).toBe("word");
  await eventually(words(tab)).toEqual(["constructor"]);
  expect(await tab.textContent("article")).toContain("Ships went by");
  expect(await stored(tab)()).toEqual({ swaps: { constructor: "builder" } });
});

test("marks name each source, and a choice or a reset takes over from a link", async () => {
  const tab = await (await newProfile()).open(`${url}?theme=sepia&highlights=sea`);
  const marks = async () => (await tab.locator(".mark").allTextContents()).slice(0, 4);
  expect(await marks()).toEqual(["Link", "Default", "Link", "Site"]);
  await tab.getByLabel("Dark").check();
  await press(tab, "Reset Highlight");
  await eventually(marks).toEqual(["Yours", "Default", "Default", "Site"]);
  await tab.reload();
  expect(await marks()).toEqual(["Yours", "Default", "Default", "Site"]);

  await tab.fill("#word", "sea");
  await press(tab, "Add");
  await tab.getByLabel("Mono").check();
  await press(tab, "Reset all");
  await eventually(stored(tab)).toEqual({});
  expect(await marks()).toEqual(["Default", "Default", "Default", "Site"]);
  expect(await words(tab)()).toEqual([]);
});

test("markup in a link, a name or a replacement stays text", async () => {
  const tab = await (await newProfile()).open(`${url}?theme=<b>bold</b>`);
  await tab.fill("#name", "<b>Ada</b>");
  await tab.fill("#word", "sea");
  await press(tab, "Add");
  await tab.keyboard.type("<b>lake</b>");
  expect(await tab.textContent("#notices")).toContain("<b>bold</b>");
  expect(await tab.textContent("#greeting")).toBe("Picked for <b>Ada</b>");
  expect(await tab.textContent("article")).toContain("The <b>lake</b> asked");
  expect(await tab.locator("b").count()).toBe(0);
});

test("every setting can be changed and reset by keyboard", async () => {
  const tab = await (await newProfile()).open(url);
  const type = async (keys: string) => {
    for (const key of keys.split(" ")) await tab.keyboard.press(key);
  };
  // Past the two links and "Reset all". Each change adds its reset button to the tab order.
  await type("Tab Tab Tab Tab ArrowRight Tab Tab A d a Tab Tab s e a , Space l a m p");
  await type(
    "Tab Tab ArrowRight Tab Tab ArrowUp Tab Tab ArrowLeft Tab Tab Space Tab Tab Tab Enter",
  );
  await eventually(stored(tab)).toEqual({
    theme: "light",
    text: { font: "mono", size: 18, spacing: 1.5, justify: true },
    name: "Ada",
    highlights: ["sea", "lamp"],
  });
  expect(await tab.locator("article mark").allTextContents()).toEqual(["lamp", "sea"]);

  await type(Array(7).fill("Shift+Tab Shift+Tab Enter").join(" "));
  expect(await tab.evaluate(() => document.activeElement.ariaLabel)).toBe("Reset Theme");
  await press(tab, "Apply");
  await eventually(stored(tab)).toEqual({ text: {} });
});

test("it fits a narrow phone, with the preview in sight", async () => {
  const tab = await (await newProfile({ viewport: { width: 320, height: 640 } })).open(url);
  await tab.fill("#size", "28");
  await tab.fill("#highlights", "a, b, c, d, e, f");
  expect(await part(tab, "highlights", "error")()).toBe("Choose at most 5 words.");
  expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect((await tab.locator(".preview").boundingBox()).y).toBeGreaterThanOrEqual(0);
});
