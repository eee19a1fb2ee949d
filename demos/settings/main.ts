import { batch, type Entry, effect } from "setpoint";
import { find } from "./dom.js";
import { startPreview } from "./preview.js";
import { bindRow } from "./rows.js";
import { draft, dropFromLink, settings } from "./settings.js";
import { startSwaps } from "./swaps.js";

// A row of the store is saved as you go, and a row of the fork waits for Apply.
const { theme, name, highlights, swaps } = settings.entries;
const { text } = draft.entries;
const rows: Entry[] = [theme, name, highlights, ...Object.values(text)];
for (const entry of rows) bindRow(find(`[data-path="${entry.path}"]`), entry);

const form = find("#text");
form.addEventListener("submit", draft.apply);
form.addEventListener("reset", () => draft.revert());
// A control that is moved back to where it was follows the store again.
form.addEventListener("input", () => {
  const { unsaved } = draft.saveStatus.value;
  for (const entry of Object.values(text)) if (!unsaved.includes(entry.path)) entry.revert();
});
effect(() => {
  const { length } = draft.saveStatus.value.unsaved;
  form.classList.toggle("changed", length > 0);
  find("#unsaved").textContent = length
    ? `${length} unsaved ${length > 1 ? "changes" : "change"}`
    : "Try a change, then apply it.";
});

find("#reset-all").addEventListener("click", () => {
  batch(() => {
    for (const entry of [theme, name, highlights, swaps, settings.entry("text")]) {
      entry.unset();
      dropFromLink(entry.path);
    }
  });
  for (const each of document.forms) each.reset();
});

// The entries say what the inputs show, so the browser neither sends nor clears a form.
for (const type of ["submit", "reset"]) addEventListener(type, (event) => event.preventDefault());

startSwaps();
startPreview();
