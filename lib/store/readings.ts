import { lookupsChanged, readOne } from "../load/load.js";
import { type LoadResult, runNow, type Steps } from "../load/result.js";
import type { LoadContext, Source } from "../load/source.js";
import type { State } from "./state.js";

/** How long a watched source may take to answer before it counts as out of reach. */
const PATIENCE_SECONDS = 10;

/** One load of one source. */
interface Reading {
  /** Counts the loads as they begin. */
  readonly turn: number;
  readonly result: LoadResult;
  /** The results that it could look values up in. */
  readonly over: readonly LoadResult[];
}

/** What one reload has read, by the position of the source. */
export type Round = Map<number, Reading>;

/** The newest result of each source. Of loads that overlap, the one that began last counts. */
export class Readings {
  /** The results that are not in force yet, by the position of the source. */
  readonly waiting = new Map<number, LoadResult>();
  /** The sources that have yet to answer their last load, each with the number of that load. */
  readonly busy = new Map<number, number>();
  readonly #newest: number[] = [];
  #turns = 0;

  constructor(private readonly state: State) {}

  /**
   * Loads sources into `round`, the dependent ones last. `held` lets a remote one skip its server.
   * Under watch, `onSilence` is given a failure in place of an answer that is overdue.
   */
  *read(
    round: Round,
    indexes: readonly number[],
    held: boolean,
    onSilence: (silent: Round) => void,
  ): Steps<void> {
    const { state } = this;
    const { loader } = state;
    for (const index of loader.loadOrder) {
      if (!indexes.includes(index)) continue;
      const turn = ++this.#turns;
      const over = this.#resultsWith(round);
      const steps = (load: Source["load"]): Steps<LoadResult> =>
        readOne(loader, over.with(index, state.results[index] as LoadResult), index, {
          load,
          watched: held,
        });
      // The load goes on, and its answer is taken whenever it comes.
      const giveUp = (): void =>
        onSilence(new Map([[index, { turn, over, result: runNow(steps(silence)) }]]));
      let timer: ReturnType<typeof setTimeout> | undefined;
      const load = (context: LoadContext): unknown => {
        if (state.options.watch) timer = setTimeout(giveUp, PATIENCE_SECONDS * 1000);
        timer?.unref?.();
        return loader.sources[index]?.load(context);
      };
      this.busy.set(index, turn);
      try {
        round.set(index, { turn, over, result: yield* steps(load) });
      } finally {
        clearTimeout(timer);
        if (this.busy.get(index) === turn) this.busy.delete(index);
      }
    }
  }

  /** The sources that have looked up a value which is now another. */
  outdated(round: Round): number[] {
    const { loader } = this.state;
    const results = this.#resultsWith(round);
    const changed = (index: number): boolean => {
      const over = round.get(index)?.over;
      const isOver = (result: LoadResult, other: number): boolean =>
        result === over?.[other] || other === index || loader.dependentsOf(index).includes(other);
      const own = round.get(index)?.result ?? this.waiting.get(index) ?? results[index];
      return (
        !results.every(isOver) &&
        lookupsChanged(loader, results.with(index, own as LoadResult), index)
      );
    };
    return loader.loadOrder.filter((index) => loader.sources[index]?.dependent && changed(index));
  }

  /** Adds a reload's results to the waiting ones, unless a later load has overtaken them. */
  keep(round: Round): void {
    for (const [index, { turn, result }] of round) {
      if (turn < (this.#newest[index] ?? 0)) round.delete(index);
      else this.waiting.set(index, result);
      this.#newest[index] = Math.max(turn, this.#newest[index] ?? 0);
    }
  }

  /** The newest results, but the last good one of a source whose load has failed. */
  #resultsWith(round: Round): LoadResult[] {
    return this.state.results.map((adopted, index) => {
      const { turn = -1, result } = round.get(index) ?? {};
      const newest = turn < (this.#newest[index] ?? 0) ? this.waiting.get(index) : result;
      return newest && !hasFailed(newest) ? newest : adopted;
    });
  }
}

/** Whether a load gave no data, and that is an error. */
export function hasFailed({ failed, errors, source }: LoadResult): boolean {
  return !!failed && errors.length > 0 && !source.forgiving;
}

function silence(): never {
  throw new Error(`it has not answered for ${PATIENCE_SECONDS} seconds`);
}
