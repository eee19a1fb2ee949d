import { createElement } from "react";
import { renderToString as renderReact } from "react-dom/server";
import { createStore, fork, t, table, values } from "setpoint";
import { query, storage } from "setpoint/browser";
import * as react from "setpoint/react";
import * as vue from "setpoint/vue";
import { describe, expect, test, vi } from "vitest";
import { computed, createSSRApp, effectScope, watch } from "vue";
import { renderToString as renderVue } from "vue/server-renderer";

const Settings = table({
  theme: t.enum(["light", "dark"], { default: "light" }),
  editor: table({ fontSize: t.integer({ default: 14, min: 8 }) }),
  keys: t.map(t.string(), { default: {} }),
});

describe("with no window", () => {
  test("storage and query are empty, and quiet", async () => {
    const report = vi.fn();
    const sources = [storage("app"), query(["theme"])];
    const store = createStore(Settings, {
      sources,
      watch: true,
      onWarning: report,
      onError: report,
    });
    await store.reload();
    await store.close();
    expect(store.value).toEqual({ theme: "light", editor: { fontSize: 14 }, keys: {} });
    expect(report).not.toHaveBeenCalled();
  });

  test("a save is refused, not dropped", async () => {
    const store = createStore(Settings, { sources: [storage("app")] });
    store.set("theme", "dark");
    await expect(store.save()).rejects.toThrow("Could not be saved: there is no Web Storage here");
  });
});

test.each([
  [() => query(["editor.fontSise"]), "Did you mean editor.fontSize?"],
  [() => query(["fontSise"], { mountAt: "editor" }), "Did you mean editor.fontSize?"],
  [() => query(["keys.save"]), "Paths stop at keys"],
  [() => query(["editor"]), '"editor" is a table'],
  [() => query([""]), '"" is a table'],
  [() => query("theme"), 'as in ["theme"]'],
  [() => storage("app", { area: "sesion" }), 'area must be "local" or "session"'],
])("a mistake in a declaration shows on the server too: %#", (source, message) => {
  const create = () => createStore(Settings, { sources: [source()] });
  expect(create).toThrow(TypeError);
  expect(create).toThrow(message);
});

