import { ConfigError, http, remote as polled, t, table } from "setpoint";
import { cached, file } from "setpoint/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { follow, gate, memory } from "../support/config.js";
import { tempFolder } from "../support/files.js";
import { answer, serve, startOrigin } from "../support/origin.js";
import { open, rejection, until } from "../support/remote.js";

const App = table({ pool: t.integer({ default: 1 }), stopped: t.boolean({ default: false }) });
const watch = { watch: true };

/** Two watched sources. The remote one answers with whatever `reply` gives. */
async function twoSources(declared = App) {
  const remote = memory({}, { name: "remote", writable: false, load: () => remote.reply() });
  remote.reply = async () => ({ pool: 2 });
  const local = memory({});
  return { remote, local, ...(await open(declared, [remote, local], watch)) };
}

const edit = (source, data) => {
  source.data = data;
  return source.changed();
};

test.each([
  ["required", (url) => http(url, { poll: 10 })],
  ["optional", (url) => http(url, { poll: 10, optional: true })],
  ["cached", (url, home) => cached(http(url, { poll: 10 }), home.path("cache.json"))],
])("a kill switch in a file works while a %s server answers 503", async (_, remote) => {
  const home = tempFolder({ "app.json": "{}" });
  const origin = await startOrigin(serve('{ "pool": 2 }'));
  const sources = [remote(origin.url, home), file(home.path("app.json"))];
  const { config, errors } = await open(App, sources, watch);

  origin.handle = answer(503);
  await until(() => expect(config.status.value.error?.message).toContain("503"));
  home.write("app.json", '{ "stopped": true }');
  await until(() => expect(config.value).toEqual({ pool: 2, stopped: true }));
  expect(config.status.value.error.message).toContain("503");
  expect(errors).toHaveLength(1);

  origin.handle = serve('{ "pool": 3 }');
  await until(() => expect(config.value).toEqual({ pool: 3, stopped: true }));
  expect(config.status.value.error).toBeUndefined();
});

describe("under watch, the other sources go on", () => {
  test.each([
    ["is out of reach", () => Promise.reject(new Error("refused")), "refused"],
    [
      "has broken data",
      () => Promise.reject(new ConfigError([{ code: "syntax", message: "Cut off." }])),
      "Cut off",
    ],
    ["has invalid data", async () => ({ pool: "many" }), "many"],
  ])("while one %s", async (_, reply, message) => {
    const { config, remote, local, errors } = await twoSources();
    remote.reply = reply;
    await remote.changed();
    await edit(local, { stopped: true });
    expect(config.value).toEqual({ pool: 2, stopped: true });
    expect(config.status.value.error.message).toContain(message);
    expect(errors).toHaveLength(1);

    remote.reply = async () => ({ pool: 3 });
    await remote.changed();
    expect(config.value).toEqual({ pool: 3, stopped: true });
    expect(config.status.value.error).toBeUndefined();
  });

  test.each([
    ["a change", ({ remote }) => remote.changed()],
    ["reload()", ({ config }) => config.reload()],
  ])("while one is silent after %s, and its late answer counts", async (_, ask) => {
    const world = await twoSources();
    const { config, remote, local, errors } = world;
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    const { open: answerWith, opened } = gate();
    remote.reply = () => opened;
    const asked = ask(world);
    await edit(local, { stopped: true });
    expect(config.value).toEqual({ pool: 2, stopped: true });

    await vi.advanceTimersByTimeAsync(10_000);
    expect(config.status.value.error.message).toMatch(/remote.*has not answered for 10 seconds/);
    expect(errors).toHaveLength(1);

    answerWith({ pool: 3 });
    await asked;
    expect(config.value).toEqual({ pool: 3, stopped: true });
    expect(config.status.value.error).toBeUndefined();
  });

  test("and status shows the problems of all that fail", async () => {
    const { config, remote, local } = await twoSources();
    remote.reply = () => Promise.reject(new Error("refused"));
    await remote.changed();
    await edit(local, { stopped: "maybe" });
    expect(config.status.value.error.issues.map(({ source }) => source)).toEqual([
      "remote",
      "memory",
    ]);
    await edit(local, { stopped: true });
    expect(config.status.value.error.issues.map(({ source }) => source)).toEqual(["remote"]);
  });

  test("and a source that looks values up sees the last good ones", async () => {
    const remote = memory({ pool: 2 }, { writable: false });
    const local = memory({});
    const Sum = table({ pool: t.integer(), more: t.integer({ default: 0 }), sum: t.integer() });
    const load = ({ lookup }) => ({ sum: lookup("pool").value + lookup("more").value });
    const sources = [remote, local, { name: "sum", dependent: true, load }];
    const { config } = await open(Sum, sources, watch);
    remote.load = () => Promise.reject(new Error("refused"));
    await remote.changed();
    const sums = follow(config.entries.sum);
    await edit(local, { more: 5 });
    expect(sums.mock.calls).toEqual([[7]]);
  });
});

