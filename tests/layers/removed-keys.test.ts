import { t, table, text } from "setpoint";
import { ini, json, yaml } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { doc, load, storeOf, vars } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const limits = t.map(t.integer());
const jobs = t.map(table({ cron: t.string() }));
const LIMITS = "x = { eu = 1, us = 2 }";
const JOBS = 'x.mail.cron = "a"\nx.sync.cron = "b"';

test.each([
  text('{"x": {"eu": null, "none": null}}', json),
  text("x: { eu: ~ }", yaml),
  text('{"x.eu": null}', json),
  text("[x]\neu = null", ini),
  vars({ APP_X__eu: "null" }),
])("null removes a lower source's key (%#)", (source) => {
  expect(load(limits, doc(LIMITS), source)).toEqual({ us: 2 });
});

test("null removes a table, and a still higher source starts it afresh", () => {
  const removal = text("x: { mail: null, none: null }", yaml);
  expect(load(jobs, doc(JOBS), removal)).toEqual({ sync: { cron: "b" } });
  const Job = table({ a: t.integer({ default: 0 }), b: t.integer({ default: 0 }) });
  const sources = [doc("x.mail.a = 1"), text("x: { mail: null }", yaml), doc("x.mail.b = 2")];
  expect(load(t.map(Job), ...sources)).toEqual({ mail: { a: 0, b: 2 } });
});

test("a blank removes nothing", () => {
  expect(load(limits, doc(LIMITS), text("x:\n  eu:\n  new:\n", yaml))).toEqual({ eu: 1, us: 2 });
  expect(load(limits, doc(LIMITS), text("[x]\neu =\n", ini))).toEqual({ eu: 1, us: 2 });
  expect(load(jobs, doc(JOBS), text("x:\n  mail:\n", yaml))).toHaveProperty("mail.cron", "a");
});

test("null is a value where it can be one", () => {
  const source = text('{"x": {"eu": null}}', json);
  expect(load(t.map(t.optional(t.integer())), doc(LIMITS), source)).toStrictEqual({
    eu: undefined,
    us: 2,
  });
  expect(load(t.map(t.unknown()), doc(LIMITS), source)).toEqual({ eu: null, us: 2 });
  expect(load(t.map(t.string()), text("[x]\neu = null", ini))).toEqual({ eu: "null" });
  expect(load(t.map(table({ a: t.port({ default: 1 }) })), source)).toEqual({ eu: { a: 1 } });
});

test("a save removes a lower source's key with null, and can put it back", async () => {
  const folder = tempFolder();
  const open = () => storeOf(jobs, doc(JOBS), file(folder.path("a.yaml"), { writable: true }));
  const config = open();
  config.modify(({ x }) => void delete x.mail);
  await config.save();
  expect(folder.read("a.yaml")).toBe("x:\n  mail: null\n");
  expect(open().value.x).toEqual({ sync: { cron: "b" } });

  config.set("x", { sync: { cron: "c" } });
  await config.save();
  expect(open().value.x).toEqual({ sync: { cron: "c" } });

  config.set("x", { ...config.value.x, mail: { cron: "a" } });
  await config.save();
  expect(open().value.x).toEqual({ sync: { cron: "c" }, mail: { cron: "a" } });
});
