import { type ReadonlySignal, Signal } from "@preact/signals-core";
import { type Core, cores, isOwn, passForSignal, untrackedInAll } from "./signals.js";
import type { State } from "./state.js";

/** Is passed the value that its subscribers last saw, if there is one. */
type Compute<T> = (last: T | undefined) => T;

/**
 * A computed that is replaced after each silent change, as nothing tells it that its value is old.
 * Subscribers stay with the one that they read, which wakes them if what they saw has changed.
 */
export class Derived<T> extends Signal<T> {
  readonly #state: State;
  readonly #compute: Compute<T>;
  /** One for each copy of signals-core. */
  #current: ReadonlySignal<T>[] = [];
  #silentChanges = 0;

  constructor(state: State, compute: Compute<T>) {
    super();
    passForSignal(new.target);
    this.#state = state;
    this.#compute = compute;
  }

  override get value(): T {
    this.#state.catchUp();
    const { silentChanges } = this.#state;
    if (silentChanges !== this.#silentChanges) this.#current = [];
    this.#silentChanges = silentChanges;
    let result: T | undefined;
    cores.forEach((core, index) => {
      this.#current[index] ??= this.#computedIn(core);
      const { value } = this.#current[index];
      if (isOwn(core)) result = value;
    });
    return result as T;
  }

  #computedIn(core: Core): ReadonlySignal<T> {
    let last: T | undefined;
    return core.computed(() => {
      last = untrackedInAll(() => this.#compute(last), core);
      return last;
    });
  }

  override peek(): T {
    return untrackedInAll(() => this.value);
  }

  get [Symbol.toStringTag](): string {
    return "Derived";
  }
}

export function derive<T>(state: State, compute: Compute<T>): ReadonlySignal<T> {
  return new Derived(state, compute);
}
