// Run by each runtime, against the installed package, with --port 81.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { ConfigError, createStore, effect, t, table, values } from "setpoint";
import { args, env, file } from "setpoint/node";

const App = table({
  port: t.port({ default: 80, doc: "Port to listen on." }),
  version: t.string(),
  tags: t.list(t.string()),
  data: t.path({ default: "data" }),
  db: table({ host: t.string(), pool: t.integer(), password: t.secret(t.string()) }),
});

const config = createStore(App, {
  sources: [
    file("app.json5"),
    file("app.yaml"),
    file("app.toml", { writable: true }),
    env({ prefix: "APP", allowSecrets: true, vars: { APP_DB_PASSWORD: "hunter2" } }),
    args(),
  ],
});
assert.deepEqual(
  [config.get("port"), config.get("version"), config.get("tags")],
  [81, "2.50", ["x", "y"]],
);
assert.equal(config.explain("db.pool").line, 3);
assert.match(config.get("data"), /.[/\\]data$/);
assert.equal(`${config.get("db.password")}`, "[secret]");
assert.throws(() => createStore(App, { sources: [values({})] }), ConfigError);

const start = config.get("db.pool");
const seen = [];
effect(() => void seen.push(config.entries.db.pool.value - start));
config.modify((draft) => void draft.db.pool++);
config.modifySilently((draft) => void draft.db.pool++);
assert.deepEqual(seen, [0, 1]);

config.save().then(() => {
  assert.equal(
    readFileSync("app.toml", "utf8"),
    `version = 2.50\n[db]\npool = ${start + 2} # why\n`,
  );
  console.log("ok");
});
