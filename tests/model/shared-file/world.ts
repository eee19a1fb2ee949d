import { isDeepStrictEqual as equal } from "node:util";
import { ConfigError, createStore, env, text } from "setpoint";
import { json } from "setpoint/formats";
import { directory, file } from "setpoint/node";
import { put } from "../app.js";
import { App, SETTINGS, START, TAGS } from "./app.js";
import { copy, revealed } from "./data.js";
import { FORMATS, TYPO } from "./formats.js";

/** The sources that the programs share, on disk and as plain data. */
export class World {
  /** What the writable file holds, a typo aside. */
  stored = copy(START);
  hasTypo = false;
  /** How often each setting has changed in the sources. */
  versions = Object.fromEntries(SETTINGS.map((name) => [name, 0]));
  /** What the base and the vault give together. */
  lower;
  unusedTags = TAGS.slice(1);
  #vars = {};
  #count = 0;

  constructor(folder, ending, given) {
    Object.assign(this, { folder, given, name: `app.${ending}`, format: FORMATS[ending] });
    folder.write("vault/.keep", "");
    this.rotate();
    this.writeByHand(this.stored);
  }

  /** A value that has not been used before. */
  newValue = () => `own-${++this.#count}`;

  /** The paths at which variables give a part of a setting. */
  variablesIn = (name) =>
    this.given
      .map(([source, path]) => source === "var" && path.split("."))
      .filter((path) => path[0] === name);

  writable = () => file(this.folder.path(this.name), { writable: true, allowSecrets: true });

  sources(writable = this.writable()) {
    return [
      file(this.folder.path("base.json")),
      directory(this.folder.path("vault"), { allowSecrets: true }),
      writable,
      env({ prefix: "APP", vars: this.#vars, allowSecrets: true }),
    ];
  }

  freshStart = () => revealed(createStore(App, { sources: this.sources() }).value);

  /** What a fresh start would give if the file held this data, or nothing if it would fail. */
  startWith(data) {
    const sources = this.sources(text(JSON.stringify(data), json, { allowSecrets: true }));
    try {
      return revealed(createStore(App, { sources }).value);
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
    }
  }

  /** Gives the other sources new values. */
  rotate() {
    const base = {};
    this.lower = {};
    for (const [source, path, pattern] of this.given) {
      const value = JSON.parse(JSON.stringify(pattern).replaceAll("#", `-${++this.#count}`));
      const asText = typeof value === "string" ? value : JSON.stringify(value);
      if (source === "var") this.#vars[`APP_${path.replaceAll(".", "__")}`] = asText;
      else put(this.lower, path, value);
      if (source === "vault") this.folder.write(`vault/${path.replaceAll(".", "__")}`, asText);
      if (source === "base") put(base, path, value);
    }
    this.folder.write("base.json", JSON.stringify(base));
  }

  writeByHand(data, hasTypo = this.hasTypo) {
    this.hasTypo = hasTypo;
    this.folder.write(this.name, this.format.write(data) + (hasTypo ? TYPO : ""));
    this.#take(data);
  }

  bytes = () => this.folder.read(this.name);

  /** Learns what a save has written. */
  readBack() {
    this.#take(copy(this.format.read(this.bytes(), this.folder.path(this.name))));
  }

  #take(data) {
    for (const name of SETTINGS) if (!equal(data[name], this.stored[name])) this.versions[name]++;
    this.stored = data;
  }
}
