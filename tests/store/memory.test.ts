import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { createStore, effect, fork, t, table } from "setpoint";
import { file } from "setpoint/node";
import { describe, expect, it, vi } from "vitest";
import { memory } from "../support/config.js";
import { tempFolder } from "../support/files.js";

setFlagsFromString("--expose-gc");
const collect = runInNewContext("gc");

const App = table({
  db: table({ pool: t.integer({ default: 1 }), hosts: t.list(t.string(), { default: ["a"] }) }),
});

/** A WeakRef holds its target until the present job ends, so each try starts a new one. */
async function isAlive(ref) {
  await new Promise(setImmediate);
  collect();
  return ref.deref() !== undefined;
}

const collected = (ref) =>
  vi.waitFor(async () => expect(await isAlive(ref)).toBe(false), { timeout: 10_000 });

describe.each([
  ["an entry's receiver", (config, run) => config.entries.db.pool.onChange(run)],
  ["a table's receiver", (config, run) => config.entry("db").onChange(run)],
  ["the store's receiver", (config, run) => config.onChange(run)],
  ["an effect on an entry", (config, run) => effect(() => run(config.get("db.pool")))],
  ["an effect on the store", (config, run) => effect(() => run(config.value))],
  [
    "a derived signal",
    (config, run) => config.derive(() => run(config.get("db.pool"))).subscribe(() => {}),
  ],
])("%s", (_, subscribe) => {
  it("is kept until it is disposed, and then collected while the store lives on", async () => {
    const config = createStore(App);
    let calls = 0;
    const disposers = [];
    const ref = (() => {
      const run = () => void calls++;
      disposers.push(subscribe(config, run));
      return new WeakRef(run);
    })();
    expect(await isAlive(ref)).toBe(true);

    calls = 0;
    config.set("db.pool", 2);
    expect(calls).toBe(1);
    config.setSilently("db.pool", 3);
    disposers.pop()();
    await collected(ref);
    expect(config.get("db.pool")).toBe(3);
  });
});

describe("a store", () => {
  /** Uses a store in every way. The options and a value are what its inner state refers to. */
  async function use(given) {
    const options = { ...given };
    const config = createStore(App, options);
    config.onChange(() => config.value);
    effect(() => void config.value);
    const derived = config.derive(() => config.get("db.pool"));
    config.modify(({ db }) => void db.hosts.push(`host${derived.value}`));
    config.stub({ db: { pool: 7 } });
    if (options.sources) await config.save();
    await config.reload();
    const parts = [config, options, config.entries.db.pool, config.get("db.hosts")];
    return { refs: parts.map((part) => new WeakRef(part)), closers: [config.close] };
  }

  it("that watches nothing is collected with its subscribers, with no need to close it", async () => {
    const { refs, closers } = await use({});
    closers.pop();
    for (const ref of refs) await collected(ref);
  });

  it.each([
    ["a user's source", () => memory()],
    ["a file", () => file(tempFolder({ "app.toml": "" }).path("app.toml"), { writable: true })],
  ])("that watches %s is collected once closed, while the source lives on", async (_, make) => {
    const sources = [make()];
    const { refs, closers } = await use({ sources, watch: true, autosave: true });
    await closers.pop()();
    for (const ref of refs) await collected(ref);
    expect(createStore(App, { sources }).get("db.hosts")).toEqual(["a", "host1"]);
  });

  it("that still watches is kept by its source", async () => {
    const source = memory();
    const { refs, closers } = await use({ sources: [source], watch: true });
    closers.pop();
    expect(await isAlive(refs[1])).toBe(true);
    await source.changed();
  });

  it("lets go of the values that it has replaced", async () => {
    const config = createStore(App, { sources: [memory()] });
    config.onChange(() => {});
    config.entry("db").onChange(() => {});
    config.set("db.hosts", ["b"]);
    const refs = [config.get("db.hosts"), config.value].map((part) => new WeakRef(part));
    config.set("db.hosts", ["c"]);
    expect(config.value.db.hosts).toEqual(["c"]);
    for (const ref of refs) await collected(ref);
  });
});

describe("a part", () => {
  it("is kept by an effect, and otherwise collected while its store lives on", async () => {
    const { hosts } = createStore(App).entries.db;
    const seen = [];
    const [followed, idle] = [0, 1].map((index) => new WeakRef(hosts.at(index)));
    hosts.at(1).value;
    const stops = [effect(() => void seen.push(hosts.at(0).value))];
    await collected(idle);
    expect(followed.deref() === hosts.at(0)).toBe(true);
    hosts.set(["b"]);
    expect(seen).toEqual(["a", "b"]);
    stops.pop()();
    await collected(followed);
    expect(hosts.at(0).value).toBe("b");
  });
});

describe("a fork", () => {
  it("is collected without close, while its parent lives on", async () => {
    const config = createStore(App);
    const refs = (() => {
      const form = fork(config);
      form.modify(({ db }) => void db.hosts.push("b"));
      for (const stop of [form.onChange(() => {}), effect(() => void form.value)]) stop();
      const read = [form.status.value, form.saveStatus.value, form.entries.db.pool.origin.value];
      return [form, form.entry("db"), form.get("db.hosts"), ...read.slice(1)].map(
        (part) => new WeakRef(part),
      );
    })();
    for (const ref of refs) await collected(ref);
    expect(config.get("db.hosts")).toEqual(["a"]);
  });

  it("is kept by its receiver until it is closed", async () => {
    const config = createStore(App);
    const seen = [];
    const { ref, closers } = ((form) => {
      form.entries.db.pool.onChange((pool) => void seen.push(pool));
      return { ref: new WeakRef(form.entries.db.pool), closers: [form.close] };
    })(fork(config));
    expect(await isAlive(ref)).toBe(true);
    config.set("db.pool", 2);
    await closers.pop()();
    await collected(ref);
    config.set("db.pool", 3);
    expect(seen).toEqual([2]);
  });
});
