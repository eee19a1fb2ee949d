import { stringify } from "../data/plain.js";
import { BOOLEAN, checkOptions } from "../issues/options.js";
import { readSources } from "../load/load.js";
import { Loader } from "../load/loader.js";
import { cannotWaitFor, type LoadResult, runAwaiting, runNow } from "../load/result.js";
import type { Table } from "../schema/types.js";
import { write } from "../schema/values.js";
import { adoptFirst } from "./adopt.js";
import { derive } from "./derive.js";
import { type CellEntry, entriesOf, entryOf } from "./entry.js";
import { modify } from "./modify.js";
import { Reloader } from "./reloader.js";
import { Saver } from "./saver.js";
import { State } from "./state.js";
import { stub } from "./stub.js";
import { refuseAsync } from "./transaction.js";
import type { Store, StoreOptions } from "./types.js";
import { notify, revert } from "./writes.js";

/**
 * Loads a table from its sources, synchronously. Throws one `ConfigError` with all problems.
 *
 * @example
 * const config = createStore(App, { sources: [file("app.toml"), env({ prefix: "APP" })] });
 */
export function createStore<T extends Table>(table: T, options: StoreOptions = {}): Store<T> {
  const loader = loaderFor(table, options);
  loader.sources.filter((source) => source.async).forEach(cannotWaitFor);
  return open(loader, options, runNow(readSources(loader))) as never;
}

/** `createStore` for sources that may be asynchronous. */
export async function loadStore<T extends Table>(
  table: T,
  options: StoreOptions = {},
): Promise<Store<T>> {
  const loader = loaderFor(table, options);
  return open(loader, options, await runAwaiting(readSources(loader))) as never;
}

function loaderFor(table: Table, options: StoreOptions): Loader {
  checkOptions(options, {
    // The loader checks the values of these, for the command line too.
    sources: [],
    coerce: [],
    unknownKeys: [],
    deprecated: [],
    // An app may pass the very object that it gives to runCli.
    table: [],
    watch: BOOLEAN,
    autosave: BOOLEAN,
    onWarning: ["a function"],
    onError: ["a function"],
  });
  return new Loader(table, options);
}

function open(loader: Loader, options: StoreOptions, results: readonly LoadResult[]): Store {
  const state = new State(loader, options);
  adoptFirst(state, results);
  for (const node of loader.layout.withReceivers) {
    const cell = state.cells.at(node);
    for (const receiver of [node.options.onChange ?? []].flat())
      state.receivers.add(cell, receiver);
  }

  const saver = new Saver(state);
  const reloader = new Reloader(state, saver.queue, () => saver.retry());
  saver.onSaved = (overlapped) => reloader.saved(overlapped);
  const store = storeOf(state, reloader, saver);
  try {
    if (options.watch) reloader.watch();
  } catch (error) {
    store.close().catch((failure) => state.reportError(failure));
    throw error;
  }
  return store;
}

/** A store's getters. In an object literal, they would keep each store until a full collection. */
class Readable {
  readonly #state: State;
  readonly #saver: Saver;
  #entries: unknown;

  constructor(state: State, saver: Saver) {
    this.#state = state;
    this.#saver = saver;
  }

  get saveStatus(): Store["saveStatus"] {
    return this.#saver.report.status;
  }

  get value(): unknown {
    return entryOf(this.#state, this.#state.root).value;
  }

  get entries(): Store["entries"] {
    this.#entries ??= entriesOf(this.#state, this.#state.root);
    return this.#entries as Store["entries"];
  }

  /** Keeps Vue from wrapping a store in a proxy, which could not reach its private fields. */
  get [Symbol.toStringTag](): string {
    return "Store";
  }
}

/** The public face. Its methods are closures, so they can be passed around on their own. */
function storeOf(state: State, reloader: Reloader, saver: Saver): Store {
  const { root } = state;
  const entry = (path: string): CellEntry => entryOf(state, state.cellAt(path));

  const methods: Omit<Store, keyof Readable> = {
    status: derive(state, () => reloader.status),

    entry: entry as Store["entry"],
    get: (path) => entry(path).value,
    explain: (path) => entry(path).explain(),
    toJSON() {
      const knownInputs = state.cells.made.flatMap(({ inputs }) => inputs ?? []);
      const data = write(root.node.field, entryOf(state, root).value, {
        byName: true,
        input: true,
        knownInputs,
      });
      return JSON.parse(stringify(data));
    },

    set: (path, value) => entry(path).set(value),
    modify: (recipe) => modify(state, root, recipe, false),
    revert: (path) => revert(state, state.cellAt(path ?? "")),
    unset: (path) => entry(path).unset(),

    setSilently: (path, value) => entry(path).setSilently(value),
    modifySilently: (recipe) => modify(state, root, recipe, true),
    silently(run) {
      refuseAsync("silently", run);
      const before = state.silent;
      state.silent = true;
      try {
        const result = run();
        refuseAsync("silently", run, result);
        return result;
      } finally {
        state.silent = before;
      }
    },
    notify: () => notify(state),
    stub(partial) {
      const restore = stub(state, partial);
      return Object.assign(restore, {
        [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: restore,
      }) as never;
    },

    onChange: (receiver) => state.receivers.add(undefined, receiver),
    derive: (compute) => derive(state, compute),

    reload: () => reloader.reload(),
    save: () => saver.save(),
    async close() {
      await Promise.all([reloader.close(), saver.close()]);
    },
  };
  return Object.assign(new Readable(state, saver), methods);
}
