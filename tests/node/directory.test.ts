import { inspect } from "node:util";
import { createStore, t, table, values } from "setpoint";
import { directory } from "setpoint/node";
import { expect, test } from "vitest";
import { failure, messages } from "../support/config.js";
import { kubernetesVolume, tempFolder, until, watching } from "../support/files.js";

const App = table({
  db: table({
    user: t.string({ default: "app" }),
    password: t.optional(t.secret(t.string())),
    maxIdle: t.integer({ default: 1 }),
  }),
  hosts: t.list(t.string(), { default: [] }),
  limits: t.map(t.integer(), { default: {} }),
  pools: t.map(table({ size: t.integer() }), { default: {} }),
  cert: t.optional(t.path()),
});

const load = (files, options = {}, below = []) =>
  createStore(App, {
    sources: [...below, directory(tempFolder(files).root, { allowSecrets: true, ...options })],
  });

test.each(["db.maxIdle", "db__max_idle", "DB_MAX_IDLE", "db-max-idle", "Db.Max-Idle"])(
  "%s names db.maxIdle",
  (name) => {
    const config = load({ [name]: "8\n", "db.user": "me" });
    expect(config.value.db).toMatchObject({ maxIdle: 8, user: "me" });
    expect(config.explain("db.maxIdle").key).toBe(name);
  },
);

test.each([
  ["pw", "pw"],
  ["pw\n", "pw"],
  ["pw\r\n", "pw"],
  ["pw\r", "pw"],
  [" a\nb \n\n", " a\nb \n"],
  ["\ufeffpw\n", "pw"],
  [Buffer.from("\ufeffpw\r\n", "utf16le"), "pw"],
])("%j is the text %j", (content, expected) => {
  expect(load({ "db.password": content }).value.db.password.reveal()).toBe(expected);
});

test("files give whole lists and maps, or their items", () => {
  const files = {
    limits: '{ "us": 1 }',
    "limits.eu.Example": "2",
    limits__max_size: "3",
    "pools.a.size": "4",
    "pools__b.c__size": "5",
    "hosts.1": "y",
  };
  expect(load(files, {}, [values({ hosts: ["a", "b"] })]).value).toMatchObject({
    limits: { us: 1, "eu.Example": 2, max_size: 3 },
    pools: { a: { size: 4 }, "b.c": { size: 5 } },
    hosts: ["a", "y"],
  });
});

test("an empty file is unset, but for a string", () => {
  expect(load({ "db.maxIdle": "\n", "db.user": "" }).value.db).toMatchObject({
    maxIdle: 1,
    user: "",
  });
});

test("dot files and other folders are skipped, and paths start from the folder", () => {
  const folder = tempFolder({ ".hidden": "x", "lost+found/x": "", cert: "tls.pem" });
  const config = createStore(App, { sources: [directory(folder.root)] });
  expect(config.value.cert).toBe(folder.path("tls.pem"));
});

test("each fault names its file", () => {
  expect(messages(() => load({ "db.pasword": "x" }))).toEqual([
    "The file db.pasword is not named after a setting. Did you mean db.password?",
  ]);
  expect(messages(() => load({ "db.user": "a", db__user: "b" }))).toEqual([
    "db.user is given twice, as db.user and as db__user. Remove one.",
  ]);
  expect(messages(() => load({ "db/user": "a" }))[0]).toMatch(/^db: This is not a file/);
  expect(failure(() => load({ "db.user": Buffer.from([0xe9]) })).issues).toMatchObject([
    { key: "db.user", message: "db.user: The file is not valid UTF-8. Save it as UTF-8." },
  ]);
});

test("another program's binary file can be ignored", () => {
  const files = { "store.p12": Buffer.from([0x30, 0x82, 0]), "db.user": "me" };
  expect(load(files, { unknownKeys: "ignore" }).value.db.user).toBe("me");
});

test("a secret needs allowSecrets, and is not shown", () => {
  const error = failure(() => load({ "db.password": "hunter2" }, { allowSecrets: false }));
  expect(error.issues[0].code).toBe("secret");
  expect(inspect(error, { showHidden: true })).not.toContain("hunter2");
});

test("a missing folder is an error unless it is optional", () => {
  const folder = tempFolder({ "secrets/x": "", plain: "" });
  const open = (name, options) =>
    createStore(App, { sources: [directory(folder.path(name), options)] });
  expect(messages(() => open("secret"))).toEqual([
    "There is no such folder. Did you mean secrets?",
  ]);
  expect(open("secret", { optional: true }).value.db.user).toBe("app");
  expect(messages(() => open("plain", { optional: true }))[0]).toMatch(/not a folder/);
});

test("a missing setting is hinted at", () => {
  const sources = [directory(tempFolder().root, { name: "secrets", mountAt: "db" })];
  expect(
    messages(() => createStore(table({ db: table({ host: t.string() }) }), { sources })),
  ).toEqual(["db.host is required. Set a file named host in secrets."]);
});

test("each swap of a Kubernetes volume is one commit", async () => {
  const folder = tempFolder();
  const publish = kubernetesVolume(folder);
  publish({ "db.user": "a" });
  const { commits, errors } = watching(App, [directory(folder.root)]);
  const steps = [
    { "db.user": "b", "db.maxIdle": "2" },
    { "db.user": "c", "db.maxIdle": "3" },
    { "db.user": "d" },
  ];
  for (const [index, files] of steps.entries()) {
    publish(files);
    await until(() => expect(commits).toHaveLength(index + 1));
  }
  expect(commits).toEqual([
    { "db.user": "b", "db.maxIdle": 2 },
    { "db.user": "c", "db.maxIdle": 3 },
    { "db.user": "d", "db.maxIdle": 1 },
  ]);
  expect(errors).toEqual([]);
});

test("an optional folder is followed once it appears", async () => {
  const folder = tempFolder();
  const { config } = watching(App, [directory(folder.path("a/b"), { optional: true })]);
  for (const user of ["x", "y"]) {
    folder.write("a/b/db.user", user);
    await until(() => expect(config.value.db.user).toBe(user));
  }
});
