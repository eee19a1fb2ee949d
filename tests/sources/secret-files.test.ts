import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { env, t, table, text } from "setpoint";
import { dotenv } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { kubernetesVolume, start, tempFolder, until, watching, workIn } from "../support/files.js";

const App = table({ token: t.secret(t.string()), pool: t.integer({ default: 1 }) });
const options = { prefix: "APP", allowSecrets: true };
const fromEnv = (path) => env({ ...options, vars: { APP_TOKEN_FILE: path } });
const hasToken = (config, token) => until(() => expect(config.value.token.reveal()).toBe(token));

function fakeTimers() {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
}

describe.each([
  ["env", (folder) => fromEnv(folder.path("token"))],
  ["dotenv text", (folder) => text(`APP_TOKEN_FILE=${folder.path("token")}`, dotenv, options)],
  [
    "a dotenv file",
    (folder) => {
      folder.write(".env", `APP_TOKEN_FILE=${folder.path("token")}\n`);
      return file(folder.path(".env"), options);
    },
  ],
])("the file that a variable names in %s", (_, sourceIn) => {
  test("is followed when it is rewritten or replaced", async () => {
    const folder = tempFolder({ token: "one\n" });
    const { config, commits, errors } = watching(App, [sourceIn(folder)]);
    folder.write("token", "two\n");
    await hasToken(config, "two");
    folder.replace("token", "six\n");
    await hasToken(config, "six");
    expect([commits.length, errors]).toEqual([2, []]);
  });

  test("is read again by reload()", async () => {
    const folder = tempFolder({ token: "one" });
    const { config } = watching(App, [sourceIn(folder)]);
    folder.write("token", "two");
    await config.reload();
    expect(config.value.token.reveal()).toBe("two");
  });
});

test("a Kubernetes secret is followed, also after a chdir", async () => {
  const folder = tempFolder();
  const update = kubernetesVolume(folder);
  update({ token: "one" });
  const elsewhere = tempFolder({ token: "other" });
  workIn(folder.root);
  const { config } = watching(App, [fromEnv("token")]);
  process.chdir(elsewhere.root);
  update({ token: "two" });
  await hasToken(config, "two");
});

test("a file that goes leaves the last value, and is reported once", async () => {
  fakeTimers();
  const folder = tempFolder({ token: "one" });
  const { config, errors } = watching(App, [fromEnv(folder.path("token"))]);
  rmSync(folder.path("token"));
  await vi.advanceTimersByTimeAsync(5000);
  expect(errors).toMatchObject([{ message: expect.stringContaining("does not exist") }]);
  expect(config.value.token.reveal()).toBe("one");
  folder.write("token", "two");
  await hasToken(config, "two");
  expect(config.status.value.error).toBeUndefined();
});

test("a file that is empty for a moment is not taken, and close() leaves no timer", async () => {
  fakeTimers();
  const folder = tempFolder({ token: "one" });
  const { config, commits } = watching(App, [fromEnv(folder.path("token"))]);
  folder.write("token", "");
  await vi.advanceTimersByTimeAsync(800);
  folder.write("token", "two");
  await hasToken(config, "two");
  expect(commits).toHaveLength(1);
  await config.close();
  expect(vi.getTimerCount()).toBe(0);
});

test("a file that a dotenv file comes to name is followed", async () => {
  const folder = tempFolder({ token: "two", ".env": "APP_TOKEN=one\n" });
  const { config } = watching(App, [file(folder.path(".env"), options)]);
  folder.replace(".env", `APP_TOKEN_FILE=${folder.path("token")}\n`);
  await hasToken(config, "two");
  folder.write("token", "six");
  await hasToken(config, "six");
});

test.skipIf(process.platform === "win32")("a pipe is read only once", async () => {
  fakeTimers();
  const pipe = tempFolder().path("pipe");
  execFileSync("mkfifo", [pipe]);
  start("sh", ["-c", 'echo one > "$0"', pipe]);
  const { config } = watching(App, [fromEnv(pipe)]);
  rmSync(pipe);
  await vi.advanceTimersByTimeAsync(5000);
  await config.reload();
  expect(config.value.token.reveal()).toBe("one");
});
