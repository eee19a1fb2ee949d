import { createStore, t, table } from "setpoint";
import { directory, env } from "setpoint/node";
import { expect, test } from "vitest";
import { failure } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const App = table({ tokens: t.secret(t.map(t.string())) });
const options = { allowSecrets: true };
const variables = (vars) => env({ ...options, prefix: "APP", vars });
const files = (contents) => directory(tempFolder(contents).root, options);

test.each([
  ["two variables", variables, { APP_TOKENS__hunter2: "a", app_tokens__hunter2: "b" }],
  ["two files", files, { tokens__hunter2: "a", "tokens.hunter2": "b" }],
  ["a file that is not text", files, { tokens__hunter2: Buffer.from([0xc3, 0x28]) }],
])("an error about %s hides the key of a secret map", (_, source, given) => {
  const { message, issues } = failure(() => createStore(App, { sources: [source(given)] }));
  expect(issues[0].path).toBe("tokens.[secret]");
  expect(message + JSON.stringify(issues)).not.toMatch("hunter2");
});
