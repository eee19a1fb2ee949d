import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { run, writeFiles } from "../support/project.js";
import { install, pack, scratch } from "./install.js";

const app = scratch();

beforeAll(() => {
  install(app, pack(app), "jest@30");
  writeFiles(app, { "package.json": '{ "private": true }' });
}, 600_000);

function jest(name, source) {
  writeFiles(app, { [`${name}.test.js`]: source });
  const args = ["--cacheDirectory", join(app, "cache"), `${name}.test.js`];
  return run(join(app, "node_modules/.bin/jest"), args, app, { A: "hunter2", B: "swordfish" });
}

it("compares secrets, and shows neither in a failure", () => {
  // The values come from variables, because Jest prints the source around a failure.
  const { output } = jest(
    "secrets",
    `const { equalSecrets, Secret } = require("setpoint");
    expect.addEqualityTesters([equalSecrets]);
    const db = (name) => ({ login: new Secret({ key: new Secret(process.env[name]) }) });
    describe.each(["toEqual", "toStrictEqual", "toMatchObject"])("%s", (matcher) => {
      test("same", () => expect(db("A"))[matcher](db("A")));
      test("different", () => expect(db("A"))[matcher](db("B")));
    });`,
  );
  expect(output).toMatch(/Tests: +3 failed, 3 passed/);
  expect(output).not.toMatch(/› same|hunter2|swordfish/);
});

it("follows a watched file under fake timers", () => {
  const { output } = jest(
    "watch",
    `const { writeFileSync } = require("node:fs");
    const { createStore, t, table } = require("setpoint");
    const { file } = require("setpoint/node");
    test("watch", async () => {
      jest.useFakeTimers();
      writeFileSync("watched.toml", "n = 1");
      const sources = [file("watched.toml")];
      const config = createStore(table({ n: t.integer() }), { sources, watch: true });
      writeFileSync("watched.toml", "n = 2");
      while (config.get("n") !== 2) await jest.advanceTimersByTimeAsync(1000);
      await config.close();
      expect(jest.getTimerCount()).toBe(0);
    });`,
  );
  expect(output).toMatch(/Tests: +1 passed, 1 total/);
});
