import { createElement as h, StrictMode } from "react";
import { useEntry } from "setpoint/react";
import { counted, settings } from "./settings.js";

const { name, editor } = settings.entries;

function Name() {
  const value = counted("name", useEntry(name));
  return h("input", { id: "name", value, onChange: (event) => name.set(event.target.value) });
}

function Shown({ id, entry }) {
  return h("p", { id }, JSON.stringify(counted(id, useEntry(entry))));
}

export const app = (shown = editor.size) =>
  h(
    StrictMode,
    null,
    h(Name),
    h(Shown, { id: "size", entry: shown }),
    h(Shown, { id: "editor", entry: settings.entry("editor") }),
  );
