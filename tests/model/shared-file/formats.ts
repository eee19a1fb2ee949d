import JSON5 from "json5";
import { createStore } from "setpoint";
import { file } from "setpoint/node";
import * as TOML from "smol-toml";
import * as YAML from "yaml";
import { WithoutDefaults } from "./app.js";
import { isObject, revealed } from "./data.js";

/** The keys of tables and maps one by one, and each list as JSON. */
const leaves = (data, path = []) =>
  isObject(data) && !Array.isArray(data)
    ? Object.entries(data).flatMap(([key, value]) => leaves(value, [...path, key]))
    : [[path, Array.isArray(data) ? JSON.stringify(data) : data]];

function ini(data) {
  const sections = { "": "" };
  for (const [path, value] of leaves(data)) {
    const name = path.slice(0, -1).join(".");
    sections[name] = `${sections[name] ?? `[${name}]\n`}${path.at(-1)} = ${value}\n`;
  }
  return Object.values(sections).join("\n");
}

const dotenv = (data) =>
  leaves(data)
    .map(([[first, ...rest], value]) => `${[first.toUpperCase(), ...rest].join("__")}='${value}'\n`)
    .join("");

/** Text has many ways to hold a list or a map, so it is read with the table's help. */
const load = (_text, path) =>
  revealed(createStore(WithoutDefaults, { sources: [file(path, { allowSecrets: true })] }).value);

/** How a person writes and reads each format, by the file's ending. */
export const FORMATS = {
  toml: { write: TOML.stringify, read: (text) => TOML.parse(text) },
  json: {
    write: (data) => JSON.stringify(data, null, 2),
    read: (text) => JSON.parse(text),
    hasNull: true,
  },
  json5: {
    write: (data) => JSON5.stringify(data, null, 2),
    read: (text) => JSON5.parse(text),
    hasNull: true,
  },
  yaml: { write: YAML.stringify, read: (text) => YAML.parse(text), hasNull: true },
  ini: { write: ini, read: load, textOnly: true },
  env: { write: dotenv, read: load, textOnly: true },
};

/** A line that none of the formats can read. */
export const TYPO = '\n[typo "\n';
