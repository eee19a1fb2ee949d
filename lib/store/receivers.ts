import { isPromise } from "../issues/realms.js";
import { inOrderOf } from "../schema/key-order.js";
import type { Receiver } from "../schema/types.js";
import { reuse, same } from "../schema/values.js";
import type { Cell } from "./cell.js";
import { afterBatches } from "./signals.js";
import type { Change } from "./types.js";

/** Receivers that keep writing for this many rounds are taken to be in a cycle. */
const MAX_ROUNDS = 100;

interface Subscription {
  /** Counts up, so it gives the order in which receivers were added. */
  readonly id: number;
  /** Gone once the receiver is removed. */
  receive: ((changes: Change[]) => unknown) | undefined;
}

/** The receivers of one store. They are called from an effect, and so when a `batch` ends. */
export class Receivers {
  /** By cell; the store's own are under `undefined`. */
  readonly #subscriptions = new Map<Cell | undefined, Set<Subscription>>();
  /** For each receiver that is due a call, the cells concerned and what it last heard of them. */
  readonly #pending = new Map<Subscription, Map<Cell, unknown>>();
  readonly #deliverSoon = afterBatches(() => this.#deliver());
  #nextId = 0;
  #delivering = false;

  constructor(private readonly reportError: (error: unknown) => void) {}

  /** Whether there is no receiver at all. */
  get idle(): boolean {
    return !this.#subscriptions.size;
  }

  add(cell: Cell | undefined, receiver: (...args: never[]) => void): () => void {
    if (typeof receiver !== "function") throw new TypeError("onChange takes a function.");
    const receive = cell
      ? ([change]: Change[]) =>
          (receiver as Receiver)(change?.value, change?.previous, cell.node.path)
      : (receiver as Subscription["receive"]);
    const subscription: Subscription = { id: this.#nextId++, receive };
    const others = this.#subscriptions.get(cell);
    if (cell?.members && !others) cell.told = reuse(cell.node.field, cell.read(), toldOf(cell));
    const all = (others ?? new Set()).add(subscription);
    this.#subscriptions.set(cell, all);
    return () => {
      subscription.receive = undefined;
      if (all.delete(subscription) && !all.size) this.#subscriptions.delete(cell);
    };
  }

  /** Notes that a cell's present value has been announced. Call it inside a `batch`. */
  tell(cell: Cell): void {
    if (!this.idle) {
      this.#note(cell, cell);
      if (!cell.members) this.#note(cell, undefined);
    }
    // A table's snapshot is worth building only for a receiver.
    if (!cell.members || this.#subscriptions.has(cell)) cell.told = cell.read();
  }

  #note(cell: Cell, subject: Cell | undefined): void {
    for (const subscription of this.#subscriptions.get(subject) ?? []) {
      const heard = this.#pending.get(subscription) ?? new Map<Cell, unknown>();
      if (!heard.has(cell)) this.#pending.set(subscription, heard.set(cell, cell.told));
      if (!this.#delivering) this.#deliverSoon();
    }
  }

  #deliver(): void {
    const errors: unknown[] = [];
    this.#delivering = true;
    for (let round = 0; this.#pending.size; round++) {
      const calls = this.#takeCalls();
      if (round === MAX_ROUNDS) {
        const paths = new Set(calls.flatMap(([, changes]) => changes.map(({ path }) => path)));
        errors.unshift(
          new Error(`Cycle detected: receivers keep changing ${[...paths].join(", ")}.`),
        );
        break;
      }
      for (const [subscription, changes] of calls) {
        try {
          const result = changes.length && subscription.receive?.call(undefined, changes);
          if (isPromise(result)) result.catch(this.reportError);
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

  /** Takes the changes that each receiver is due, in the order that the receivers were added. */
  #takeCalls(): [Subscription, Change[]][] {
    const pending = [...this.#pending].sort(([a], [b]) => a.id - b.id);
    this.#pending.clear();
    return pending.map(([subscription, heard]) => [
      subscription,
      [...heard]
        .filter(
          ([{ node, told }, previous]) =>
            !same(node.field, previous, told) || inOrderOf(previous, told) !== previous,
        )
        .map(([{ node, told }, previous]) => ({ path: node.path, value: told, previous })),
    ]);
  }
}

function toldOf(cell: Cell): unknown {
  return cell.members ? cell.compose(toldOf) : cell.told;
}
