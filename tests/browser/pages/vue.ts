import { createApp, createSSRApp } from "vue";
import { expose } from "./settings.js";
import { App } from "./vue-app.js";

const element = document.getElementById("app");
(element.hasChildNodes() ? createSSRApp : createApp)(App).mount(element);
expose();
