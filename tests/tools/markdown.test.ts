import { t, table } from "setpoint";
import { toMarkdown } from "setpoint/tools";
import { expect, test } from "vitest";
import { Everything, SECRET } from "./everything.js";

const page = toMarkdown(Everything, { envPrefix: "APP" });
const row = (path, text = page) =>
  text.split("\n").find((line) => line.startsWith(`| \`${path}\` `));

test("a row has the type, default, variable, flags and examples", () => {
  expect(row("port")).toBe(
    "| `port` | port (0 to 65535) | `8080` | `APP_PORT` | `-p`, `--port` | Examples: `80`, `443`. |",
  );
  expect(page).toContain("## db\n\nThe database.\n\n| Setting |");
});

test.each([
  ["timeout", '`"1m30s"`'],
  ["accessMode", '"readOnly" \\| "readWrite"'],
  ["home", "`HOME_URL`"],
  ["workers", "| computed |"],
  ["searchPath", "| computed |"],
  ["tls.cert", "**required**"],
  ["storage.bucket", 'When `backendKind` is `"s3"`.'],
  ["servers.<index>.hostName", "Where."],
  ["modelId", "Key in files: `Planes.model_id`."],
  ["db.maxIdle", "Also read as `idleCount`."],
  ["oldPort", "**Deprecated since 2.0: Use port.**"],
  ["dryRun", "Not read from files."],
  ["token", "| secret string | `[secret]` | `APP_TOKEN`, `APP_TOKEN_FILE` |  |"],
  ["apiKeys", "| map of secret string | `[secret]` |"],
])("the row of %s has %s", (path, text) => {
  expect(row(path)).toContain(text);
});

test("no secret shows, nor the password in a URL", () => {
  expect(page).not.toContain(SECRET);
  const declared = table({ db: t.url({ default: `postgres://me:${SECRET}@db/app` }) });
  expect(toMarkdown(declared)).toContain("postgres://me:[secret]@db/app");
});

test("columns that would be empty are left out", () => {
  const declared = table({ maxIdle: t.integer({ default: 1 }) });
  expect(toMarkdown(declared, { flags: false, keyCase: "snake" })).toBe(`# Configuration

| Setting | Type | Default | Description |
| --- | --- | --- | --- |
| \`maxIdle\` | integer | \`1\` | Key in files: \`max_idle\`. |
`);
});

test("pipes, line ends, Markdown and HTML stay text", () => {
  const doc = "a | b\\|\r\n<script>&amp; *c* [d](e)\u001b.";
  const text = toMarkdown(
    table({ x: t.string({ doc, default: "`|<b>" }) }, { doc: "# No.\n- x." }),
  );
  expect(row("x", text)).toBe(
    '| `x` | string | <code>"\\`\\|&lt;b&gt;"</code> | `--x` | a \\| b\\\\\\|<br>&lt;script&gt;&amp;amp; \\*c\\* \\[d\\](e)\\\\u001b. |',
  );
  expect(text).toContain("\n\\# No.<br>\\- x.\n");
});
