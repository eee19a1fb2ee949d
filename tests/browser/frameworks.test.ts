import { renderToString as renderReact } from "react-dom/server";
import { describe, expect, test } from "vitest";
import { createSSRApp } from "vue";
import { renderToString as renderVue } from "vue/server-renderer";
import { eventually, withChromium } from "./chromium.js";
import { app } from "./pages/react-app.js";
import { App } from "./pages/vue-app.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const sites = {
  React: withSite("react.ts", async () => renderReact(app())),
  Vue: withSite("vue.ts", () => renderVue(createSSRApp(App))),
  Preact: withSite("preact.tsx"),
  Svelte: withSite("svelte.ts"),
};

const shown = async (tab) => ({
  name: await tab.inputValue("#name"),
  size: await tab.textContent("#size"),
  editor: await tab.textContent("#editor"),
});

/** The renders since the last call, once the framework has had a frame for its work. */
const rendersOf = (tab) =>
  tab.evaluate(async () => {
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return takeRenders();
  });

async function openApp(url: string) {
  const { open } = await newProfile();
  const tab = await open(url);
  await tab.waitForSelector("#editor");
  return { tab, open, firstRenders: await rendersOf(tab) };
}

describe.each([
  // Strict mode renders everything twice.
  { framework: "React", forName: { name: 2 }, forSize: { size: 2, editor: 2 } },
  { framework: "Vue", forName: { name: 1 }, forSize: { size: 1, editor: 1 } },
  // An entry straight in JSX updates its text or attribute with no render at all.
  { framework: "Preact", forName: {}, forSize: { editor: 1 } },
  { framework: "Svelte", forName: { name: 1 }, forSize: { size: 1, editor: 1 } },
])("$framework", ({ framework, forName, forSize }) => {
  const site = sites[framework];

  test("a change renders only what reads it, once, and its save nothing", async () => {
    const { tab } = await openApp(site.url);
    await tab.evaluate(() => {
      settings.set("editor.size", 20);
      return settings.save();
    });
    await eventually(() => shown(tab)).toEqual({
      name: "nobody",
      size: "20",
      editor: '{"size":20,"wrap":false}',
    });
    expect(await rendersOf(tab)).toEqual(forSize);
  });

  test("typing writes the entry, and another tab shows it", async () => {
    const { tab, open } = await openApp(site.url);
    const other = await open(site.url);
    await tab.fill("#name", "Ada");
    await eventually(() => other.inputValue("#name")).toBe("Ada");
    expect(await tab.evaluate(() => settings.value.name)).toBe("Ada");
    expect(await rendersOf(tab)).toEqual(forName);
  });

  test("an equal or silent write renders nothing, until notify", async () => {
    const { tab } = await openApp(site.url);
    await tab.evaluate(() => {
      settings.set("name", "nobody");
      settings.setSilently("editor.size", 20);
    });
    expect(await rendersOf(tab)).toEqual({});
    await tab.evaluate(() => settings.notify());
    await eventually(() => tab.textContent("#size")).toBe("20");
    expect(await rendersOf(tab)).toEqual(forSize);
  });
});

describe.each([
  { framework: "React", pass: 2 },
  { framework: "Vue", pass: 1 },
])("$framework with server rendering", ({ framework, pass }) => {
  const site = sites[framework];

  test("hydrates with no mismatch, then shows storage and query", async () => {
    const { tab } = await openApp(site.url);
    await tab.evaluate(() => localStorage.setItem("app", '{"editor":{"wrap":true}}'));
    const response = await tab.goto(`${site.url}/rendered?editor.size=30`);
    expect(await response.text()).toContain('<p id="size">14</p>');
    await eventually(() => shown(tab)).toEqual({
      name: "nobody",
      size: "30",
      editor: '{"size":30,"wrap":true}',
    });
    expect(await rendersOf(tab)).toEqual({ name: pass, size: 2 * pass, editor: 2 * pass });
  });

  test("hydration renders once where nothing is stored", async () => {
    const { tab } = await openApp(site.url);
    await tab.goto(`${site.url}/rendered`);
    await tab.waitForFunction(() => renders.editor);
    expect(await rendersOf(tab)).toEqual({ name: pass, size: pass, editor: pass });
  });

  test("without hydration, the first render has the browser's values", async () => {
    const { tab, firstRenders } = await openApp(`${site.url}/?editor.size=30`);
    expect(await tab.textContent("#size")).toBe("30");
    expect(firstRenders).toEqual({ name: pass, size: pass, editor: pass });
  });
});

test("a React component follows the entry that it was last given", async () => {
  const { tab } = await openApp(sites.React.url);
  await tab.evaluate(() => show(settings.entries.name));
  await eventually(() => tab.textContent("#size")).toBe('"nobody"');
  await rendersOf(tab);
  await tab.evaluate(() => settings.set("editor.size", 20));
  await eventually(() => rendersOf(tab)).toEqual({ editor: 2 });
  await tab.evaluate(() => settings.set("name", "Ada"));
  await eventually(() => tab.textContent("#size")).toBe('"Ada"');
});

test("Preact takes a derived signal in JSX too", async () => {
  const { tab } = await openApp(sites.Preact.url);
  await tab.evaluate(() => settings.set("editor.size", 20));
  await eventually(() => tab.textContent("#double")).toBe("40");
});
