import { chmodSync, mkdirSync } from "node:fs";
import { createStore, t, table, text } from "setpoint";
import { dotenv, toml } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { messages, withWarnings } from "../support/config.js";
import { script, tempFolder, until, watching, workIn } from "../support/files.js";

const App = table({ port: t.port({ default: 1 }) });

/** Runs `attempts` after `setUp` in another process. Each gives its value or issues, and warnings. */
async function outcomes(setUp, attempts) {
  const run = script(`
    import { cached, userConfigPath } from "setpoint/node";
    import { ConfigError, loadStore, values } from "setpoint";
    const App = table({ port: t.port({ default: 1 }) });
    ${setUp}
    const all = [];
    for (const attempt of [${attempts.map((code) => `() => [${code}]`)}]) {
      const said = [];
      try {
        const [declared, ...sources] = attempt();
        const config = await loadStore(declared, { sources, onWarning: (w) => said.push(w.message) });
        all.push([Object.values(config.value)[0], ...said]);
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        all.push(error.issues.map((issue) => issue.message));
      }
    }
    console.log(JSON.stringify(all));`);
  return JSON.parse(await run.result());
}
const saying = (words) => expect.stringContaining(words);

describe("a search for a section", () => {
  const options = { search: "up", section: "app" } as const;

  test("goes on to the file that has it, and saves there", async () => {
    const folder = tempFolder({ "package.json": '{"app":{"port":2}}', "a/package.json": "{}" });
    workIn(folder.path("a"));
    const sources = [file("package.json", { ...options, writable: true })];
    const config = createStore(App, { sources });
    expect(config.value.port).toBe(2);
    config.set("port", 3);
    await config.save();
    expect(folder.read("package.json")).toBe('{"app":{"port":3}}');
    expect(folder.read("a/package.json")).toBe("{}");
  });

  test("passes an INI file with another program's bare keys", () => {
    const folder = tempFolder({ "p.ini": "[app]\nport = 2\n", "a/p.ini": "[other]\nquiet\n" });
    workIn(folder.path("a"));
    expect(createStore(App, { sources: [file("p.ini", options)] }).value.port).toBe(2);
  });

  test("follows a nearer file that gains it", async () => {
    const folder = tempFolder({ "p.json": '{"app":{"port":2}}', "a/p.json": '{"b":1}' });
    workIn(folder.path("a"));
    const { config } = watching(App, [file("p.json", options)]);
    folder.replace("a/p.json", '{"app":{"port":4}}');
    await until(() => expect(config.value.port).toBe(4));
  });

  test("stops at a broken file, and names the nearest if none has it", () => {
    const folder = tempFolder({ "p.json": '{"app":{}}', "a/p.json": "{", "a/q.json": '{"b":1}' });
    workIn(folder.path("a"));
    const start = (name) => () => createStore(App, { sources: [file(name, options)] });
    expect(start("p.json")).toThrow("p.json:1");
    expect(messages(start("q.json"))).toEqual([saying("no section app")]);
  });
});

describe("a path with no file to be seen", () => {
  test("a folder is absent for an optional source or a search, and else an error", () => {
    const folder = tempFolder({ ".env": "PORT=2\n", "a/.env/pyvenv.cfg": "" });
    workIn(folder.path("a"));
    const start = (options) => {
      const { config, warnings } = withWarnings(App, { sources: [file(".env", options)] });
      return [config.value.port, ...warnings.map(({ message }) => message)];
    };
    expect(start({ optional: true })).toEqual([1, saying("it is a folder")]);
    expect(start({ search: "up" })).toEqual([2, saying("it is a folder")]);
    expect(messages(() => start({}))).toEqual([saying("it is a folder")]);
  });

  test("a closed folder hides an optional file, but an unreadable file is an error", async () => {
    const folder = tempFolder({ "closed/a.json": "{}", "b.json": "{}" });
    chmodSync(folder.root, 0o755);
    for (const name of ["closed", "b.json"]) chmodSync(folder.path(name), 0);
    onTestFinished(() => chmodSync(folder.path("closed"), 0o700));
    const setUp = `process.chdir(${JSON.stringify(folder.root)});
      if (process.getuid() === 0) process.setuid(65534);`;
    expect(
      await outcomes(setUp, [
        'App, file("closed/a.json", { optional: true })',
        'App, file("closed/a.json")',
        'App, file("b.json", { optional: true })',
      ]),
    ).toEqual([[1, saying("may not be entered")], [saying("EACCES")], [saying("EACCES")]]);
  });

  test("a closed folder hides an optional directory, but is an error as that directory", async () => {
    const folder = tempFolder({ "closed/keys/port": "2" });
    chmodSync(folder.root, 0o755);
    chmodSync(folder.path("closed"), 0);
    onTestFinished(() => chmodSync(folder.path("closed"), 0o700));
    const setUp = `process.chdir(${JSON.stringify(folder.root)});
      if (process.getuid() === 0) process.setuid(65534);`;
    expect(
      await outcomes(setUp, [
        'App, directory("closed/keys", { optional: true })',
        'App, directory("closed/keys")',
        'App, directory("closed", { optional: true })',
      ]),
    ).toEqual([[1, saying("may not be entered")], [saying("EACCES")], [saying("EACCES")]]);
  });
});

test("with the working folder deleted, only what starts from it fails", async () => {
  const folder = tempFolder({ "a.json": '{"port":2}' });
  mkdirSync(folder.path("gone"));
  const [gone, whole] = ["gone", "a.json"].map((name) => JSON.stringify(folder.path(name)));
  const deleted = saying("has been deleted");
  expect(
    await outcomes(`process.chdir(${gone}); fs.rmdirSync(${gone});`, [
      `App, file(${whole}, { optional: true, search: "up" })`,
      'App, file("a.json", { optional: true })',
      'App, file("a.json")',
      'App, cached(values({ port: 3 }), "cache.json")',
      'table({ log: t.path({ default: "log" }) }), values({ log: "/log" })',
      'table({ log: t.path({ default: "log" }) })',
    ]),
  ).toEqual([[2], [1, deleted], [deleted], [3, deleted], ["/log"], [deleted]]);
});

// Only root can become a user whom the system does not know.
test.runIf(process.getuid?.() === 0).each(["delete process.env.HOME", 'process.env.HOME = ""'])(
  "with no home folder, only what starts from it fails: %s",
  async (unset) => {
    const none = saying("home folder");
    expect(
      await outcomes(`${unset}; delete process.env.XDG_CONFIG_HOME; process.setuid(54321);`, [
        'App, file(userConfigPath("app", "a.json"), { writable: true })',
        'App, file("~/a.json")',
        'table({ log: t.path({ default: "~/log" }) }), values({ log: "/log" })',
        'table({ log: t.path({ default: "~/log" }) })',
      ]),
    ).toEqual([[1, none], [none], ["/log"], [none]]);
  },
);

test('empty: "unset" passes over a blank in dotenv, also one that a reference leaves', () => {
  const Named = table({ a: t.string({ default: "a" }), b: t.string({ default: "b" }) });
  const content = `A=\nB=\${A}\n`;
  const options = { empty: "unset", expand: { vars: {} } } as const;
  const path = tempFolder({ ".env": content }).path(".env");
  for (const source of [file(path, options), text(content, dotenv, options)]) {
    expect(createStore(Named, { sources: [source] }).value).toEqual({ a: "a", b: "b" });
  }
  expect(() => text("", toml, options)).toThrow("for dotenv");
  expect(() => file("a.toml", options)).toThrow("for dotenv");
});
