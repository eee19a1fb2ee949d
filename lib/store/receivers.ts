import { effect, signal, untracked } from "@preact/signals-core";
import type { Receiver } from "../schema/types.js";
import { reuse, same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import type { Change } from "./types.js";

/** Receivers that keep writing for this many rounds are taken to be in a cycle. */
const MAX_ROUNDS = 100;

interface Subscription {
  /** Counts up, so it gives the order in which receivers were added. */
  readonly id: number;
  readonly receive: (...args: never[]) => void;
}

interface News {
  readonly value: unknown;
  /** Receivers from this id on were added after the commit, and do not hear of it. */
  readonly before: number;
}

/** The receivers of one store. They are called from an effect, and so when a `batch` ends. */
export class Receivers {
  /** By cell; the store's own are under `undefined`. */
  readonly #subscriptions = new Map<Cell | undefined, Set<Subscription>>();
  readonly #bell = signal(0);
  #news = new Map<Cell, News>();
  #nextId = 0;
  #delivering = false;

  constructor(private readonly reportError: (error: unknown) => void) {
    let started = false;
    // Only the bell refers to this effect, so it is collected with the store.
    effect(() => {
      this.#bell.value;
      if (started) untracked(() => this.#deliver());
      started = true;
    });
  }

  /** Whether no receiver is there to hear of a change, and none is waiting to. */
  get idle(): boolean {
    return !this.#subscriptions.size && !this.#news.size;
  }

  add(cell: Cell, receive: Receiver): () => void;
  add(cell: undefined, receive: (changes: readonly Change[]) => void): () => void;
  add(cell: Cell | undefined, receive: Subscription["receive"]): () => void {
    if (typeof receive !== "function") throw new TypeError("onChange takes a function.");
    const subscription = { id: this.#nextId++, receive };
    const others = this.#subscriptions.get(cell);
    if (cell?.members && !others) cell.told = reuse(cell.slot.field, cell.read(), toldOf(cell));
    const all = (others ?? new Set()).add(subscription);
    this.#subscriptions.set(cell, all);
    return () => {
      if (all.delete(subscription) && !all.size) this.#subscriptions.delete(cell);
    };
  }

  /** Notes that a cell's present value has been announced. Call it inside a `batch`. */
  tell(cell: Cell): void {
    if (this.idle) {
      cell.told = cell.value;
    } else if (!cell.members || this.#subscriptions.has(cell)) {
      this.#news.set(cell, { value: cell.read(), before: this.#nextId });
      if (!this.#delivering) this.#bell.value = this.#bell.peek() + 1;
    }
  }

  #deliver(): void {
    const errors: unknown[] = [];
    this.#delivering = true;
    for (let round = 0; this.#news.size; round++) {
      const paths =
        round < MAX_ROUNDS ? undefined : [...this.#news.keys()].map(({ slot }) => slot.path);
      const calls = this.#takeCalls();
      if (paths)
        errors.unshift(new Error(`Cycle detected: receivers keep changing ${paths.join(", ")}.`));
      for (const [cell, subscription, args] of paths ? [] : calls) {
        try {
          if (this.#subscriptions.get(cell)?.has(subscription))
            subscription.receive(...(args as never[]));
        } catch (error) {
          errors.push(error);
        }
      }
    }
    this.#delivering = false;
    // The writer can be thrown only one error. The others must not be lost.
    errors.slice(1).forEach(this.reportError);
    if (errors.length) throw errors[0];
  }

  /** Empties the news into the calls that it causes, in the order that the receivers were added. */
  #takeCalls(): [Cell | undefined, Subscription, unknown[]][] {
    const calls: [Cell | undefined, Subscription, unknown[]][] = [];
    const changes: [Change, number][] = [];
    const news = this.#news;
    this.#news = new Map();

    for (const [cell, { value, before }] of news) {
      const { told: previous, slot } = cell;
      cell.told = value;
      if (same(slot.field, previous, value)) continue;
      if (!cell.members) changes.push([{ path: slot.path, value, previous }, before]);
      for (const subscription of this.#subscriptions.get(cell) ?? []) {
        if (subscription.id < before)
          calls.push([cell, subscription, [value, previous, slot.path]]);
      }
    }
    for (const subscription of this.#subscriptions.get(undefined) ?? []) {
      const heard = changes.filter(([, before]) => subscription.id < before);
      if (heard.length) calls.push([undefined, subscription, [heard.map(([change]) => change)]]);
    }
    return calls.sort((a, b) => a[1].id - b[1].id);
  }
}

function toldOf(cell: Cell): unknown {
  return cell.members ? cell.compose(toldOf) : cell.told;
}
