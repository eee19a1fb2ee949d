import { batch, computed, effect, type Signal, signal, untracked } from "@preact/signals-core";
import { shared } from "../issues/copies.js";

// Two copies of signals-core do not track each other, and each copy of this package brings one.
// So a store tells all of them. With a single copy, which is usual, none of this runs.

/** One copy of signals-core. */
export interface Core {
  readonly signal: typeof signal;
  readonly computed: typeof computed;
  readonly effect: typeof effect;
  readonly batch: typeof batch;
  readonly untracked: typeof untracked;
}

/** What is to run when a second copy arrives. */
const waiting = /* @__PURE__ */ shared("waiting", (): (() => void)[] => []);

function register(): readonly Core[] {
  const all = shared("signals", (): Core[] => []);
  if (!all.some(isOwn)) all.push({ signal, computed, effect, batch, untracked });
  if (all.length > 1) for (const run of waiting.splice(0)) run();
  return all;
}

/** Every copy so far. Others may be added at any time. */
export const cores: readonly Core[] = /* @__PURE__ */ register();

/** Runs a function once there is more than one copy. */
export function onceSeveral(run: () => void): void {
  if (cores.length > 1) run();
  else waiting.push(run);
}

/** Whether it is the copy that this module imports. */
export function isOwn(core: Core): boolean {
  return core.signal === signal;
}

/** `untracked` in every copy, but for the one that is `tracking`. */
export function untrackedInAll<T>(run: () => T, tracking?: Core): T {
  return cores.reduce(
    (inner, core) => (core === tracking ? inner : () => core.untracked(inner)),
    run,
  )();
}

/** `batch` in every copy. An effect that one of them runs at its end is no part of another's. */
export function batchInAll(run: () => void): void {
  if (cores.length < 2) batch(run);
  else untrackedInAll(cores.reduce((inner, core) => () => core.batch(inner), run));
}

/** Preact knows a signal by the `constructor` that it puts on `Signal.prototype`, so a subclass must not hide it. */
export function passForSignal({ prototype }: { readonly prototype: object }): void {
  if (Object.hasOwn(prototype, "constructor")) Reflect.deleteProperty(prototype, "constructor");
}

/** Stands for one signal in the other copies, by a signal of theirs that holds a token. */
export class Twins {
  readonly #signals: (Signal<unknown> | undefined)[] = [];

  /** Subscribes the effect that is running in another copy. */
  follow(): void {
    cores.forEach((core, index) => {
      if (isOwn(core)) return;
      this.#signals[index] ??= core.signal<unknown>(this);
      this.#signals[index].value;
    });
  }

  /** Wakes those effects, if `token` is not the one they last saw. Call it inside `batchInAll`. */
  announce(token: unknown): void {
    for (const twin of this.#signals) if (twin) twin.value = token;
  }
}

/** Wakes whatever has followed it, in any copy. */
export class Trigger {
  readonly #own = signal({});
  #twins: Twins | undefined;

  follow(): void {
    this.#own.value;
    if (cores.length > 1) (this.#twins ?? this.#makeTwins()).follow();
  }

  fire(): void {
    batchInAll(() => {
      this.#own.value = {};
      this.#twins?.announce({});
    });
  }

  #makeTwins(): Twins {
    this.#twins = new Twins();
    return this.#twins;
  }
}

/** Gives a function that has `run` called once no copy is inside a `batch`. */
export function afterBatches(run: () => void): () => void {
  const bells: Signal<object>[] = [];
  // Each copy's effect passes the call on to the one before it, and the first makes it.
  const ring = (index: number): void => {
    const core = cores[index];
    if (!core) return void untrackedInAll(run);
    if (!bells[index]) {
      const bell = core.signal({});
      const start = bell.peek();
      // Only `bell` refers to this effect, so it is collected with the store.
      core.untracked(() => core.effect(() => void (bell.value !== start && ring(index - 1))));
      bells[index] = bell;
    }
    bells[index].value = {};
  };
  return () => ring(cores.length - 1);
}
