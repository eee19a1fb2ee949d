import { type ReadonlySignal, Signal } from "@preact/signals-core";
import type { Receiver } from "../schema/types.js";
import type { Announcer, Cell } from "./cell.js";
import { explain, originOf } from "./explain.js";
import { modify } from "./modify.js";
import { partOf } from "./part.js";
import { onceSeveral, passForSignal, Twins } from "./signals.js";
import type { State } from "./state.js";
import { OPEN, type Target } from "./steps.js";
import { setText, toText } from "./text.js";
import type { EntryOrigin, Explanation, Recipe } from "./types.js";
import { revert, set, unset } from "./writes.js";

// Engines do not optimise `super.value = …`: calling the same setter is many times faster.
const inherited = /* @__PURE__ */ Object.getOwnPropertyDescriptor(Signal.prototype, "value");
const { get: subscribe, set: replaceToken } = inherited as Required<PropertyDescriptor>;

/**
 * The signal of a cell. The cell has the value, so that a silent write can change it unseen; the
 * signal's own value is never read, and is replaced only to wake the subscribers.
 */
export class CellEntry extends Signal<unknown> implements Announcer {
  // Private, so that printing an entry does not print its sources' raw data, secrets and all.
  readonly #state: State;
  readonly #cell: Cell;
  /** A field's value. This copy spares a read the trip to the cell. */
  #value: unknown;
  #twins: Twins | undefined;

  // The getter is swapped, rather than given a test, which made the usual read a fifth slower.
  static {
    onceSeveral(() => {
      const usual = Object.getOwnPropertyDescriptor(CellEntry.prototype, "value");
      Object.defineProperty(CellEntry.prototype, "value", {
        get(this: CellEntry): unknown {
          this.#twins ??= new Twins();
          this.#twins.follow();
          return usual?.get?.call(this);
        },
      });
    });
  }

  constructor(state: State, cell: Cell) {
    super(cell.value);
    passForSignal(new.target);
    this.#state = state;
    this.#cell = cell;
    this.#value = cell.value;
    state.hasTableEntries ||= cell.node.isTable;
  }

  [OPEN](): Target {
    return { state: this.#state, cell: this.#cell, steps: [] };
  }

  override get value(): unknown {
    subscribe.call(this);
    return this.#value;
  }

  override set value(input: unknown) {
    set(this.#state, this.#cell, input, false);
  }

  get path(): string {
    return this.#cell.node.path;
  }

  get origin(): ReadonlySignal<EntryOrigin> {
    return originOf(this, this[OPEN]());
  }

  /** Also keeps Vue from wrapping an entry in a proxy, which could not reach its private fields. */
  get [Symbol.toStringTag](): string {
    return "Entry";
  }

  override peek(): unknown {
    return this.#cell.read();
  }

  show(value: unknown): void {
    this.#value = value;
  }

  announce(token: unknown): void {
    replaceToken.call(this, token);
    this.#twins?.announce(token);
  }

  at(key: string | number): unknown {
    const { node } = this.#cell;
    if (!node.isTable) return partOf(this, this[OPEN](), node.field, key);
    return entryOf(this.#state, this.#state.cellAt(node.parent ? `${node.path}.${key}` : `${key}`));
  }

  setText(text: string): void {
    setText(this[OPEN](), text);
  }

  toText(): string {
    this.value;
    return toText(this[OPEN]());
  }

  set(input: unknown): void {
    set(this.#state, this.#cell, input, false);
  }

  setSilently(input: unknown): void {
    set(this.#state, this.#cell, input, true);
  }

  modify(recipe: Recipe<unknown>): void {
    modify(this.#state, this.#cell, recipe, false);
  }

  modifySilently(recipe: Recipe<unknown>): void {
    modify(this.#state, this.#cell, recipe, true);
  }

  onChange(receiver: Receiver): () => void {
    return this.#state.onChange(this.#cell, receiver);
  }

  revert(): void {
    revert(this.#state, this.#cell);
  }

  unset(): void {
    unset(this.#state, this.#cell);
  }

  explain(): Explanation {
    return explain(this[OPEN]());
  }

  [/* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom")](): object {
    return { path: this.path, value: this.peek() };
  }
}

/** A table builds its value when it is read. As a case of the same getter, that slowed all reads. */
class TableEntry extends CellEntry {
  override get value(): unknown {
    super.value;
    return this.peek();
  }

  override set value(input: unknown) {
    this.set(input);
  }
}

/** The one entry of a cell. */
export function entryOf(state: State, cell: Cell): CellEntry {
  cell.entry ??=
    state.makeEntry?.(cell) ?? new (cell.node.isTable ? TableEntry : CellEntry)(state, cell);
  return cell.entry as CellEntry;
}

/** Plain objects for tables, with entries at the leaves. */
export function entriesOf(state: State, cell: Cell): unknown {
  return cell.members ? cell.compose((member) => entriesOf(state, member)) : entryOf(state, cell);
}
