import { t, table } from "setpoint";

/** What every visitor may see. It has its own module because the browser imports it. */
export const Public = table({
  banner: t.string({ min: 1, doc: "The line at the top of the page." }),
  basketLimit: t.integer({ default: 10, min: 1, doc: "The most items in one order." }),
});
