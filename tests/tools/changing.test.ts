import { t, table } from "setpoint";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { appWith } from "./app.js";
import { SECRET } from "./everything.js";
import { cli, ok } from "./support.js";

describe("set", () => {
  test("edits the writable file in place", async () => {
    const { run, saved } = appWith("# mine\nport   = 1 # why\n\n[pool]\nidle = '1s'\n");
    expect(await run("set port 0x50")).toEqual(ok("Set port to 80 in user.toml.\n"));
    await run("set pool.maxIdle 90s");
    expect(saved()).toBe("# mine\nport   = 80 # why\n\n[pool]\nidle = '90s'\n");
  });

  test.each([
    ["name 007", 'name = "007"\n'],
    ["name -x", 'name = "-x"\n'],
    ["name -h", 'name = "-h"\n'],
    ["name -- --json", 'name = "--json"\n'],
    ["name ", 'name = ""\n'],
    ["port 8080", "port = 8080\n"],
    ["log-level DEBUG", 'logLevel = "debug"\n'],
    ["tags a,b", 'tags = ["a", "b"]\n'],
    ["tags.0 a", 'tags = ["a"]\n'],
    ["limits.eu 5", "[limits]\nus = 1\neu = 5\n"],
    ['limits {"eu":5}', "[limits]\neu = 5\n"],
    ["limits.__proto__ 5", "[limits]\nus = 1\n__proto__ = 5\n"],
    ["store.kind s3 store.bucket b", '[store]\nkind = "s3"\nbucket = "b"\n'],
    ["pool.min 8 pool.max 9", "[pool]\nmin = 8\nmax = 9\n"],
  ])("%s makes the file %j", async (words, content) => {
    const { run, saved } = appWith(undefined);
    expect(await run(`set ${words}`)).toMatchObject({ code: 0, err: "" });
    expect(saved()).toBe(content);
  });

  test("writes only its own key of a map, even if the value is the same below", async () => {
    const options = { base: "limits = { eu = 1, asia = 2 }", vars: { APP_LIMITS__us: "3" } };
    const { run, saved } = appWith("", options);
    expect(await run("set limits.eu 1")).toEqual(ok("Set limits.eu to 1 in user.toml.\n"));
    await run("set limits.eu.west 4");
    expect(saved()).toBe('[limits]\neu = 1\n"eu.west" = 4\n');
  });

  test.each([
    ["user.yaml", "limits:\n  eu: 1 # why\n"],
    ["user.json", '{ "limits": { "eu": 1 } }'],
    ["user.ini", "[limits]\neu = 1\n"],
    ["user.env", "LIMITS__eu=1\n"],
  ])("reaches into a map in %s", async (name, content) => {
    const { run, saved } = appWith(content, { name });
    await run("set limits.eu 2 limits.us 3");
    expect((await run("get limits")).out).toBe('{"eu":2,"us":3}\n');
    await run("unset limits.us");
    expect(saved()).toBe(content.replace("1", "2"));
  });

  test.each([
    ["port 80a", 'port: expected a port (0 to 65535), got "80a".'],
    ["port ", 'port: expected a port (0 to 65535), got "".'],
    ["limits.eu x", 'limits.eu: expected an integer, got "x".'],
    ["tags.3 x", "there is a gap before this item"],
    ["pool.max 13", "pool.max: 13 is unlucky."],
    ["pool.min 5", "pool: min must not exceed max."],
    ["store.kind s3", "store.bucket is required."],
    ["store.bucket b", "store.bucket is not a setting."],
    ["token abc", "got [secret]."],
    ["dryRun true", "dryRun is never saved."],
    ["name good port bad", "port: expected"],
  ])("%s is refused, even while a variable hides it", async (words, message) => {
    const { run, saved } = appWith("# mine\n", { vars: { APP_POOL_MIN: "1", APP_POOL_MAX: "4" } });
    expect(await run(`set ${words}`)).toEqual({
      code: 1,
      out: "",
      err: expect.stringContaining(message),
    });
    expect(saved()).toBe("# mine\n");
  });

  test("says so when a higher source shadows the value, or it is deprecated", async () => {
    const { run, saved } = appWith("", { vars: { APP_PORT: "1", APP_LIMITS__eu: "1" } });
    expect((await run("set port 2")).err).toBe(
      "port is shadowed by env APP_PORT, which is read later.\n",
    );
    expect((await run("set limits.eu 2")).err).toContain("shadowed by env APP_LIMITS__eu");
    expect((await run("set old x")).err).toMatch(/^1 warning.*old is deprecated: Use name\.\n$/s);
    expect(saved()).toContain("port = 2");
  });

  test("a secret is saved only where secrets are allowed, and is never shown", async () => {
    const allowed = appWith("");
    expect(await allowed.run(`set token ${SECRET}`)).toEqual(
      ok("Set token to [secret] in user.toml.\n"),
    );
    expect(allowed.saved()).toBe(`token = "${SECRET}"\n`);
    const refused = appWith("", { allowSecrets: false });
    const { code, err } = await refused.run(`set token ${SECRET}`);
    expect([code, refused.saved()]).toEqual([1, ""]);
    expect(err).toContain("allowSecrets");
    expect(err).not.toContain(SECRET);
  });

  test("saves a schema's input, a custom value's format, and an item of a list", async () => {
    const declared = table({
      size: t.schema(z.string().transform((text) => text.length)),
      match: t.custom({ from: t.string(), parse: RegExp, format: (pattern) => pattern.source }),
      servers: t.list(table({ host: t.string(), port: t.port({ default: 1 }) })),
    });
    const { run, saved } = appWith('[[servers]]\nhost = "a" # first\n', { declared });
    await run("set size abc match a+ servers.0.port 2");
    expect(saved()).toBe(
      'size = "abc"\nmatch = "a+"\n\n[[servers]]\nhost = "a" # first\nport = 2\n',
    );
  });

  test.each([
    ["user.env", 'LIMITS={"eu":1,"us":2\n', "limits.asia", "limits"],
    ["user.ini", 'tags = ["a", "b"\n', "tags.0", "tags"],
    ["user.toml", `[nested]\na = '{"b": 1'\n`, "nested.a.c", "nested.a"],
  ])("loses no text with a typo in %s to a part", async (name, content, part, whole) => {
    const declared = table({
      limits: t.map(t.integer(), { default: {} }),
      tags: t.list(t.string(), { default: [] }),
      nested: t.map(t.map(t.integer()), { default: {} }),
    });
    const { run, saved } = appWith(content, { name, declared });
    expect(await run(`set ${part} 3`)).toEqual({
      code: 1,
      out: "",
      err: expect.stringContaining(`${whole} in ${name} is not valid JSON`),
    });
    expect(saved()).toBe(content);
    await run(`unset ${whole}`);
    expect(await run(`set ${part} 3`)).toMatchObject({ code: 0, err: "" });
  });

  test("reaches into a list that is written with commas", async () => {
    const { run } = appWith("TAGS=a, b\n", { name: "user.env" });
    await run("set tags.1 c");
    expect((await run("get tags")).out).toBe('["a","c"]\n');
  });

  test("names the invalid item that keeps a list from being written", async () => {
    const declared = table({ ports: t.list(t.integer()) });
    const { run } = appWith('ports = [1, "x"]\n', { declared });
    expect((await run("set ports.0 2")).err).toMatch(/user\.toml:1:\d+ +ports\.1: .* got "x"/);
  });

  test("says so when there was nothing to write", async () => {
    const { run, saved } = appWith("limits.us = 2", { base: "limits.eu = 1" });
    expect((await run("set limits.eu 1")).out).toContain("limits.eu is 1 already");
    expect(saved()).toBe("limits.us = 2");
  });

  test("needs a writable source that can be read", async () => {
    const { err } = await cli({ table: table({ a: t.port() }), sources: [] }, "set a 1");
    expect(err).toContain("no source is writable");
    const { run, saved } = appWith("= broken");
    for (const words of ["set port 1", "unset port", "unset stray"]) {
      expect(await run(words)).toEqual({
        code: 1,
        out: "",
        err: expect.stringContaining("user.toml:1"),
      });
    }
    expect(saved()).toBe("= broken");
  });
});

