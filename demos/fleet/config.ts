import { t, table } from "setpoint";

export const PREFIX = "/shop";

export const Shop = table({
  logLevel: t.enum(["debug", "info", "warn"], { default: "info" }),
  pool: table(
    { min: t.integer({ default: 1, min: 0 }), max: t.integer({ default: 4, min: 1 }) },
    { validate: ({ min, max }) => (min > max ? "min must not be more than max" : undefined) },
  ),
});
