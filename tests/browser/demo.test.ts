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

test("a change shows in the preview and in a second tab, lasts, and can be reset", async () => {
  const { open } = await newProfile();
  const [tab, other] = [await open(url), await open(url)];
  await tab.getByLabel("Text size", { exact: true }).fill("22");
  for (const each of [tab, other]) {
    await eventually(preview(each, "fontSize")).toBe("22px");
    await eventually(part(each, "text.size", "mark")).toBe("Yours");
  }
  await tab.reload();
  expect(await tab.inputValue("#size")).toBe("22");

  await other.getByRole("button", { name: "Reset Text size" }).click();
  await eventually(() => tab.inputValue("#size")).toBe("17");
  await eventually(part(tab, "text.size", "mark")).toBe("Default");
});

test("an error shows beside its field, and the last good value stays", async () => {
  const tab = await (await newProfile()).open(url);
  await tab.fill("#size", "99");
  expect(await part(tab, "text.size", "error")()).toMatch(/^Expected .*12 to 28.*99/);
  expect(await tab.getAttribute("#size", "aria-invalid")).toBe("true");
  expect(await preview(tab, "fontSize")()).toBe("17px");

  await tab.getByRole("button", { name: "Reset Text size" }).click();
  expect([await tab.inputValue("#size"), await part(tab, "text.size", "error")()]).toEqual([
    "17",
    "",
  ]);
});

test("marks name each source, and a choice or a reset takes over from a link", async () => {
  const tab = await (await newProfile()).open(`${url}?theme=sepia&text.size=21`);
  const marks = () =>
    tab
      .locator(".mark")
      .allTextContents()
      .then((all) => all.slice(0, 4));
  expect(await marks()).toEqual(["Link", "Site", "Link", "Default"]);
  await tab.getByLabel("Dark").check();
  await tab.getByRole("button", { name: "Reset Text size" }).click();
  await eventually(marks).toEqual(["Yours", "Site", "Default", "Default"]);
  await tab.reload();
  expect(await marks()).toEqual(["Yours", "Site", "Default", "Default"]);

  await tab.getByRole("button", { name: "Reset all" }).click();
  await eventually(stored(tab)).toEqual({});
  expect(await marks()).toEqual(["Default", "Site", "Default", "Default"]);
});

test("markup in a link or a name stays text", async () => {
  const tab = await (await newProfile()).open(`${url}?theme=<b>bold</b>`);
  await tab.fill("#name", "<b>Ada</b>");
  expect(await tab.textContent("#notices")).toContain("<b>bold</b>");
  expect(await tab.textContent("#greeting")).toBe("Picked for <b>Ada</b>");
  expect(await tab.locator("b").count()).toBe(0);
});

test("every setting can be changed and reset by keyboard", async () => {
  const tab = await (await newProfile()).open(url);
  const press = async (keys: string) => {
    for (const key of keys.split(" ")) await tab.keyboard.press(key);
  };
  // Past the two links and "Reset all". Each change adds its reset button to the tab order.
  await press("Tab Tab Tab Tab ArrowRight Tab Tab ArrowRight Tab Tab ArrowUp Tab Tab ArrowLeft");
  await press("Tab Tab Space Tab Tab A d a Tab Tab s e a , Space l a m p");
  await eventually(stored(tab)).toEqual({
    theme: "light",
    text: { font: "mono", size: 18, spacing: 1.5, justify: true },
    name: "Ada",
    highlights: ["sea", "lamp"],
  });
  expect(await tab.locator("article mark").allTextContents()).toEqual(["lamp", "sea"]);

  await press(`Tab Enter${" Shift+Tab Shift+Tab Enter".repeat(6)}`);
  await eventually(stored(tab)).toEqual({ text: {} });
  expect(await tab.evaluate(() => document.activeElement.ariaLabel)).toBe("Reset Theme");
});

test("it fits a narrow phone, with the preview in sight", async () => {
  const tab = await (await newProfile({ viewport: { width: 320, height: 640 } })).open(url);
  await tab.fill("#size", "28");
  await tab.fill("#highlights", "a, b, c, d, e, f");
  expect(await part(tab, "highlights", "error")()).toBe("Choose at most 5 words.");
  expect(await tab.evaluate(() => document.documentElement.scrollWidth)).toBe(320);
  expect((await tab.locator(".preview").boundingBox()).y).toBeGreaterThanOrEqual(0);
});