describe.each([
  {
    framework: "React",
    render: (entry) => renderReact(createElement(() => JSON.stringify(react.useEntry(entry)))),
  },
  {
    framework: "Vue",
    render: (entry) =>
      renderVue(
        createSSRApp({
          setup() {
            // biome-ignore lint/correctness/useHookAtTopLevel: this is Vue, not React
            const value = vue.useEntry(entry);
            return () => JSON.stringify(value.value);
          },
        }),
      ),
  },
])("$framework on a server", ({ render }) => {
  test("renders the other sources and overrides, without those of a browser", async () => {
    const inBrowser = { ...values({ editor: { fontSize: 30 } }), clientOnly: true };
    const store = createStore(Settings, {
      sources: [values({ editor: { fontSize: 16 } }), inBrowser],
    });
    expect(await render(store.entries.editor.fontSize)).toBe("16");
    expect(await render(store.entry("editor"))).toBe("{&quot;fontSize&quot;:16}");
    store.set("editor.fontSize", 20);
    expect(await render(store.entries.editor.fontSize)).toBe("20");
  });

  const inBrowser = (data) => ({ ...values(data), clientOnly: true });
  const rendered = async (entry) => JSON.parse((await render(entry)).replaceAll("&quot;", '"'));

  test("renders a part without what a browser gives it", async () => {
    const { keys } = createStore(Settings, {
      sources: [values({ keys: { save: "s" } }), inBrowser({ keys: { save: "w", quit: "q" } })],
    }).entries;
    keys.at("open").set("o");
    expect(await rendered(keys.at("save"))).toBe("s");
    expect(await rendered(keys.at("open"))).toBe("o");
    expect(await rendered(keys)).toEqual({ save: "s", open: "o" });
  });

  test("renders a fork's changes over its parent's, without those of a browser", async () => {
    const store = createStore(Settings, {
      sources: [inBrowser({ editor: { fontSize: 30 }, keys: { quit: "q" } })],
    });
    const form = fork(store);
    const inner = fork(form);
    store.entries.keys.at("save").set("s");
    form.set("theme", "dark");
    inner.entries.keys.at("open").set("o");
    expect(await rendered(inner.entries.theme)).toBe("dark");
    expect(await rendered(inner.entry("editor"))).toEqual({ fontSize: 14 });
    expect(await rendered(inner.entries.keys)).toEqual({ save: "s", open: "o" });
    expect(await rendered(inner.entries.keys.at("open"))).toBe("o");
    expect(await rendered(store.entries.theme)).toBe("light");

    form.stub({ editor: { fontSize: 9 } });
    expect(await rendered(inner.entries.editor.fontSize)).toBe(9);
    inner.unset("editor.fontSize");
    expect(await rendered(inner.entries.editor.fontSize)).toBe(14);
  });

  test("renders a fork's fallback, or the value that its parent was given", async () => {
    const fields = { host: t.string({ default: "a" }), port: t.port({ default: 1 }) };
    const fallbacks = { url: ({ host, port }) => `${host}:${port}` };
    const store = createStore(table({ ...fields, url: t.string() }, { fallbacks }), {
      sources: [inBrowser({ port: 2 })],
    });
    const form = fork(store);
    form.set("host", "b");
    expect(await rendered(form.entries.url)).toBe("b:1");
    store.set("url", "given");
    expect(await rendered(form.entries.url)).toBe("given");
    expect(await rendered(fork(form).entries.url)).toBe("given");
  });

  test("renders the values that a closed fork kept", async () => {
    const store = createStore(Settings);
    const form = fork(store);
    await form.close();
    store.set("theme", "dark");
    expect(await rendered(form.entries.theme)).toBe("light");
  });

  test("leaves no subscription behind", async () => {
    const { theme } = createStore(Settings).entries;
    const subscribe = vi.spyOn(theme, "subscribe");
    expect(await render(theme)).toContain("light");
    expect(subscribe).not.toHaveBeenCalled();
  });
});

describe("Vue's ref", () => {
  test("follows its entry until its scope ends", () => {
    const { fontSize } = createStore(Settings).entries.editor;
    const seen = [];
    const scope = effectScope();
    const size = scope.run(() => vue.useEntry(fontSize));
    const double = computed(() => size.value * 2);
    watch(double, (value) => seen.push(value), { flush: "sync" });
    size.value = 10;
    fontSize.set(11);
    scope.stop();
    fontSize.set(12);
    expect(seen).toEqual([20, 22]);
  });

  test("reads and writes a part of a fork, and follows the parent", () => {
    const store = createStore(Settings);
    const form = fork(store);
    const save = vue.useEntry(form.entries.keys.at("save"));
    const seen = [];
    watch(save, (value) => seen.push(value), { flush: "sync" });
    store.set("keys", { save: "s" });
    store.entries.keys.at("quit").set("q");
    save.value = "w";
    expect(store.value.keys.save).toBe("s");
    form.revert();
    expect(seen).toEqual(["s", "w", "s"]);
  });

  test("refuses an invalid value, as set does", () => {
    const size = vue.useEntry(createStore(Settings).entries.editor.fontSize);
    expect(() => (size.value = 1)).toThrow("editor.fontSize");
    expect(size.value).toBe(14);
  });
});

test("an object stands in for Web Storage, with no window", async () => {
  const items = new Map([["app", '{"size":1}']]);
  const area = {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, text) => items.set(key, text),
  };
  const config = createStore(table({ size: t.integer() }), { sources: [storage("app", { area })] });
  config.entries.size.modify((size) => size + 1);
  await config.save();
  expect([...items]).toEqual([["app", '{"size":2}']]);
});
