import JSON5 from "json5";
import { createStore, t, table } from "setpoint";
import { storage } from "setpoint/browser";
import { dotenv, ini, json, json5, toml, yaml } from "setpoint/formats";
import { file } from "setpoint/node";
import { stringify as toToml } from "smol-toml";
import { expect, onTestFinished, vi } from "vitest";
import { stringify as toYaml } from "yaml";
import { memory } from "../support/config.js";
import { ENDINGS, rejection, tempFolder } from "../support/files.js";

// Names in these tests are single lower-case words, so that each has one spelling in any format.

/** Every kind of writable source but etcd, which has a suite of its own. */
export const KINDS = [...ENDINGS, "storage", "memory"];

/** The same where others write too. There, a user's source must ask for edits to its fresh data. */
export const SHARED_KINDS = [...ENDINGS, "storage", "shared memory"];

export const Server = table({
  host: t.string(),
  port: t.port({ default: 80 }),
  token: t.optional(t.secret(t.string())),
});

const isRecord = (value) => !!value && typeof value === "object" && !Array.isArray(value);
const asText = (value) => (typeof value === "string" ? value : JSON.stringify(value));

function toIni(data, path = []) {
  const entries = Object.entries(data);
  const keys = entries.filter(([, value]) => !isRecord(value));
  const sections = entries.filter(([, value]) => isRecord(value));
  return [
    path.length ? `[${path.join(".")}]\n` : "",
    ...keys.map(([key, value]) => `${key} = ${asText(value)}\n`),
    ...sections.map(([key, value]) => toIni(value, [...path, key])),
  ].join("");
}

function toDotenv(data, start = "") {
  const lines = Object.entries(data).map(([key, value]) => {
    const name = start ? `${start}__${key}` : key.toUpperCase();
    return isRecord(value) ? toDotenv(value, name) : `${name}='${asText(value)}'\n`;
  });
  return lines.join("");
}

/** The numbers, lists and tables that INI and dotenv keep as text. */
function typed(value) {
  if (isRecord(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, typed(part)]));
  }
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

function nested(variables) {
  const data = {};
  for (const [name, value] of Object.entries(variables)) {
    const path = name.toLowerCase().split(/_+/);
    let parent = data;
    for (const key of path.slice(0, -1)) {
      parent[key] ??= {};
      parent = parent[key];
    }
    parent[path.at(-1)] = value;
  }
  return data;
}

/** For each ending: how to write data, and how to read it without a table. */
const FORMATS = {
  toml: [toToml, toml.parse],
  json: [(data) => JSON.stringify(data, null, 2), json.parse],
  json5: [(data) => JSON5.stringify(data, null, 2), json5.parse],
  yaml: [toYaml, yaml.parse],
  ini: [toIni, (text) => typed(ini.parse(text))],
  env: [toDotenv, (text) => nested(typed(dotenv.parse(text)))],
};

function inFile(ending) {
  const [render, parse] = FORMATS[ending];
  const folder = tempFolder();
  const name = `app.${ending}`;
  return {
    path: folder.path(name),
    source: (options) => file(folder.path(name), { writable: true, ...options }),
    text: () => folder.read(name),
    data: () => parse(folder.read(name)),
    write: (data) => folder.replace(name, render(data)),
    fail: () => folder.replace(name, "{{{ [\n"),
  };
}

function inStorage() {
  const items = new Map();
  const page = new EventTarget();
  vi.stubGlobal("window", page);
  onTestFinished(() => void vi.unstubAllGlobals());
  let full = false;
  const area = {
    getItem: (key) => items.get(key) ?? null,
    setItem(key, text) {
      if (full || text.length > QUOTA) throw new DOMException("Full.", "QuotaExceededError");
      items.set(key, text);
    },
  };
  return {
    source: (options) => storage("app", { area, ...options }),
    text: () => items.get("app"),
    data: () => JSON.parse(items.get("app")),
    write(data) {
      full = false;
      items.set("app", JSON.stringify(data));
      page.dispatchEvent(new Event("storage"));
    },
    fail() {
      full = true;
    },
  };
}

function sharedMemory() {
  const source = memory();
  const { save } = source;
  source.save = (_, { editsFor }) => save(editsFor(structuredClone(source.data)));
  return source;
}

function inMemory(source) {
  return {
    source: (options) => Object.assign(source, options),
    text: () => JSON.stringify(source.data),
    data: () => structuredClone(source.data),
    write(data) {
      delete source.beforeSave;
      source.data = structuredClone(data);
      source.changed?.();
    },
    fail() {
      source.beforeSave = () => Promise.reject(new Error("The server is down."));
    },
  };
}

/** The most characters that the storage of these tests takes. */
export const QUOTA = 5000;

/**
 * Data in a writable source of some kind, which allows secrets. `text()` and `data()` give what
 * it holds. `write(data)` is another writer's edit. After `fail()`, saves fail until the next
 * `write`: a file has a typo, storage is full, and a user's source is down.
 */
export function stored(kind, data = {}) {
  const others = {
    storage: inStorage,
    memory: () => inMemory(memory()),
    "shared memory": () => inMemory(sharedMemory()),
  };
  const place = others[kind]?.() ?? inFile(kind);
  place.write(data);

  /** A store on it for the length of the test, with what it reports. */
  function open(declared, { below = [], above = [], source = {}, ...options } = {}) {
    const errors = [];
    const warnings = [];
    const config = createStore(declared, {
      sources: [...below, place.source({ allowSecrets: true, ...source }), ...above],
      onError: (error) => errors.push(error),
      onWarning: (issue) => warnings.push(issue),
      ...options,
    });
    onTestFinished(() => config.close());
    return { config, errors, warnings };
  }
  return { ...place, open };
}

/** Checks that a save writes nothing, names the entry and points to `revert`. Gives its error. */
export async function expectRefusal(config, place, entry) {
  const before = place.text();
  const error = await rejection(config.save());
  expect(place.text()).toBe(before);
  expect(error.message).toMatch(new RegExp(`\\b${entry}\\b`));
  expect(error.message).toContain("revert");
  return error;
}
