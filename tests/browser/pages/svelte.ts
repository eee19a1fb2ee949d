import { mount } from "svelte";
import App from "./App.svelte";
import { expose } from "./settings.js";

mount(App, { target: document.getElementById("app") });
expose();
