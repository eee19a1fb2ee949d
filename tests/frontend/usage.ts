import { createStore, loadStore, t, table } from "setpoint";
import { query, storage } from "setpoint/browser";
import * as react from "setpoint/react";
import * as vue from "setpoint/vue";
import { expectTypeOf } from "vitest";
import type { Ref } from "vue";

const Settings = table({
  theme: t.enum(["light", "dark"], { default: "light" }),
  editor: table({ delay: t.duration({ default: "1s" }) }),
});
const migrations = [(old: { dark?: boolean }) => ({ theme: old.dark ? "dark" : "light" })];
const store = createStore(Settings, {
  sources: [storage("app", { area: "session", migrations }), query(["theme"] as const)],
});
const { theme, editor } = store.entries;

/** The methods as version 2 of React Native's AsyncStorage has them. Version 3 has no callbacks. */
declare const asyncStorage: {
  getItem: (key: string, callback?: (error?: Error | null) => void) => Promise<string | null>;
  setItem: (key: string, value: string, callback?: (error?: Error | null) => void) => Promise<void>;
};

export async function loadFromAreas() {
  const loaded = await loadStore(Settings, { sources: [storage("app", { area: asyncStorage })] });
  expectTypeOf(loaded.value.theme).toEqualTypeOf<"light" | "dark">();
  storage("app", { area: localStorage });
  // @ts-expect-error: an item is text
  storage("app", { area: { ...asyncStorage, getItem: async () => ({ value: "{}" }) } });
}

export function useEverything() {
  expectTypeOf(react.useEntry(theme)).toEqualTypeOf<"light" | "dark">();
  expectTypeOf(react.useEntry(editor.delay)).toEqualTypeOf<number>();
  expectTypeOf(react.useEntry(store.entry("editor")).delay).toEqualTypeOf<number>();
  expectTypeOf(vue.useEntry(theme)).toEqualTypeOf<Ref<"light" | "dark">>();
  expectTypeOf(vue.useEntry(editor.delay).value).toEqualTypeOf<number>();

  // @ts-expect-error: not one of the choices
  vue.useEntry(theme).value = "sepia";
  // @ts-expect-error: a table of entries is no entry
  react.useEntry(editor);
  // @ts-expect-error: a derived signal cannot be written
  vue.useEntry(store.derive(() => 1));
  // @ts-expect-error: there is no such area
  storage("app", { area: "cookies" });
}
