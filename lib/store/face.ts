import { stringify } from "../data/plain.js";
import { write } from "../schema/values.js";
import { derive } from "./derive.js";
import { type CellEntry, entriesOf, entryOf } from "./entry.js";
import { modify } from "./modify.js";
import type { State } from "./state.js";
import { OPEN } from "./steps.js";
import { stub } from "./stub.js";
import { refuseAsync } from "./transaction.js";
import type { Store } from "./types.js";
import { notify, revert, set } from "./writes.js";

/** What a store and a fork have in common. Its methods can be passed around on their own. */
export class Face {
  readonly #state: State;
  #entries: unknown;

  constructor(state: State) {
    this.#state = state;
  }

  [OPEN](): State {
    return this.#state;
  }

  /** Keeps Vue from wrapping a store in a proxy, which could not reach its private fields. */
  get [Symbol.toStringTag](): string {
    return "Store";
  }

  get value(): unknown {
    return entryOf(this.#state, this.#state.root).value;
  }

  get entries(): unknown {
    this.#entries ??= entriesOf(this.#state, this.#state.root);
    return this.#entries;
  }

  entry = (path: string): CellEntry => entryOf(this.#state, this.#state.cellAt(path));
  get = (path: string): unknown => this.#at(path).value;
  explain: Store["explain"] = (path) => this.#at(path).explain();

  toJSON: Store["toJSON"] = () => {
    const state = this.#state;
    const { value } = this;
    const style = { byName: true, input: true, knownInputs: state.knownInputs };
    return JSON.parse(stringify(write(state.root.node.field, value, style)));
  };

  set: Store["set"] = (path, value) => this.#at(path).set(value);
  modify: Store["modify"] = (recipe) => modify(this.#state, this.#state.root, recipe, false);
  revert: Store["revert"] = (path) => revert(this.#state, this.#state.cellAt(path ?? ""));
  unset: Store["unset"] = (path) => this.#at(path).unset();

  setSilently: Store["set"] = (path, value) =>
    set(this.#state, this.#state.cellAt(path), value, true);
  modifySilently: Store["modify"] = (recipe) => modify(this.#state, this.#state.root, recipe, true);

  silently: Store["silently"] = (run) => {
    refuseAsync("silently", run);
    const state = this.#state;
    const before = state.silent;
    state.silent = true;
    try {
      const result = run();
      refuseAsync("silently", run, result);
      return result;
    } finally {
      state.silent = before;
    }
  };

  notify: Store["notify"] = () => notify(this.#state);

  stub: Store["stub"] = (partial) => {
    const restore = stub(this.#state, partial);
    const dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
    return Object.assign(restore, { [dispose]: restore }) as never;
  };

  onChange: Store["onChange"] = (receiver) => this.#state.onChange(undefined, receiver);
  derive: Store["derive"] = (compute) => derive(this.#state, () => compute());

  #at(path: string): CellEntry {
    return entryOf(this.#state, this.#state.cellAt(path));
  }
}
