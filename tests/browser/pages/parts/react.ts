import { createRoot, hydrateRoot } from "react-dom/client";
import { app } from "./react-app.js";
import { exposeStores } from "./settings.js";

const element = document.getElementById("app");
if (element.hasChildNodes()) hydrateRoot(element, app);
else createRoot(element).render(app);
exposeStores();
