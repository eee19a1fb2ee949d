import { createStore, fork, t, table } from "setpoint";
import { storage } from "setpoint/browser";
import { expose } from "../settings.js";

const Settings = table({
  size: t.integer({ default: 14 }),
  keys: t.map(t.string(), { default: {} }),
});

const store = createStore(Settings, { sources: [storage("parts")] });
const form = fork(store);
store.entries.keys.at("quit").set("q");

/** What each page shows, by the id of its element. */
export const shown = {
  part: store.entries.keys.at("save"),
  neighbour: store.entries.keys.at("quit"),
  forked: form.entries.size,
  forkedPart: form.entries.keys.at("save"),
};

export const exposeStores = () => expose({ store, form });
