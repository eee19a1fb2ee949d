// Prints the issues of a round of mistakes as JSON, so that two builds can be compared.
import { createStore, env, t, table, text, values } from "setpoint";
import { storage } from "setpoint/browser";
import { json } from "setpoint/formats";

const refuse = (text) => {
  throw new Error(`${text} is taken. Pick another`);
};

const App = table({
  host: t.string(),
  timeout: t.duration({ default: "1s" }),
  theme: t.enum(["light", "dark"], { default: "light" }),
  name: t.string({ default: "", validate: (name) => (name ? "Too plain. Try again." : undefined) }),
  nick: t.optional(t.custom({ parse: refuse })),
  level: t.oneOf([false, t.custom({ parse: refuse })], { default: false }),
  token: t.optional(t.secret(t.string())),
  tags: t.list(t.string(), { default: [] }),
});

const area = { getItem: () => null, setItem() {} };
const sources = [
  values({ host: "a" }),
  storage("app", { area }),
  env({ prefix: "APP", vars: { APP_TAGS: "a,b" } }),
];

/** Runs one mistake on a new store, and then saves. */
async function issuesOf(mistake) {
  const config = createStore(App, { sources });
  try {
    mistake(config);
    await config.save();
  } catch ({ issues, message }) {
    return issues ?? { message };
  }
  return [];
}

const mistakes = [
  () => createStore(App),
  () => createStore(App, { sources: [values({ host: "a", thme: "dark" })] }),
  (config) => config.set("timeout", "5"),
  (config) => config.set("theme", "drak"),
  (config) => config.set("token", "hunter2"),
  (config) => config.entries.tags.at(0).set("c"),
  (config) => config.set("name", "x"),
  (config) => config.entries.nick.setText("x"),
  (config) => config.entries.level.setText("x"),
  () => storage("app", { area, allowSecrets: "false" }),
  () => text("{}", json, { maxBytes: "1 kB" }),
];

Promise.all(mistakes.map(issuesOf)).then((found) => console.log(JSON.stringify(found.flat())));
