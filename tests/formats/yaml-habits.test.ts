import { createStore, t, table, text } from "setpoint";
import { yaml } from "setpoint/formats";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { failure, messages } from "../support/config.js";
import { tempFolder } from "../support/files.js";

const App = table({ database: table({ pool: t.integer({ default: 1 }) }) });
const read = (content) => createStore(App, { sources: [text(content, yaml)] }).value;

test.each([
  "x-base: &base\n  pool: 2\ndatabase:\n  <<: *base\n",
  "defaults: &base\n  pool: 2\ndatabase: *base\n",
  "shared:\n  - &size 2\n  - &other 3\ndatabase:\n  pool: *size\n",
  "x-spare: &spare 1\ndatabase:\n  pool: 2\n",
])("a top-level key that only holds anchors is ignored (%#)", (content) => {
  expect(read(content)).toEqual({ database: { pool: 2 } });
});

test.each([
  "x-base:\n  pool: 2\n",
  "spare: &spare 1\n",
  "databse: &db\n  pool: 2\nx-copy: &copy [*db]\n",
  "database:\n  x-size: &size 2\n  pool: *size\n",
  "shared:\n  size: &size 2\n  more: 3\ndatabase:\n  pool: *size\n",
])("any other key is unknown (%#)", (content) => {
  expect(messages(() => read(content))).toEqual([expect.stringContaining("is not a setting")]);
});

test("a save leaves the holder of an anchor alone", async () => {
  const content = "x-base: &base\n  pool: 2\ndatabase:\n  <<: *base\n";
  const folder = tempFolder({ "a.yaml": content });
  const config = createStore(App, { sources: [file(folder.path("a.yaml"), { writable: true })] });
  config.set("database.pool", 3);
  await config.save();
  expect(folder.read("a.yaml")).toBe(`${content}  pool: 3\n`);
});

test("a second %YAML line is refused", () => {
  expect(yaml.parse("%YAML 1.2\n---\na: 1\n")).toEqual({ a: 1 });
  expect(failure(() => yaml.parse("%YAML 1.2\n%YAML 1.2\n---\na: 1\n")).issues).toMatchObject([
    { line: 2, message: "This is a second %YAML line. Remove one." },
  ]);
});

test("a URL may be a key with no value, but a missing space is still refused", () => {
  expect(yaml.parse("{x://y, http://a:80/b}")).toEqual({ "x://y": null, "http://a:80/b": null });
  for (const slip of ["{a:1}", "{url:http://a}"]) {
    expect(messages(() => yaml.parse(slip))[0]).toMatch(/a space/);
  }
});
