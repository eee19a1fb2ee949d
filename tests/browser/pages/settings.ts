import { createStore, t, table } from "setpoint";
import { query, storage } from "setpoint/browser";

const Settings = table({
  name: t.string({ default: "nobody", max: 10 }),
  editor: table({ size: t.integer({ default: 14 }), wrap: t.boolean({ default: false }) }),
});

export const settings = createStore(Settings, {
  sources: [storage("app"), query(["editor.size"])],
  autosave: true,
  watch: true,
});

/** How often each part of the page has rendered. */
export const renders: Record<string, number> = {};

export function counted<Value>(part: string, value: Value) {
  renders[part] = (renders[part] ?? 0) + 1;
  return value;
}

/** Puts the store, and a way to take the counts, where a test can reach them. */
export function expose(more = {}) {
  const takeRenders = () => {
    const taken = { ...renders };
    for (const part in renders) delete renders[part];
    return taken;
  };
  Object.assign(window, { settings, renders, takeRenders }, more);
}
