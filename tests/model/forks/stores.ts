import { ConfigError, createStore, fork } from "setpoint";
import { memory } from "../../support/config.js";
import { at } from "../app.js";
import { App, dataOf, ENTRIES } from "./app.js";

export const flatOf = ({ value }) =>
  Object.fromEntries(ENTRIES.map((path) => [path, at(value, path)]));

/** The ConfigError that a function throws, if it throws. */
export function refusalOf(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof ConfigError) return error;
    throw error;
  }
}

export function onlyRefusals(error) {
  if (error instanceof ConfigError) return error;
  throw error;
}

/** A store, its fork, and the fork of that. */
export class Stores {
  /** For each store, what restores its stubs. */
  restorers = [[], [], []];

  constructor(given) {
    const source = (name) => memory(dataOf(name, given[name], 0), { name });
    const readOnly = (name) => Object.assign(source(name), { writable: false });
    this.sources = { low: readOnly("low"), user: source("user"), high: readOnly("high") };
    const config = createStore(App, { sources: Object.values(this.sources), onError() {} });
    const form = fork(config);
    this.levels = [config, form, fork(form)];
  }

  look = () => this.levels.map(flatOf);
}
