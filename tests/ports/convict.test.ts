import convict from "convict";
import { createStore, t, table } from "setpoint";
import { args, env, file } from "setpoint/node";
import { describe, expect, it } from "vitest";
import { messages } from "../support/config.js";
import { tempFolder } from "../support/files.js";

// A mail relay, declared once for each library.

const schema = {
  mode: { format: ["live", "dry"], default: "live" },
  path: { format: String, default: "/send" },
  port: { format: "port", default: 2525, env: "HTTP_PORT", arg: "port" },
  banner: { format: String, default: "Relay", env: "BANNER" },
  verbose: { format: Boolean, default: false, env: "VERBOSE" },
  domains: { format: Array, default: [], env: "DOMAINS" },
  smtp: {
    user: { format: String, default: null, nullable: true, env: "SMTP_LOGIN" },
    password: { format: String, default: "", sensitive: true, env: "SMTP_PASS" },
    timeout: { format: "nat", default: 5000, env: "SMTP_TIMEOUT_MS" },
    retries: { format: "nat", default: 3, env: "RETRIES" },
  },
};

const Relay = table({
  mode: t.enum(["live", "dry"], { default: "live" }),
  path: t.string({ default: "/send" }),
  port: t.port({ default: 2525, env: ["HTTP_PORT", "PORT"] }),
  banner: t.string({ default: "Relay", env: "BANNER" }),
  verbose: t.boolean({ default: false, env: "VERBOSE" }),
  domains: t.list(t.string(), { default: [], env: "DOMAINS" }),
  smtp: table({
    user: t.optional(t.string({ env: "SMTP_LOGIN" })),
    password: t.secret(t.string({ default: "", env: "SMTP_PASS" })),
    timeout: t.duration({ unit: "ms", default: 5000, env: "SMTP_TIMEOUT_MS" }),
    retries: t.integer({ min: 0, default: 3, env: "RETRIES" }),
  }),
});

function withConvict({ paths = [], vars = {}, argv = [] }) {
  // convict takes one name for a setting, so the app copies the old variable to the new.
  const config = convict(schema, { env: { HTTP_PORT: vars.PORT, ...vars }, args: argv });
  return config.loadFile(paths).validate({ allowed: "strict" }).getProperties();
}

function withSetpoint({ paths = [], vars = {}, argv = [] }) {
  const { value } = createStore(Relay, {
    sources: [
      ...paths.map((path) => file(path, { allowSecrets: true })),
      env({ prefix: "", vars, declaredOnly: true, allowSecrets: true }),
      args({ argv }),
    ],
  });
  const { user = null, password } = value.smtp;
  return { ...value, smtp: { ...value.smtp, user, password: password.reveal() } };
}

const files = {
  "base.json": '{ "domains": ["a.test", "b.test"], "smtp": { "user": "bot", "timeout": 30000 } }',
  "live.json": '{ "port": 25, "domains": ["c.test"], "smtp": { "user": null, "password": "pw" } }',
};

describe("a convict service has the same values", () => {
  it.each([
    ["with no input", {}, { port: 2525, smtp: { timeout: 5000 } }],
    ["with bare milliseconds in a file", { names: ["base.json"] }, { smtp: { timeout: 30000 } }],
    [
      "with one file over another",
      { names: ["base.json", "live.json"] },
      { domains: ["c.test"], smtp: { user: null, password: "pw", timeout: 30000 } },
    ],
    [
      "with variables over files",
      {
        names: ["base.json", "live.json"],
        vars: { SMTP_TIMEOUT_MS: "250", SMTP_PASS: "007", DOMAINS: "x,y", VERBOSE: "true" },
      },
      { verbose: true, domains: ["x", "y"], smtp: { timeout: 250, password: "007" } },
    ],
    ["with a variable's old name", { vars: { PORT: "81" } }, { port: 81 }],
    ["with both of its names", { vars: { PORT: "81", HTTP_PORT: "82" } }, { port: 82 }],
    ["with a flag over a variable", { vars: { PORT: "81" }, argv: ["--port", "83"] }, { port: 83 }],
    ["with a blank string", { vars: { BANNER: "" } }, { banner: "" }],
    [
      "among other programs' variables",
      { vars: { PATH: "/usr/bin", MODE: "test", SMTP_USER: "root", SMTP_RETRIES: "9" } },
      { path: "/send", mode: "live", smtp: { user: null, retries: 3 } },
    ],
  ])("%s", (_, { names = [], ...rest }, expected) => {
    const input = { paths: names.map(tempFolder(files).path), ...rest };
    expect(withSetpoint(input)).toEqual(withConvict(input));
    expect(withSetpoint(input)).toMatchObject(expected);
  });
});

describe("where setpoint differs from convict", () => {
  it.each(["0", "no", "off", ""])("VERBOSE=%s does not turn a setting on", (VERBOSE) => {
    expect(withConvict({ vars: { VERBOSE } }).verbose).toBe(true);
    expect(withSetpoint({ vars: { VERBOSE } }).verbose).toBe(false);
  });

  it("a number is not cut at its first letter", () => {
    const vars = { RETRIES: "3x", SMTP_TIMEOUT_MS: "30s" };
    expect(withConvict({ vars }).smtp).toMatchObject({ retries: 3, timeout: 30 });
    expect(messages(() => withSetpoint({ vars }))).toEqual([expect.stringContaining('"3x"')]);
    expect(withSetpoint({ vars: { SMTP_TIMEOUT_MS: "30s" } }).smtp.timeout).toBe(30000);
  });

  it("the items of a list are trimmed", () => {
    const vars = { DOMAINS: "x, y" };
    expect(withConvict({ vars }).domains).toEqual(["x", " y"]);
    expect(withSetpoint({ vars }).domains).toEqual(["x", "y"]);
  });

  it("a wrong value is an error even under a right one", () => {
    const folder = tempFolder({ "base.json": '{ "port": "set me" }' });
    const input = { paths: [folder.path("base.json")], vars: { PORT: "81" } };
    expect(withConvict(input).port).toBe(81);
    expect(messages(() => withSetpoint(input))).toEqual([expect.stringContaining("a port")]);
  });

  it("an unknown flag is an error", () => {
    const argv = ["--colour"];
    expect(withConvict({ argv }).port).toBe(2525);
    expect(messages(() => withSetpoint({ argv }))).toEqual([expect.stringContaining("--colour")]);
  });
});
