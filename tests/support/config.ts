import { ConfigError, createStore, effect, env, table, text } from "setpoint";
import { toml } from "setpoint/formats";
import { expect, vi } from "vitest";

/** The ConfigError that a function throws. */
export function failure(run) {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(ConfigError);
    return error;
  }
  throw new Error("Expected a ConfigError, but nothing was thrown.");
}

/** The messages of the issues that a function throws. */
export const messages = (run) => failure(run).issues.map(({ message }) => message);

/** A TOML document as a source named app.toml. */
export const doc = (content, options) => text(content, toml, { name: "app.toml", ...options });

/** Variables with the prefix APP. */
export const vars = (values, options) => env({ prefix: "APP", vars: values, ...options });

/** A store of one field, named x. */
export const storeOf = (field, ...sources) =>
  createStore(table({ x: field }), { sources, onWarning() {} });

/** The value of one field, named x. */
export const load = (field, ...sources) => storeOf(field, ...sources).value.x;

/** A store, with the warnings of its load. */
export function withWarnings(declared, options) {
  const warnings = [];
  const config = createStore(declared, { ...options, onWarning: (issue) => warnings.push(issue) });
  return { config, warnings };
}

/** A spy that an effect calls with a signal's value each time after its first run. */
export function follow(signal) {
  const spy = vi.fn();
  effect(() => void spy(signal.value));
  spy.mockClear();
  return spy;
}

/** A user's own writable source, which keeps its data in memory and records each save. */
export function memory(data = {}, options = {}) {
  const source = {
    name: "memory",
    data,
    saves: [],
    load: () => structuredClone(source.data),
    watch(changed) {
      source.changed = changed;
      return () => delete source.changed;
    },
    async save(edits) {
      await source.beforeSave?.();
      source.saves.push(edits);
      for (const { path, value } of edits) {
        let parent = source.data;
        for (const key of path.slice(0, -1)) {
          parent[key] ??= {};
          parent = parent[key];
        }
        if (value === undefined) delete parent[path.at(-1)];
        else parent[path.at(-1)] = value;
      }
    },
    ...options,
  };
  return source;
}

/** A promise with its resolver, to hold a load or save at a chosen point. */
export function gate() {
  let open;
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return { open, opened };
}
