import type { ReadonlySignal } from "@preact/signals-core";
import { equal } from "../../data/plain.js";
import { ConfigError, DeclarationError } from "../../issues/config-error.js";
import type { Table } from "../../schema/types.js";
import { derive } from "../derive.js";
import { Face } from "../face.js";
import type { State } from "../state.js";
import { OPEN } from "../steps.js";
import type { Fork, SaveStatus, Status, Store } from "../types.js";
import { apply, faultOf, unapplied } from "./apply.js";
import { ForkState } from "./state.js";

class ForkFace extends Face {
  readonly #state: ForkState;
  readonly #parent: Store;
  #status: ReadonlySignal<Status> | undefined;
  #saveStatus: ReadonlySignal<SaveStatus> | undefined;

  constructor(state: ForkState, parent: Store) {
    super(state);
    this.#state = state;
    this.#parent = parent;
  }

  get status(): ReadonlySignal<Status> {
    this.#status ??= this.#report(
      () => {
        const error = faultOf(this.#state);
        const { status } = this.#parent;
        const inherited = this.#state.closed ? status.peek() : status.value;
        return error ? { ...inherited, error } : inherited;
      },
      ({ loadedAt, error }) => [loadedAt, error?.message],
    );
    return this.#status;
  }

  get saveStatus(): ReadonlySignal<SaveStatus> {
    this.#saveStatus ??= this.#report(
      () => ({
        unsaved: Object.freeze(unapplied(this.#state).map(({ node }) => node.path)) as string[],
      }),
      ({ unsaved }) => unsaved,
    );
    return this.#saveStatus;
  }

  apply = (): void => {
    if (this.#state.closed)
      throw new DeclarationError("This fork is closed. Apply before close().");
    apply(this.#state);
  };

  reload = (): Promise<void> => this.#parent.reload();

  save = (): Promise<void> => {
    const message =
      "A fork has nowhere to save. Call apply(), and save the store that it was made from.";
    return Promise.reject(new ConfigError([{ code: "source", message }]));
  };

  close = async (): Promise<void> => this.#state.close();

  /** A signal that is worked out again at each commit, and changes only when its `gist` does. */
  #report<T extends object>(compute: () => T, gist: (report: T) => unknown): ReadonlySignal<T> {
    let last: T | undefined;
    return derive(this.#state, () => {
      this.#state.followCommits();
      const next = compute();
      if (!last || !equal(gist(last), gist(next))) last = Object.freeze(next);
      return last;
    });
  }
}

/**
 * A store that lies over another. It follows that one wherever it has no change of its own, and its
 * changes are seen nowhere else until `apply()`. It is cheap to make, and needs no `close()`.
 *
 * @example
 * const form = fork(config);
 * form.set("db.pool", 8);
 * form.apply();
 */
export function fork<T extends Table>(parent: Store<T> | Fork<T>): Fork<T> {
  const state = (parent as { [OPEN]?(): State } | undefined)?.[OPEN]?.();
  if (!state?.loader) {
    throw new DeclarationError("fork takes a store. If it is from loadStore, await that first.");
  }
  return new ForkFace(new ForkState(state), parent as Store) as never;
}
