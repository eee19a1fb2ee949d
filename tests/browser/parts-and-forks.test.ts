import { renderToString as renderReact } from "react-dom/server";
import { expect, test } from "vitest";
import { createSSRApp } from "vue";
import { renderToString as renderVue } from "vue/server-renderer";
import { eventually, withChromium } from "./chromium.js";
import { app } from "./pages/parts/react-app.js";
import { App } from "./pages/parts/vue-app.js";
import { withSite } from "./site.js";

const newProfile = withChromium();
const sites = {
  React: withSite("parts/react.ts", async () => renderReact(app)),
  Vue: withSite("parts/vue.ts", () => renderVue(createSSRApp(App))),
  Preact: withSite("parts/preact.tsx"),
  Svelte: withSite("parts/svelte.ts"),
};

/** The store's part and its neighbour, then the fork's entry and its part. */
const shown = (tab) => () => tab.locator("p").allTextContents();

test.each(Object.keys(sites))("%s renders only the part or fork that changes", async (name) => {
  const tab = await (await newProfile()).open(sites[name].url);
  await eventually(shown(tab)).toEqual(["", "q", "14", ""]);
  await tab.evaluate(() => takeRenders());

  for (const [write, texts, renders] of [
    [() => store.entries.keys.at("save").set("s"), ["s", "q", "14", "s"], ["part", "forkedPart"]],
    [() => form.entries.keys.at("save").set("w"), ["s", "q", "14", "w"], ["forkedPart"]],
    [() => store.set("size", 15), ["s", "q", "15", "w"], ["forked"]],
    [() => form.apply(), ["w", "q", "15", "w"], ["part"]],
    [() => form.set("size", 20), ["w", "q", "20", "w"], ["forked"]],
    [() => form.revert(), ["w", "q", "15", "w"], ["forked"]],
    [() => store.entries.keys.at("quit").set(undefined), ["w", "", "15", "w"], ["neighbour"]],
  ]) {
    await tab.evaluate(write);
    await eventually(shown(tab)).toEqual(texts);
    // A signal straight in Preact's JSX updates its text with no render at all.
    const expected = name === "Preact" ? [] : renders.map((id) => [id, 1]);
    expect(await tab.evaluate(() => takeRenders())).toEqual(Object.fromEntries(expected));
  }
});

test.each(["React", "Vue"])("%s hydrates with no mismatch, then shows storage", async (name) => {
  const { url } = sites[name];
  const tab = await (await newProfile()).open(url);
  await tab.evaluate(() => localStorage.setItem("parts", '{"size":30,"keys":{"save":"s"}}'));
  const response = await tab.goto(`${url}/rendered`);
  expect(await response.text()).toContain('<p id="forked">14</p>');
  await eventually(shown(tab)).toEqual(["s", "q", "30", "s"]);
  const renders = await tab.evaluate(() => takeRenders());
  expect(renders).toEqual({ part: 2, neighbour: 1, forked: 2, forkedPart: 2 });
});
