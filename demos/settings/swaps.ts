import { effect } from "setpoint";
import { copyOf, find } from "./dom.js";
import { bindRow } from "./rows.js";
import { settings } from "./settings.js";

const { swaps } = settings.entries;

/** Adds the row for one key of the map. Returns a function that removes it. */
function addRow(word: string): () => void {
  const row = find(".row", copyOf("#swap-row"));
  find(".label", row).textContent = word;
  Object.assign(find("input", row), { id: `swap-${word}`, ariaLabel: `Replace ${word} with` });
  find("#swaps").append(row);
  const untie = bindRow(row, swaps.at(word), "Remove");
  return () => {
    untie();
    if (row.contains(document.activeElement)) find("#word").focus();
    row.remove();
  };
}

/** Keeps a row for each key of the map, whichever tab adds or removes it. */
export function startSwaps(): void {
  const rows = new Map<string, () => void>();
  effect(() => {
    for (const [word, remove] of rows) {
      if (Object.hasOwn(swaps.value, word)) continue;
      remove();
      rows.delete(word);
    }
    for (const word of Object.keys(swaps.value)) if (!rows.has(word)) rows.set(word, addRow(word));
  });

  find("#add-swap").addEventListener("submit", () => {
    const input = find<HTMLInputElement>("#word");
    const word = input.value.toLowerCase();
    if (!rows.has(word)) swaps.at(word).set("");
    input.value = "";
    document.getElementById(`swap-${word}`)?.focus();
  });
}
