// The typical page whose bundle is measured.
import { createStore, effect, t, table } from "setpoint";
import { storage } from "setpoint/browser";

const Settings = table({
  theme: t.enum(["system", "light", "dark"], { default: "system" }),
  fontSize: t.integer({ default: 16, min: 10, max: 32 }),
  reduceMotion: t.boolean({ default: false }),
  name: t.string({ default: "" }),
  pinned: t.list(t.string(), { default: [] }),
});

const settings = createStore(Settings, { sources: [storage("settings")], autosave: true });

effect(() => {
  document.documentElement.dataset.theme = settings.entries.theme.value;
});
