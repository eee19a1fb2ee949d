import { createElement as h } from "react";
import { useEntry } from "setpoint/react";
import { counted } from "../settings.js";
import { shown } from "./settings.js";

const Shown = ({ id }) => h("p", { id }, counted(id, useEntry(shown[id])));

export const app = Object.keys(shown).map((id) => h(Shown, { id, key: id }));
