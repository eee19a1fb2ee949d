import { computed, type ReadonlySignal, Signal } from "@preact/signals-core";
import type { State } from "./state.js";

/**
 * A computed that is replaced after each silent change, as nothing tells it that its value is old.
 * Subscribers stay with the one that they read, which wakes them if what they saw has changed.
 */
class Derived<T> extends Signal<T> {
  readonly #state: State;
  readonly #compute: () => T;
  #current: ReadonlySignal<T>;
  #silentChanges: number;

  constructor(state: State, compute: () => T) {
    super();
    this.#state = state;
    this.#compute = compute;
    this.#current = computed(compute);
    this.#silentChanges = state.silentChanges;
  }

  override get value(): T {
    const { silentChanges } = this.#state;
    if (silentChanges !== this.#silentChanges) this.#current = computed(this.#compute);
    this.#silentChanges = silentChanges;
    return this.#current.value;
  }

  /** As for an entry, this lets Preact take it for a child. */
  // biome-ignore lint/complexity/useLiteralKeys: a class may have this accessor only by a computed name
  override get ["constructor"](): unknown {
    return super.constructor;
  }

  get [Symbol.toStringTag](): string {
    return "Derived";
  }
}

export function derive<T>(state: State, compute: () => T): ReadonlySignal<T> {
  return new Derived(state, compute);
}
