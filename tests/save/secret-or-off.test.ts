import { t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { storeOf } from "../support/config.js";
import { rejection, tempFolder } from "../support/files.js";

const signing = t.oneOf([false, "auto", t.secret(t.string())], { default: "auto" });

test("a file that may hold no secret takes the plain values of a t.oneOf", async () => {
  const folder = tempFolder({ "a.toml": "" });
  const source = file(folder.path("a.toml"), { writable: true });
  const inSecret = storeOf(t.secret(table({ signing })), source);
  inSecret.set("x", { signing: false });
  expect((await rejection(inSecret.save())).issues).toMatchObject([{ code: "secret" }]);

  const config = storeOf(signing, source);
  config.set("x", false);
  await config.save();
  expect(folder.read("a.toml")).toBe("x = false\n");
});

test("a value that is parsed from a secret is no plain value", async () => {
  const parsed = t.custom({
    from: t.secret(t.string()),
    parse: (secret) => secret.reveal(),
    format: (text) => text,
    default: "a",
  });
  const folder = tempFolder({ "a.toml": "" });
  const config = storeOf(parsed, file(folder.path("a.toml"), { writable: true }));
  config.set("x", "hunter2");
  expect((await rejection(config.save())).issues).toMatchObject([{ code: "secret" }]);
});
