import fs from "node:fs";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { afterEach, expect, test, vi } from "vitest";
import { rejection, tempFolder } from "../support/files.js";

// The errors are those that Windows gives while another program has a file or folder open.

const App = table({ port: t.integer({ default: 1 }), host: t.string({ default: "" }) });
afterEach(() => void vi.restoreAllMocks());

/** Makes the next calls of a function fail, for the paths that match. */
function inject(owner, name, paths, code, times, onFailure = () => {}) {
  const real = owner[name];
  const fault = { left: times };
  vi.spyOn(owner, name).mockImplementation((path, ...rest) => {
    if (!paths.test(String(path)) || !fault.left) return real(path, ...rest);
    fault.left--;
    onFailure();
    const error = Object.assign(new Error(`${code}: ${name}`), { code });
    if (owner === fs) throw error;
    return Promise.reject(error);
  });
  return fault;
}

function changed(files = { "app.toml": "port = 2\n" }) {
  const folder = tempFolder(files);
  const path = folder.path("app.toml");
  const config = createStore(App, { sources: [file(path, { writable: true, optional: true })] });
  config.set("port", 3);
  return { folder, config, inode: () => fs.statSync(path).ino };
}

const STEPS = [
  ["mkdir", fs.promises, /\.lock$/],
  ["readdir", fs.promises, /\.lock$/],
  ["open", fs.promises, /\.lock\/./],
  ["renameSync", fs, /\.lock\/./],
  ["unlink", fs.promises, /\.lock\/./],
  ["rmdir", fs.promises, /\.lock$/],
];

test.each(["EPERM", "EBUSY"].flatMap((code) => STEPS.map((step) => [code, ...step])))(
  "after a passing %s from %s, the file is still replaced whole",
  async (code, name, owner, paths) => {
    const { folder, config, inode } = changed();
    const before = inode();
    const fault = inject(owner, name, paths, code, 3);
    await config.save();
    expect(fault.left).toBe(0);
    expect(folder.read("app.toml")).toBe("port = 3\n");
    expect(inode()).not.toBe(before);
    expect(folder.list()).toEqual(["app.toml"]);
  },
);

test("a new file is created after a passing error", async () => {
  const { folder, config } = changed({});
  inject(fs, "renameSync", /\.lock/, "EPERM", 3);
  await config.save();
  expect(folder.read("app.toml")).toBe("port = 3\n");
});

test("what a person writes while the rename waits is kept", async () => {
  const { folder, config } = changed();
  const edit = () => folder.write("app.toml", 'port = 2\nhost = "theirs"\n');
  inject(fs, "renameSync", /\.lock/, "EBUSY", 1, edit);
  await config.save();
  expect(folder.read("app.toml")).toBe('port = 3\nhost = "theirs"\n');
});

test("a file that stays open elsewhere is written in place", async () => {
  const { folder, config, inode } = changed();
  const before = inode();
  inject(fs, "renameSync", /\.lock/, "EPERM", Infinity);
  await config.save();
  expect([folder.read("app.toml"), inode()]).toEqual(["port = 3\n", before]);
  expect(folder.list()).toEqual(["app.toml"]);
});

test("a lock that stays out of reach fails the save, and leaves the file", async () => {
  const { folder, config } = changed();
  inject(fs.promises, "mkdir", /\.lock$/, "EPERM", Infinity);
  expect((await rejection(config.save())).message).toContain("permission is denied (EPERM)");
  expect(folder.read("app.toml")).toBe("port = 2\n");
});
