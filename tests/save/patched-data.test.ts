import { t } from "setpoint";
import { file } from "setpoint/node";
import { expect, it } from "vitest";
import { storeOf, vars } from "../support/config.js";
import { tempFolder } from "../support/files.js";

it.each([
  ["APP_X__a__pass", (x) => ({ b: x.a, to: x.to })],
  ["APP_X__A__PASS", (x) => ({ b: x.a, to: x.to })],
  ["APP_X__to__1", (x) => ({ a: x.a, cc: x.to })],
  ["APP_X__to__1", (x) => ({ a: x.a, to: x.to.toReversed() })],
  ["APP_X__to__1", (x) => ({ a: x.a, to: [...x.to, "c"] })],
  ["APP_X__to__2", (x) => ({ a: x.a, to: [...x.to, "c"] })],
])("does not copy what %s gives when free-form data moves (%#)", async (name, move) => {
  const folder = tempFolder({
    "app.toml": 'x = { a = { user = "u", pass = "p" }, to = ["a", "b"] }\n',
  });
  const config = storeOf(
    t.unknown(),
    file(folder.path("app.toml"), { writable: true }),
    vars({ [name]: "hidden" }),
  );
  config.set("x", move(config.value.x));
  const outcome = await config.save().then(
    () => "saved",
    ({ message }) => message,
  );
  expect(outcome).toMatch(/saved/);
  expect(folder.read("app.toml")).not.toContain("hidden");
});
