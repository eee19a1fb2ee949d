import { ConfigError } from "../issues/config-error.js";
import { hasRoom } from "./heap.js";

/** What one value or line counts for. It only sets how often the heap is looked at. */
const STEP = 1024;
const BETWEEN_LOOKS = 1024 * STEP;

/** Ends one piece of work with a `ConfigError` before it fills the heap. */
export class Meter {
  #spent = 0;
  #nextLook = 0;

  /** Call it for each value, with the `bytes` that are about to be taken at once if those are many. */
  step(bytes = 0, source?: string): void {
    this.#spent += STEP + bytes;
    if (this.#spent < this.#nextLook) return;
    this.#nextLook = this.#spent + BETWEEN_LOOKS;
    if (hasRoom(bytes, this.#spent - bytes)) return;
    const message =
      "There is not enough memory for this much data. Make it smaller, or give Node more with --max-old-space-size.";
    throw new ConfigError([{ code: "limit", message, ...(source && { source }) }]);
  }
}

/** Whether an error says that a limit was met, and so nothing about what the data means. */
export function isLimit(error: unknown): error is ConfigError {
  return error instanceof ConfigError && error.issues[0]?.code === "limit";
}