describe("unset", () => {
  test("removes the key, and says what shows now", async () => {
    const { run, saved } = appWith('name = "x"\nport = 2\n', { base: "port = 1" });
    expect(await run("unset port")).toEqual(
      ok("Removed port from user.toml. It is now 1 (base.toml:1).\n"),
    );
    expect(await run("unset port")).toEqual(ok("port is not in user.toml.\n"));
    expect(saved()).toBe('name = "x"\n');
  });

  test.each([
    ["limits.eu", "[limits]\neu = 1\nus = 2\n", "[limits]\nus = 2\n"],
    ["limits.eu", "[limits]\neu = 1\n", ""],
    ["tags.0", 'tags = ["a", "b"]\n', 'tags = ["b"]\n'],
    ["pool.maxIdle", "[pool]\nidle = '1s'\nmax_idle = '2s'\nmin = 1\n", "[pool]\nmin = 1\n"],
    ["pool", "[pool]\nmin = 1\n", ""],
    ["dryRun pool.mxa", "dryRun = true\n[pool]\nmxa = 1\nmin = 1\n", "[pool]\nmin = 1\n"],
  ])("%s turns %j into %j", async (words, before, after) => {
    const { run, saved } = appWith(before);
    expect(await run(`unset ${words}`)).toMatchObject({ code: 0, err: "" });
    expect(saved().trimStart()).toBe(after);
  });

  test("follows a source's section and mountAt", async () => {
    const content = "min = 0\n[tool.app]\nmin = 1\nmax = 2\n";
    const { run, saved } = appWith(content, { section: "tool.app", mountAt: "pool" });
    await run("unset pool.min port");
    expect(saved()).toBe("min = 0\n[tool.app]\nmax = 2\n");
  });

  test("leaves what is outside the profile, and says where it looked", async () => {
    const { run } = appWith("port = 1\n[profiles.prod]\n", { profile: "prod" });
    expect(await run("unset port")).toEqual(
      ok("port is not in the section profiles.prod of user.toml.\n"),
    );
  });

  test("refuses to break a configuration that loads", async () => {
    const content = "[pool]\nmin = 8\nmax = 9\n";
    const { run, saved } = appWith(content);
    expect(await run("unset pool.max")).toMatchObject({
      code: 1,
      err: expect.stringContaining("exceed"),
    });
    expect(saved()).toBe(content);
  });
});

test("a configuration that does not load is mended a step at a time", async () => {
  const declared = table({
    port: t.port(),
    limits: t.map(t.integer()),
    store: t.union("kind", { s3: table({ bucket: t.string() }) }),
  });
  const { run } = appWith('port = "x"\nstray = 1\n[limits]\na = "x"\nb = "y"\n', { declared });
  const steps = [
    "set port 1",
    "unset stray",
    "set limits.a 1",
    "unset limits.b",
    "set store.kind s3",
  ];
  for (const words of steps) {
    expect(await run(words), words).toMatchObject({
      code: 0,
      err: expect.stringContaining("still"),
    });
  }
  expect(await run("set store.bucket b")).toMatchObject({ code: 0, err: "" });
  expect((await run("check")).code).toBe(0);
});
