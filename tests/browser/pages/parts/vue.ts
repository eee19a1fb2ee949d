import { createApp, createSSRApp } from "vue";
import { exposeStores } from "./settings.js";
import { App } from "./vue-app.js";

const element = document.getElementById("app");
(element.hasChildNodes() ? createSSRApp : createApp)(App).mount(element);
exposeStores();
