import { applyEdits } from "../data/edits.js";
import type { Wish } from "../save/candidates.js";
import { type Saved, saveWishes } from "../save/save.js";
import { adopt } from "./adopt.js";
import type { Cell, Override } from "./cell.js";
import { commit } from "./commit.js";
import type { State } from "./state.js";

/** Saves a store's overrides, one save at a time. */
export class Saver {
  /** Settles when the last save in line has. It never rejects. */
  #line: Promise<unknown> | undefined;
  #autosaveWaiting = false;

  constructor(
    private readonly state: State,
    private readonly onSaved: () => void,
  ) {}

  save(): Promise<void> {
    return this.#enqueue(() => this.#save(false));
  }

  /** Saves soon. All commits until then share the one save. */
  autosave(): void {
    if (this.#autosaveWaiting) return;
    this.#autosaveWaiting = true;
    this.#enqueue(async () => {
      await undefined;
      this.#autosaveWaiting = false;
      await this.#save(true);
    }).catch((error) => this.state.reportError(error));
  }

  /** Resolves when no save is running or in line. */
  async drain(): Promise<void> {
    while (this.#line) await this.#line;
  }

  #enqueue(run: () => Promise<void>): Promise<void> {
    const saving = this.#line ? this.#line.then(run) : run();
    const leave = (): void => {
      if (this.#line === line) this.#line = undefined;
    };
    const line = saving.then(leave, leave);
    this.#line = line;
    return saving;
  }

  async #save(onlyAnnounced: boolean): Promise<void> {
    const { state } = this;
    const pending = new Map<Cell, Override>();
    for (const cell of state.cells.made) {
      const withheld = onlyAnnounced && state.unannounced.has(cell);
      if (withheld && state.stubs.get(cell)?.length) continue;
      const override = withheld ? state.unannounced.get(cell) : state.underStubs(cell);
      if (override && !override.done && cell.node.options.file !== false)
        pending.set(cell, override);
    }
    if (onlyAnnounced && !pending.size) return;

    const wishes = [...pending].map(
      ([{ node }, { action, value, from, inputs, fromInputs }]) =>
        ({ node, action, value, from, knownInputs: [inputs, fromInputs] }) as Wish,
    );
    const saved = await saveWishes(state.loader, state.layers, wishes);
    if (!saved) return;
    this.onSaved();
    this.#absorb(pending, saved);
  }

  /** Makes what was saved part of the writable layer, in place of the overrides. */
  #absorb(pending: ReadonlyMap<Cell, Override>, { source, editsFor, description }: Saved): void {
    const { state } = this;
    const higher = state.layers.slice(state.writableRank() + 1);
    const absorbed = new Set<Override | undefined>();
    for (const [cell, override] of pending) {
      override.done = true;
      const shadowed =
        override.action !== "remove" && higher.some(({ rawValues }) => rawValues.has(cell.node));
      if (!shadowed) absorbed.add(override);

      const top = state.underStubs(cell);
      const [stub] = state.stubs.get(cell) ?? [];
      if (stub && absorbed.has(top)) stub.under = undefined;
      // A write made during the save now starts from what was saved.
      if (top?.action === "write" && top !== override && override.action !== "remove") {
        top.from = override.value;
        top.fromInputs = override.inputs;
      }
    }

    try {
      const results = state.results.map((result) => {
        const sheet = result.sheets.at(-1);
        if (result.source !== source || !sheet) return result;
        const edited = {
          data: applyEdits(sheet.data, editsFor(sheet.data, sheet.description)),
          description: { ...sheet.description, outdated: false, ...description },
        };
        return { ...result, sheets: result.sheets.with(-1, edited) };
      });
      const overrideOf = ({ override }: Cell): Override | undefined =>
        absorbed.has(override) ? undefined : override;
      commit(state, adopt(state, results, { overrideOf }), "sources");
    } catch (error) {
      // The save itself has succeeded.
      state.reportError(error);
    }
  }
}
