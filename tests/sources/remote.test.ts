import { inspect } from "node:util";
import { ConfigError, createStore, remote, Secret, t, table } from "setpoint";
import { cached } from "setpoint/node";
import { describe, expect, test, vi } from "vitest";
import { follow } from "../support/config.js";
import { tempFolder } from "../support/files.js";
import { open, rejection, until } from "../support/remote.js";

const App = table({
  pool: t.integer({ default: 1 }),
  db: table({ password: t.optional(t.secret(t.string())) }),
});
const watch = { watch: true };
const never = () => new Promise(() => {});
const down = () => Promise.reject(new Error("the service is down"));

/** Waits for some more calls. */
function calls(load, count) {
  const goal = load.mock.calls.length + count;
  return until(() => expect(load.mock.calls.length).toBeGreaterThanOrEqual(goal));
}

describe("loading", () => {
  test("takes the common options and a section", async () => {
    const load = async () => ({ data: { password: "hunter2" }, version: 3 });
    const options = { name: "manager", load, section: "data", mountAt: "db", allowSecrets: true };
    const { config } = await open(App, remote(options));
    expect(config.get("db.password").reveal()).toBe("hunter2");
    expect(config.explain("db.password").source).toBe("manager");
    expect(inspect([config, remote(options)], { depth: null })).not.toContain("hunter2");
  });

  test("takes undefined as no data", async () => {
    const { config } = await open(App, remote({ name: "flags", load() {} }));
    expect(config.value.pool).toBe(1);
  });

  test("is refused by createStore before any call", () => {
    const load = vi.fn();
    const sources = [remote({ name: "flags", load })];
    expect(() => createStore(App, { sources })).toThrow(/loadStore/);
    expect(load).not.toHaveBeenCalled();
  });

  test("times out and aborts the signal, even if load does not heed it", async () => {
    const load = vi.fn(never);
    const error = await rejection(open(App, remote({ name: "flags", load, timeout: 20 })));
    expect(error.issues).toMatchObject([{ code: "source", source: "flags" }]);
    expect(error.message).toContain("within 20 ms");
    expect(load.mock.calls[0][0].signal.aborted).toBe(true);
  });

  test.each([
    ["rejects", down, "the service is down"],
    ["throws", () => JSON.parse('{"password": hunter2}'), "its data has a syntax error"],
    ["rejects with a plain object", () => Promise.reject({ code: 7, message: "denied" }), "denied"],
    ["rejects with nothing", () => Promise.reject(), "without giving a reason"],
  ])("fails when load %s", async (_, load, reason) => {
    const error = await rejection(open(App, remote({ name: "flags", load })));
    expect(error.message).toContain(reason);
    expect(inspect(error)).not.toContain("hunter2");
  });

  test("optional tolerates an outage, but not broken data", async () => {
    const load = vi.fn(down);
    const source = remote({ name: "flags", load, optional: true });
    expect((await open(App, source)).warnings).toMatchObject([{ code: "source" }]);
    load.mockRejectedValue(new ConfigError([{ code: "syntax", message: "It is broken." }]));
    expect((await rejection(open(App, source))).issues[0].code).toBe("syntax");
  });

  test("refuses mistakes in its options", () => {
    for (const options of [undefined, { name: "flags" }, { load: down }])
      expect(() => remote(options)).toThrow(/needs a name and a load function/);
    expect(() => remote({ name: "flags", load: down, pol: 5 })).toThrow(/Did you mean poll/);
    expect(() => remote({ name: "flags", load: down, poll: 0 })).toThrow(/^poll:/);
  });

  test("starts from a cache, which holds no secret, and moves on to live data", async () => {
    const folder = tempFolder();
    const load = vi.fn(async () => ({ pool: 8, db: { password: "hunter2" } }));
    const inner = remote({ name: "manager", load, poll: 5, allowSecrets: true });
    const source = cached(inner, folder.path("cache.json"));
    await (await open(App, source, watch)).config.close();
    expect(folder.read("cache.json")).not.toContain("hunter2");

    load.mockImplementation(down);
    const { config } = await open(App, source, watch);
    expect(config.value.pool).toBe(8);
    load.mockResolvedValue({ pool: 9 });
    await until(() => expect(config.value.pool).toBe(9));
    await config.close();
  });
});

describe("watching", () => {
  const watched = (load, options) =>
    open(App, remote({ name: "flags", load, poll: 5, allowSecrets: true, ...options }), watch);

  test("tells nobody of equal data, and follows a change inside a Secret", async () => {
    let password = "first";
    const load = vi.fn(async () => ({ db: { password: new Secret(password) } }));
    const { config } = await watched(load);
    const status = follow(config.status);
    await calls(load, 3);
    expect(status).not.toHaveBeenCalled();
    password = "second";
    await until(() => expect(config.get("db.password").reveal()).toBe("second"));
  });

  test("follows one object that its owner changes", async () => {
    const data = { pool: 2 };
    const { config } = await watched(() => data);
    data.pool = 3;
    await until(() => expect(config.value.pool).toBe(3));
  });

  test("goes on polling when data contains itself", async () => {
    const load = vi.fn(() => {
      const data = { pool: 2 };
      return Object.assign(data, { self: data });
    });
    const { config, errors } = await watched(load, { unknownKeys: "ignore" });
    await calls(load, 3);
    expect([config.value.pool, errors]).toEqual([2, []]);
  });

  test.each([
    ["a failure", down],
    ["silence", never],
  ])("keeps its values through %s, reports it once, and recovers", async (_, fail) => {
    const load = vi.fn(async () => ({ pool: 2 }));
    const { config, errors } = await watched(load, { timeout: 20 });
    load.mockImplementation(fail);
    await calls(load, 4);
    expect(errors).toEqual([config.status.value.error]);
    expect(config.value.pool).toBe(2);
    load.mockResolvedValue({ pool: 2 });
    await until(() => expect(config.status.value.error).toBeUndefined());
  });

  test("close() aborts a poll under way", async () => {
    const load = vi.fn(async () => ({}));
    const { config, errors } = await watched(load, { timeout: "1h" });
    load.mockImplementation(never);
    await calls(load, 1);
    await config.close();
    expect(load.mock.calls[0][0].signal.aborted).toBe(false);
    expect(load.mock.lastCall[0].signal.aborted).toBe(true);
    expect(errors).toEqual([]);
  });
});
