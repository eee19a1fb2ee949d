import { createStore, fork, t, table } from "setpoint";
import * as react from "setpoint/react";
import * as vue from "setpoint/vue";
import { expectTypeOf } from "vitest";

const Settings = table({
  theme: t.enum(["light", "dark"], { default: "light" }),
  waits: t.map(t.duration(), { default: {} }),
});
const { theme, waits } = fork(createStore(Settings)).entries;

export function usePartsOfAFork() {
  expectTypeOf(react.useEntry(theme)).toEqualTypeOf<"light" | "dark">();
  expectTypeOf(react.useEntry(waits.at("db"))).toEqualTypeOf<number | undefined>();
  expectTypeOf(vue.useEntry(waits.at("db")).value).toEqualTypeOf<number | undefined>();
  expectTypeOf(react.useEntry(theme.origin).source).toEqualTypeOf<string>();

  // @ts-expect-error: an origin cannot be written
  vue.useEntry(theme.origin);
}
