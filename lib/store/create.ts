import { BOOLEAN, checkOptions } from "../issues/options.js";
import { readSources } from "../load/load.js";
import { Loader } from "../load/loader.js";
import { cannotWaitFor, type LoadResult, runAwaiting, runNow } from "../load/result.js";
import type { Table } from "../schema/types.js";
import { adoptFirst } from "./adopt.js";
import { derive } from "./derive.js";
import { Face } from "./face.js";
import { addDeclaredReceivers } from "./part-receivers.js";
import { Reloader } from "./reloader.js";
import { Saver } from "./saver.js";
import { State } from "./state.js";
import type { Store, StoreOptions } from "./types.js";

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

function open(loader: Loader, options: StoreOptions, results: readonly LoadResult[]): StoreFace {
  const state = new State(loader, options);
  adoptFirst(state, results);
  for (const node of loader.layout.withReceivers) addDeclaredReceivers(state, state.cells.at(node));

  const saver = new Saver(state);
  const reloader = new Reloader(state, saver.queue, () => saver.retry());
  saver.onSaved = (overlapped) => reloader.saved(overlapped);
  const store = new StoreFace(state, reloader, saver);
  try {
    if (options.watch) reloader.watch();
  } catch (error) {
    store.close().catch((failure) => state.reportError(failure));
    throw error;
  }
  return store;
}

/** A store with sources of its own. */
class StoreFace extends Face {
  readonly status: Store["status"];
  readonly #saver: Saver;
  readonly reload: Store["reload"];
  readonly save: Store["save"];
  readonly close: Store["close"];

  constructor(state: State, reloader: Reloader, saver: Saver) {
    super(state);
    this.#saver = saver;
    this.status = derive(state, () => reloader.status);
    this.reload = () => reloader.reload();
    this.save = () => saver.save();
    this.close = async () => void (await Promise.all([reloader.close(), saver.close()]));
  }

  get saveStatus(): Store["saveStatus"] {
    return this.#saver.report.status;
  }
}
