import { createStore, fork, t, table, values } from "setpoint";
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
  swaps: t.map(t.string({ max: 24 }), { default: {} }),
});

export const settings = createStore(Settings, {
  sources: [
    values({ text: { font: "serif" } }, { name: "site" }),
    storage("reader"),
    query(["theme", "highlights"]),
  ],
  autosave: true,
  watch: true,
  onWarning: ({ message }) => showNotice(`Something was skipped. ${message}`),
  onError(error) {
    showNotice("Your changes could not be saved. They will last until you close this tab.");
    console.error(error);
  },
});

/** The settings as they would be after Apply. The Text section writes here, and the preview reads here. */
export const draft = fork(settings);

/** Takes a setting out of the address, where it would outrank the user's choice at the next visit. */
export function dropFromLink(path: string): void {
  const address = new URL(location.href);
  if (!address.searchParams.has(path)) return;
  address.searchParams.delete(path);
  history.replaceState(null, "", address);
  void settings.reload();
}
