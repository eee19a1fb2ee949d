import { mount } from "svelte";
import App from "./App.svelte";
import { exposeStores } from "./settings.js";

mount(App, { target: document.getElementById("app") });
exposeStores();
