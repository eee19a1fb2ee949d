import { createRoot, hydrateRoot } from "react-dom/client";
import { app } from "./react-app.js";
import { expose } from "./settings.js";

const element = document.getElementById("app");
const hydrating = element.hasChildNodes();
const root = hydrating ? hydrateRoot(element, app()) : createRoot(element);
if (!hydrating) root.render(app());

expose({ show: (entry) => root.render(app(entry)) });
