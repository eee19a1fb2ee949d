/** @jsxImportSource preact */
import "@preact/signals";
import { render } from "preact";
import { counted } from "../settings.js";
import { exposeStores, shown } from "./settings.js";

const Shown = ({ id }) => <p id={id}>{counted(id, shown[id])}</p>;

render(
  Object.keys(shown).map((id) => <Shown id={id} key={id} />),
  document.getElementById("app"),
);
exposeStores();
