import { createStore, t, table, values } from "setpoint";
import { query, storage } from "setpoint/browser";
import { showNotice } from "./notice.js";

const Settings = table({
  theme: t.enum(["system", "light", "sepia", "dark"], { default: "system" }),
  text: table({
    font: t.enum(["sans", "serif", "mono"], { default: "sans" }),
    size: t.integer({ default: 17, min: 12, max: 28 }),
    spacing: t.number({ default: 1.6, min: 1.2, max: 2.2 }),
    justify: t.boolean({ default: false }),
  }),
  name: t.string({ default: "", max: 24 }),
  highlights: t.list(t.string(), {
    default: [],
    validate: (words) => (words.length > 5 ? "choose at most 5 words" : undefined),
  }),
});

export const settings = createStore(Settings, {
  sources: [
    values({ text: { font: "serif" } }, { name: "site" }),
    storage("reader"),
    query(["theme", "text.font", "text.size"]),
  ],
  autosave: true,
  watch: true,
  onWarning: ({ message }) => showNotice(`Something was skipped. ${message}`),
  onError(error) {
    showNotice("Your changes could not be saved. They will last until you close this tab.");
    console.error(error);
  },
});