test("edits that need each other arrive together, also during an outage", async () => {
  const Range = table(
    { min: t.integer(), max: t.integer() },
    { validate: ({ min, max }) => max - min !== 1 && "must be one apart" },
  );
  const [low, high, down] = [memory({ min: 1 }), memory({ max: 2 }), memory({})];
  const { config } = await open(Range, [low, high, down], watch);
  down.load = () => Promise.reject(new Error("refused"));
  await down.changed();
  await edit(low, { min: 5 });
  expect(config.value).toEqual({ min: 1, max: 2 });
  await edit(high, { max: 6 });
  expect(config.value).toEqual({ min: 5, max: 6 });
});

test("reload() stays all or nothing", async () => {
  const { config, remote, local } = await twoSources();
  remote.reply = () => Promise.reject(new Error("refused"));
  local.data = { stopped: true };
  expect((await rejection(config.reload())).message).toContain("refused");
  expect(config.value).toEqual({ pool: 2, stopped: false });
});

describe("a change that reload() finds before watching does still arrives", () => {
  /** Edits a file and a polled source, and reloads at once, as a deployment with SIGHUP does. */
  async function editAndReload(reply) {
    const home = tempFolder({ "app.json": "{}" });
    let pool = 2;
    const flags = polled({ name: "flags", load: () => ({ pool }), poll: "1h" });
    const last = memory({}, { writable: false });
    const { config, errors } = await open(App, [file(home.path("app.json")), flags, last], watch);
    last.load = reply;
    pool = 3;
    home.write("app.json", '{ "stopped": true }');
    return { config, errors, reload: () => config.reload() };
  }

  test.each([
    ["is out of reach", () => Promise.reject(new Error("refused")), "refused"],
    ["has invalid data", async () => ({ stopped: "maybe" }), "maybe"],
  ])("if another source %s", async (_, reply, message) => {
    const { config, errors, reload } = await editAndReload(reply);
    await rejection(reload());
    expect(config.value).toEqual({ pool: 2, stopped: false });
    await until(() => expect(config.value).toEqual({ pool: 3, stopped: true }));
    expect(config.status.value.error.message).toContain(message);
    expect(errors).toEqual([]);
  });

  test("if another source is silent", async () => {
    const { config, errors, reload } = await editAndReload(() => new Promise(() => {}));
    vi.useFakeTimers();
    onTestFinished(() => vi.useRealTimers());
    void reload();
    await vi.advanceTimersByTimeAsync(10_000);
    expect(config.value).toEqual({ pool: 3, stopped: true });
    expect(config.status.value.error.message).toContain("has not answered");
    expect(errors).toHaveLength(1);
  });
});

test("an edit that an override held back arrives at its revert, while another source is invalid", async () => {
  const Range = table(
    { min: t.integer(), max: t.integer(), pool: t.integer({ default: 1 }) },
    { validate: ({ min, max }) => min > max && "min is over max" },
  );
  const [local, other] = [memory({ min: 1, max: 9 }), memory({}, { writable: false })];
  const { config } = await open(Range, [local, other], watch);
  config.set("max", 2);
  await edit(other, { pool: "many" });
  await edit(local, { min: 5, max: 9 });
  expect(config.value.min).toBe(1);
  config.revert("max");
  await until(() => expect(config.value).toEqual({ min: 5, max: 9, pool: 1 }));
  expect(config.status.value.error.issues).toMatchObject([{ path: "pool" }]);
});
