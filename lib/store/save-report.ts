import type { ReadonlySignal } from "@preact/signals-core";
import { equal } from "../data/plain.js";
import type { ConfigError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import { resolve } from "../load/resolve.js";
import { errorFor, type Failure } from "../save/in-parts.js";
import type { Override } from "../save/override.js";
import { Checker } from "../schema/checker.js";
import type { SettingNode } from "../schema/setting.js";
import { same } from "../schema/values.js";
import { derive } from "./derive.js";
import { Trigger } from "./signals.js";
import type { State } from "./state.js";
import type { SaveStatus } from "./types.js";

/** Says what is unsaved, and why. It follows commits only once it is read, or a save has failed. */
export class SaveReport {
  #status: ReadonlySignal<SaveStatus> | undefined;
  #changes: Trigger | undefined;
  #error: ConfigError | undefined;
  #failed: readonly SettingNode[] = [];
  readonly #warned = new Set<string>();

  constructor(private readonly state: State) {}

  get status(): ReadonlySignal<SaveStatus> {
    let last: SaveStatus | undefined;
    this.#status ??= derive(this.state, () => {
      this.#trigger().follow();
      const error = this.#error;
      const next = { unsaved: this.#unsavedPaths(false), ...(error && { error }) };
      if (!last || !equal(last, next)) last = Object.freeze(next);
      Object.freeze(last.unsaved);
      return last;
    });
    return this.#status;
  }

  /** Notes how a save has ended, and gives its error if it has one. */
  ended(failures: readonly Failure[]): ConfigError | undefined {
    const error = failures.length ? errorFor(failures) : undefined;
    if (error?.message === this.#error?.message) return error && this.#error;
    this.#error = error;
    this.#failed = failures.flatMap(({ nodes }) => nodes);
    try {
      this.#trigger().fire();
    } catch (failure) {
      this.state.reportError(failure);
    }
    return error;
  }

  /** Warns, once for each entry, that the writes to a closed store are no longer saved. */
  warnOfUnsaved(): void {
    for (const path of this.#unsavedPaths(true)) {
      if (this.#warned.has(path)) continue;
      this.#warned.add(path);
      const message = `${path} is not saved, as autosave ended at close().${advise(" Call save(), or write before closing.")}`;
      this.state.warn({ code: "source", path, message });
    }
  }

  #trigger(): Trigger {
    if (this.#changes) return this.#changes;
    const changes = new Trigger();
    this.#changes = changes;
    this.state.afterCommit.push((cause) => {
      // An error is over once all that it was about has been saved or given up.
      const unsaved = this.#failed.length ? this.state.unsaved(false) : undefined;
      if (unsaved && !this.#failed.some((node) => unsaved.has(node))) {
        this.#error = undefined;
        this.#failed = [];
      }
      if (cause !== "silent") changes.fire();
    });
    return changes;
  }

  #unsavedPaths(onlyAnnounced: boolean): string[] {
    return [...this.state.unsaved(onlyAnnounced)]
      .filter(([node, override]) => this.#wouldWrite(node, override))
      .map(([{ path }]) => path);
  }

  /** There is nothing to write for a value that the source holds already, or lacks already. */
  #wouldWrite(node: SettingNode, { change, unset }: Override): boolean {
    const { loader, layers, writable } = this.state;
    if (!writable?.rawValues.has(node)) return !!change;
    if (!change || change.parts || change.leftOut) return !!(change || unset);
    const stored = layers.slice(0, layers.indexOf(writable) + 1);
    return !same(node.field, change.value, resolve(node, stored, Checker.lenient(loader)));
  }
}
