import fs, { appendFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { loadStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { follow, memory } from "../support/config.js";
import {
  ENDINGS,
  FLAT,
  kubernetesVolume,
  script,
  tempFolder,
  until,
  watching,
  workIn,
} from "../support/files.js";

const App = table({ a: t.integer({ default: 0 }), b: t.integer({ default: 0 }) });

/** Longer than the watcher waits for a file that looks whole. It plays a slow writer. */
const WRITER_STALL_MS = 150;

afterEach(() => void vi.restoreAllMocks());

/** Makes changes one after another, each once the one before has arrived. */
async function expectEachToArrive(config, change) {
  for (const a of [2, 3, 4]) {
    change(a);
    await until(() => expect(config.value.a).toBe(a));
  }
}

describe.each(ENDINGS)("a watched .%s file", (ending) => {
  const name = `app.${ending}`;
  const text = FLAT[ending];
  const open = (data) => {
    const folder = tempFolder({ [name]: text(data) });
    return { folder, ...watching(App, [file(folder.path(name))]) };
  };

  test.each([
    ["writes in place", (folder, content) => folder.write(name, content)],
    ["renames a new file over it", (folder, content) => folder.replace(name, content)],
    [
      "deletes and recreates it",
      (folder, content) => {
        rmSync(folder.path(name));
        folder.write(name, content);
      },
    ],
  ])("follows an editor that %s", async (_, save) => {
    const { folder, config, commits, errors } = open({ a: 1, b: 1 });
    const other = follow(config.entries.b);
    await expectEachToArrive(config, (a) => save(folder, text({ a, b: 1 })));
    expect(commits).toEqual([{ a: 2 }, { a: 3 }, { a: 4 }]);
    expect(other).not.toHaveBeenCalled();
    expect(errors).toEqual([]);
  });

  test("follows a Kubernetes volume", async () => {
    const folder = tempFolder();
    const publish = kubernetesVolume(folder);
    publish({ [name]: text({ a: 1 }) });
    const { config, errors } = watching(App, [file(folder.path(name))]);
    await expectEachToArrive(config, (a) => publish({ [name]: text({ a }) }));
    expect(errors).toEqual([]);
  });

  test("tells once of the same bytes twice, and tells of a removed key", async () => {
    const { folder, config, commits } = open({ a: 1, b: 1 });
    folder.write(name, text({ a: 2, b: 1 }));
    await until(() => expect(config.value.a).toBe(2));
    folder.write(name, text({ a: 2, b: 1 }));
    await pause(WRITER_STALL_MS);
    folder.write(name, text({ a: 2 }));
    await until(() => expect(commits).toEqual([{ a: 2 }, { b: 0 }]));
  });

  test("never shows it missing, empty or half-written", async () => {
    const { folder, commits, errors } = open({ a: 1, b: 1 });
    const whole = text({ a: 2, b: 2345 });
    rmSync(folder.path(name));
    for (const end of [0, whole.indexOf("\n") + 1, whole.indexOf("45"), whole.length]) {
      await pause(WRITER_STALL_MS);
      folder.write(name, whole.slice(0, end));
    }
    await until(() => expect(commits).toEqual([{ a: 2, b: 2345 }]));
    expect(errors).toEqual([]);
  });

  test("survives a bad edit, reports it once, and recovers", async () => {
    const { folder, config, commits, errors } = open({ a: 1, b: 1 });
    folder.write(name, text({ a: "many", b: 2 }));
    await until(() => expect(errors).toHaveLength(1));
    expect(config.status.value.error).toBe(errors[0]);
    expect(config.value).toEqual({ a: 1, b: 1 });
    folder.write(name, text({ a: 1, b: 1 }));
    await until(() => expect(config.status.value.error).toBeUndefined());
    expect([commits, errors.length]).toEqual([[], 1]);
  });
});

describe("by events alone", () => {
  const withoutPolling = () => vi.spyOn(globalThis, "setInterval").mockReturnValue({ unref() {} });

  test("a link into another folder is followed, also when it is repointed", async () => {
    withoutPolling();
    const folder = tempFolder({ "one/x.toml": "a = 1", "two/x.toml": "a = 9", "etc/keep": "" });
    symlinkSync("one", folder.path("current"));
    symlinkSync("../current/x.toml", folder.path("etc/app.toml"));
    const { config } = watching(App, [file(folder.path("etc/app.toml"))]);
    await expectEachToArrive(config, (a) => folder.replace("one/x.toml", `a = ${a}`));
    symlinkSync("two", folder.path("next"));
    renameSync(folder.path("next"), folder.path("current"));
    await until(() => expect(config.value.a).toBe(9));
    await expectEachToArrive(config, (a) => folder.write("two/x.toml", `a = ${a}`));
  });

  test("an optional file's folder may appear, vanish and come back", async () => {
    withoutPolling();
    const folder = tempFolder();
    const { config, errors } = watching(App, [
      file(folder.path("x/y/app.toml"), { optional: true }),
    ]);
    await expectEachToArrive(config, (a) => folder.write("x/y/app.toml", `a = ${a}`));
    await expectEachToArrive(config, (a) => {
      rmSync(folder.path("x"), { recursive: true });
      folder.write("x/y/app.toml", `a = ${a}`);
    });
    rmSync(folder.path("x"), { recursive: true });
    await until(() => expect(config.value.a).toBe(0));
    expect(errors).toEqual([]);
  });

  test("a search finds a nearer file that appears", async () => {
    withoutPolling();
    const folder = tempFolder({ "app.toml": "a = 1", "x/y/keep": "" });
    workIn(folder.path("x/y"));
    const { config } = watching(App, [file("app.toml", { search: "up" })]);
    folder.write("x/app.toml", "a = 2");
    await until(() => expect(config.value.a).toBe(2));
  });

  test("a path from an entry is followed when the entry changes", async () => {
    withoutPolling();
    const folder = tempFolder({ "one/app.toml": "a = 1", "two/app.yaml": "a: 9" });
    const pointer = memory({ path: folder.path("one/app.toml") });
    const Pointed = table({ a: t.integer(), path: t.string() });
    const { config } = watching(Pointed, [file({ from: "path" }), pointer]);
    pointer.data.path = folder.path("two/app.yaml");
    await pointer.changed();
    expect(config.value.a).toBe(9);
    await expectEachToArrive(config, (a) => folder.write("two/app.yaml", `a: ${a}`));
  });

  test("a change between the load and the start of watching arrives", async () => {
    withoutPolling();
    const folder = tempFolder({ "app.toml": "a = 1" });
    const slow = { name: "slow", load: async () => folder.write("app.toml", "a = 2") };
    const config = await loadStore(App, {
      sources: [file(folder.path("app.toml")), slow],
      watch: true,
    });
    onTestFinished(() => config.close());
    expect(config.value.a).toBe(1);
    await until(() => expect(config.value.a).toBe(2));
  });
});

test("changes arrive where the system gives no events", async () => {
  const refused = vi.spyOn(fs, "watch").mockImplementation(() => {
    throw Object.assign(new Error("no watches left"), { code: "ENOSPC" });
  });
  const folder = tempFolder({ "app.toml": "a = 1" });
  const { config } = watching(App, [file(folder.path("app.toml"))]);
  await expectEachToArrive(config, (a) => folder.write("app.toml", `a = ${a}`));
  expect(refused).toHaveBeenCalled();
});

test("a busy neighbour neither hides a change nor causes a reload", async () => {
  const folder = tempFolder({ "app.toml": "a = 1" });
  const { config } = watching(App, [file(folder.path("app.toml"))]);
  const reloads = follow(config.status);
  const log = setInterval(() => appendFileSync(folder.path("app.log"), "line\n"), 2);
  await expectEachToArrive(config, (a) => folder.write("app.toml", `a = ${a}`)).finally(() =>
    clearInterval(log),
  );
  expect(reloads).toHaveBeenCalledTimes(3);
});

test("a file that is rewritten without a pause arrives, and never in pieces", async () => {
  const folder = tempFolder({ "app.toml": "a = 1\nb = 1\n" });
  const { commits, errors } = watching(App, [file(folder.path("app.toml"))]);
  const writer = script(`
    for (let n = 2; ; n++) {
      fs.writeFileSync(${JSON.stringify(folder.path("app.toml"))}, "a = " + n + "\\n");
      fs.appendFileSync(${JSON.stringify(folder.path("app.toml"))}, "b = " + n + "\\n");
      await new Promise((done) => setTimeout(done, 1));
    }`);
  await until(() => expect(commits.length).toBeGreaterThan(1));
  writer.child.kill();
  for (const { a, b } of commits) expect([a > 1, b]).toEqual([true, a]);
  expect(errors).toEqual([]);
  await writer.ended;
});

test("another source's change does not catch a file half-written", async () => {
  const folder = tempFolder({ "app.toml": "a = 1" });
  const pointer = memory({ path: folder.path("app.toml") });
  const Pointed = table({
    a: t.integer({ default: 0 }),
    b: t.integer({ default: 0 }),
    path: t.string(),
  });
  const { commits } = watching(Pointed, [file({ from: "path" }), pointer]);
  folder.write("app.toml", "");
  pointer.data.b = 1;
  await pointer.changed();
  expect(commits).toEqual([{ b: 1 }]);
});

test("a required file that stays away is reported, and the values stay", async () => {
  const folder = tempFolder({ "app.toml": "a = 1" });
  const { config, errors } = watching(App, [file(folder.path("app.toml"))]);
  rmSync(folder.path("app.toml"));
  await until(() => expect(errors[0]?.message).toMatch(/There is no such file/));
  expect(config.value.a).toBe(1);
});

test("stores share a source, and closing one leaves the other watching", async () => {
  const folder = tempFolder({ "app.toml": "a = 1" });
  const source = file(folder.path("app.toml"));
  const [closed, open] = [watching(App, [source]), watching(App, [source])];
  await closed.config.close();
  await expectEachToArrive(open.config, (a) => folder.write("app.toml", `a = ${a}`));
  expect(closed.config.value.a).toBe(1);
});

test("watching keeps no process alive, and adds no listener to it", async () => {
  const folder = tempFolder({ "app.toml": "a = 1", "keys/a": "2" });
  const run = script(`
    const events = () => process.eventNames().map(String).join();
    const before = events();
    const sources = [
      directory(${JSON.stringify(folder.path("keys"))}),
      file(${JSON.stringify(folder.path("app.toml"))}, { writable: true }),
    ];
    const config = createStore(table({ a: t.integer() }), { sources, watch: true });
    config.set("a", 3);
    await config.save();
    console.log(events() === before);`);
  expect(await run.result()).toBe("true");
});
