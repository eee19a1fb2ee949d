import { createEnv } from "@t3-oss/env-core";
import { createStore, env, t, table } from "setpoint";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { failure } from "../support/config.js";

const server = {
  DATABASE_URL: z.url(),
  WORKERS: z.coerce.number().int().default(2),
  REGION: z.string().default("eu"),
  ORIGINS: z.string().transform((origins) => origins.split(" ")),
};
const client = { PUBLIC_TITLE: z.string().min(1) };

const withT3 = (vars) =>
  createEnv({
    server,
    client,
    clientPrefix: "PUBLIC_",
    runtimeEnv: { ...vars },
    emptyStringAsUndefined: true,
    onValidationError(issues) {
      throw new Error(issues.map(({ path }) => path).join());
    },
  });

const Env = table({
  DATABASE_URL: t.url(),
  WORKERS: t.integer({ default: 2 }),
  REGION: t.schema(server.REGION),
  ORIGINS: t.schema(server.ORIGINS),
  PUBLIC_TITLE: t.schema(client.PUBLIC_TITLE),
});

const withSetpoint = (vars) =>
  createStore(Env, { sources: [env({ prefix: "", vars, empty: "unset" })] }).value;

const required = { DATABASE_URL: "postgres://db/shop", ORIGINS: "a b", PUBLIC_TITLE: "2024" };

describe("a t3-env app has the same values", () => {
  it.each([
    ["with defaults", {}, { WORKERS: 2, ORIGINS: ["a", "b"], PUBLIC_TITLE: "2024" }],
    [
      "with every variable",
      { WORKERS: "8", REGION: "us", HOME: "/" },
      { WORKERS: 8, REGION: "us" },
    ],
    ["with blanks", { WORKERS: "", REGION: "" }, { WORKERS: 2, REGION: "eu" }],
  ])("%s", (_, more, expected) => {
    const vars = { ...required, ...more };
    expect(withSetpoint(vars)).toEqual({ ...withT3(vars) });
    expect(withSetpoint(vars)).toMatchObject(expected);
  });

  it("and refuses the same variables", () => {
    const vars = { ...required, DATABASE_URL: "", WORKERS: "many" };
    expect(() => withT3(vars)).toThrow("DATABASE_URL,WORKERS");
    const paths = failure(() => withSetpoint(vars)).issues.map(({ path }) => String(path));
    expect(paths.sort()).toEqual(["DATABASE_URL", "WORKERS"]);
  });
});
