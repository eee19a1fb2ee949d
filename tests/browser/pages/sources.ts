import * as setpoint from "setpoint";
import * as browser from "setpoint/browser";

const { createStore, t, table } = setpoint;

const Settings = table({
  theme: t.enum(["light", "dark", "highContrast"], { default: "light" }),
  name: t.string({ default: "" }),
  beta: t.boolean({ default: false }),
  tags: t.list(t.string(), { default: [] }),
  ui: table({ a: t.integer({ default: 1, max: 1000 }), b: t.integer({ default: 2 }) }),
  keys: t.map(t.string(), { default: {} }),
  extra: t.optional(t.unknown()),
  token: t.optional(t.secret(t.string())),
});

const warnings: string[] = [];
const errors: string[] = [];

/** Makes the page's `store`, and collects what it reports. */
function start(options = {}, declared = Settings) {
  const store = createStore(declared, {
    sources: [browser.storage("app")],
    onWarning: ({ source, message }) => warnings.push(`${source}: ${message}`),
    onError: ({ message }) => errors.push(message),
    ...options,
  });
  Object.assign(globalThis, { store });
  return store;
}

const stored = () => JSON.parse(localStorage.getItem("app") ?? "null");
const refusal = (saving: Promise<void>) => saving.then(() => "saved", String);

Object.assign(globalThis, setpoint, browser, { start, stored, refusal, warnings, errors });
