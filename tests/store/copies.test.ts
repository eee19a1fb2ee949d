import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { createStore, t, table } from "setpoint";
import { expect, test } from "vitest";
import { checkout, start, tempFolder } from "../support/files.js";

/** Runs a module in which `a` and `b` are two copies of the package, each with its own dependencies. */
function withTwoCopies(code) {
  const folder = tempFolder();
  for (const copy of ["a", "b"]) {
    cpSync(join(checkout, "dist"), folder.path(`${copy}/dist`), { recursive: true });
    cpSync(join(checkout, "package.json"), folder.path(`${copy}/package.json`));
    mkdirSync(folder.path(`${copy}/node_modules`));
    for (const name of ["@preact/signals-core", "immer", "smol-toml"]) {
      const [from, to] = [checkout, folder.path(copy)].map((root) =>
        join(root, "node_modules", name),
      );
      if (name === "smol-toml") symlinkSync(from, to);
      else cpSync(from, to, { recursive: true });
    }
    folder.write(`${copy}/all.js`, 'export * from "setpoint"; export * from "setpoint/node";');
  }
  const head = 'import assert from "node:assert/strict"; import * as a from "./a/all.js";';
  folder.write(
    "main.mjs",
    `${head}\nconst second = () => import("./b/all.js");\n${code}\nconsole.log("done");`,
  );
  return expect(start(process.execPath, ["main.mjs"], { cwd: folder.root }).result()).resolves.toBe(
    "done",
  );
}

test("the effects of a copy that is loaded later follow a store", () =>
  withTwoCopies(`
    const source = { name: "own", n: 1, load: () => ({ n: source.n }), save() {} };
    const config = a.createStore(a.table({ n: a.t.integer(), m: a.t.integer({ default: 0 }) }), { sources: [source] });
    const { n } = config.entries;
    const double = config.derive(() => n.value * 2);
    const b = await second();
    assert.notEqual(a.effect, b.effect);

    const seen = { n: [], double: [], unsaved: [], failed: [], told: [] };
    b.effect(() => void seen.n.push(n.value));
    b.effect(() => void seen.double.push(double.value));
    b.effect(() => void seen.unsaved.push(config.saveStatus.value.unsaved.length));
    b.effect(() => void seen.failed.push(!!config.status.value.error));
    n.onChange((value) => void seen.told.push(value));
    n.set(2);
    b.batch(() => { n.set(3); n.set(4); });
    n.setSilently(5);
    source.n = "x";
    await config.reload().catch((error) => assert(error instanceof b.ConfigError));
    assert.deepEqual(seen, {
      n: [1, 2, 4], double: [2, 4, 8], unsaved: [0, 1], failed: [false, true], told: [2, 4],
    });

    // One copy's effect does not take on what another's reads while it writes.
    let runs = 0;
    a.effect(() => void (config.get("m"), n.value));
    b.effect(() => { config.set("m", 1); runs++; });
    n.set(6);
    assert.equal(runs, 1);`));

test("copies share tables, secrets, sources and errors", () =>
  withTwoCopies(`
    const b = await second();
    const tags = b.t.custom({ from: b.t.list(b.t.string()), parse: (x) => new Set(x), default: new Set() });
    const Db = b.table({ token: b.t.secret(b.t.string()), wait: b.t.duration({ default: "1s" }), tags });
    const sources = [b.file("app.toml", { writable: true, allowSecrets: true }), a.values({ db: { token: "x" } }, { allowSecrets: true })];
    const config = a.createStore(a.table({ db: Db }), { sources });
    config.modify((draft) => { draft.db.token = new a.Secret("y"); draft.db.tags.add("t"); });
    assert.deepEqual([...config.value.db.tags], ["t"]);
    config.revert("db.tags");
    config.set("db.token", new b.Secret("z"));
    assert(config.value.db.token instanceof a.Secret);
    await config.save();
    assert.match((await import("node:fs")).readFileSync("app.toml", "utf8"), /token = "z"/);
    assert.throws(() => config.set("db.wait", "1 year"), (error) => error instanceof b.ConfigError && /use days/.test(error.message));

    class Own extends b.ConfigError {}
    assert.deepEqual([new Own([]) instanceof a.ConfigError, new b.ConfigError([]) instanceof Own], [true, false]);`));

test("copies know each other by the package's version", () => {
  const { version } = createRequire(import.meta.url)("../../package.json");
  expect(readFileSync(join(checkout, "lib/issues/copies.ts"), "utf8")).toContain(
    `"setpoint@${version}"`,
  );
});

test("a Date of another realm is a date", () => {
  const config = createStore(table({ at: t.optional(t.date()) }));
  config.set("at", runInNewContext("new Date(5000)"));
  expect(config.value.at).toEqual(new Date(5000));
});
