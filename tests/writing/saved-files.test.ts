import { statSync } from "node:fs";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { afterEach, expect, test, vi } from "vitest";
import { tempFolder } from "../support/files.js";

afterEach(() => vi.unstubAllEnvs());

async function save(path, x, value) {
  const onWarning = vi.fn();
  const config = createStore(table({ x }), {
    sources: [file(path, { writable: true })],
    onWarning,
  });
  config.set("x", value);
  await config.save();
  return onWarning;
}

test("a value in parts draws one warning, which does not quote it", async () => {
  const warn = await save(tempFolder({ ".env": "X=a\n" }).path(".env"), t.string(), "hunter2's $5");
  expect(warn).toHaveBeenCalledOnce();
  expect(JSON.stringify(warn.mock.calls)).not.toContain("hunter2");
});

test("a key that a shell cannot have in a name goes into JSON", async () => {
  const folder = tempFolder({ ".env": "X__a=1\n" });
  await save(folder.path(".env"), t.map(t.integer()), { a: 1, "b-c": 2 });
  expect(folder.read(".env")).toMatch(/^X='\{.*"b-c".*\}'\n$/);
});

test("new folders in the user's config folder are private", async () => {
  const folder = tempFolder({});
  vi.stubEnv("HOME", folder.path(""));
  vi.stubEnv("XDG_CONFIG_HOME", "");
  await save(folder.path(".config/app/a.toml"), t.integer({ default: 1 }), 2);
  for (const name of [".config", ".config/app"]) {
    expect(statSync(folder.path(name)).mode & 0o777).toBe(0o700);
  }
});
