import { batch } from "setpoint";
import { startPreview } from "./preview.js";
import { bindRow } from "./rows.js";
import { settings } from "./settings.js";

const { theme, text, name, highlights } = settings.entries;
const resets = [theme, ...Object.values(text), name, highlights].map(bindRow);

document.querySelector("#reset-all")?.addEventListener("click", () =>
  batch(() => {
    for (const reset of resets) reset();
  }),
);
startPreview();
