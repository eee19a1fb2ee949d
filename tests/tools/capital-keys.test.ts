import { t, table } from "setpoint";
import { expect, it } from "vitest";
import { doc, vars } from "../support/config.js";
import { cli } from "./support.js";

it("explains a key that a variable gives in capitals", async () => {
  const sources = [doc("limits.eu = 1"), vars({ APP_LIMITS__EU: "2" })];
  const app = { table: table({ limits: t.map(t.integer()) }), sources };
  expect((await cli(app, "explain limits.eu")).out).toContain("APP_LIMITS__EU");
});
