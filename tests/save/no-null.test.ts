import { createStore, t, table, values } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { rejection, tempFolder } from "../support/files.js";

test("TOML says that a lower source keeps a removed key alive", async () => {
  const target = file(tempFolder().path("a.toml"), { writable: true });
  const sources = [values({ limits: { eu: 1 } }), target];
  const config = createStore(table({ limits: t.map(t.integer()) }), { sources });
  config.set("limits", {});
  expect((await rejection(config.save())).message).toMatch(/no null.*a lower source gives/);
});
