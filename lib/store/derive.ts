import { computed, type ReadonlySignal, Signal, signal } from "@preact/signals-core";
import type { State } from "./state.js";

/**
 * Two computeds of one function. Subscribers follow `announced`. `fresh` also depends on the
 * store's revision, so it is only ever peeked at, and only while there are silent changes.
 */
class Derived<T> extends Signal<T> {
  readonly #state: State;
  readonly #announced: ReadonlySignal<{ readonly value: T }>;
  readonly #fresh: ReadonlySignal<T>;
  /** The announced value, in a box that is kept for as long as subscribers need not be woken. */
  #box: { readonly value: T } | undefined;

  constructor(state: State, compute: () => T) {
    super();
    state.revision ??= signal(0);
    const { revision } = state;
    this.#state = state;
    this.#announced = computed(() => {
      const value = compute();
      if (!this.#box || !Object.is(this.#box.value, value)) this.#box = { value };
      return this.#box;
    });
    this.#fresh = computed(() => {
      revision.value;
      return compute();
    });
  }

  override get value(): T {
    if (!this.#state.unannounced.size) return this.#announced.value.value;
    try {
      this.#announced.value;
    } catch {
      // Read only to subscribe. Whether the present values fail is for `fresh` to say.
    }
    const fresh = this.#fresh.peek();
    // This reader has to be woken even if the next value announced is the same as the last.
    if (!Object.is(this.#box?.value, fresh)) this.#box = undefined;
    return fresh;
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
