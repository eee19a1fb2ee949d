import type { ReadonlySignal } from "@preact/signals-core";
import type { Cell } from "../cell.js";
import { derive } from "../derive.js";
import { CellEntry } from "../entry.js";
import type { State } from "../state.js";

/**
 * A fork's entry. The parent does not know of its forks: a subscriber follows both entries through a
 * computed, which lets only changes pass. So a fork that nobody follows can be collected.
 */
export class ForkEntry extends CellEntry {
  readonly #changes: ReadonlySignal<unknown>;
  readonly #state: State;

  constructor(state: State, cell: Cell, followParent: () => void) {
    super(state, cell);
    this.#state = state;
    this.#changes = derive<{ value: unknown }>(state, (last) => {
      followParent();
      super.value;
      const value = this.peek();
      // The parent's commits do not announce a silent change of the fork's own.
      const isOld = last && (Object.is(last.value, value) || state.unannounced.has(cell));
      return isOld ? last : { value };
    });
  }

  override get value(): unknown {
    this.#changes.value;
    return super.peek();
  }

  override set value(input: unknown) {
    this.set(input);
  }

  override peek(): unknown {
    this.#state.catchUp();
    return super.peek();
  }

  /** It always wakes: the parent may have changed the value since this was last called with it. */
  override announce(): void {
    super.announce({});
  }
}
