import { type Download, download, type Endpoint, Unavailable } from "./http-request.js";
import { Latest, type Outcome, sameFailure } from "./latest.js";
import { backoff } from "./timing.js";

/** While a server fails, the time between polls grows to this many times the usual. */
const LONGEST_BACKOFF = 8;

/** One store's view of a document on a server. */
export class Poller extends Latest<Download> {
  /** The last document that arrived. It outlives a failure, so that recovery can be a 304. */
  #known: Download | undefined;
  /** What the store's last load got. */
  #given: Outcome<Download> | undefined;
  #failures = 0;
  #retryAt = 0;
  #request: AbortController | undefined;
  #reschedule: (() => void) | undefined;

  constructor(private readonly endpoint: Endpoint) {
    super();
  }

  override async get(watched: boolean): Promise<Download> {
    if (!watched) {
      const wasFailing = this.#failures > 0;
      await this.refresh();
      // The server is back, so the long wait that its failures called for is over.
      if (wasFailing && !this.#failures) this.#reschedule?.();
    }
    this.#given = this.outcome;
    return super.get(true);
  }

  /** Calls `changed` for each poll that finds something new. Returns a function that stops it. */
  poll(interval: number, changed: () => Promise<void>): () => void {
    let timer: ReturnType<typeof setTimeout>;
    let request: AbortController | undefined;
    let stopped = false;

    const schedule = (): void => {
      const usual = this.#failures
        ? backoff(this.#failures, interval, interval * LONGEST_BACKOFF)
        : interval * (0.9 + Math.random() / 5);
      const asked = (this.#retryAt - Date.now()) * (1 + Math.random() / 5);
      clearTimeout(timer);
      timer = setTimeout(tick, Math.max(usual, asked));
      // Browsers' timers are numbers, and keep nothing alive.
      timer.unref?.();
    };
    const tick = async (): Promise<void> => {
      // A reload() may have been told to wait since this poll was scheduled.
      if (Date.now() >= this.#retryAt) {
        const refreshing = this.refresh();
        request = this.#request;
        const after = await refreshing;
        const before = this.#given;
        const same = after.value
          ? after.value.text === before?.value?.text
          : sameFailure(before, after);
        if (!same && !stopped) void changed();
      }
      if (!stopped) schedule();
    };

    schedule();
    this.#reschedule = schedule;
    return () => {
      this.#reschedule = undefined;
      stopped = true;
      clearTimeout(timer);
      request?.abort();
    };
  }

  protected read(): Promise<Download> {
    this.#request = new AbortController();
    return download(this.endpoint, this.#known, this.#request);
  }

  protected override settle(outcome: Outcome<Download>): void {
    super.settle(outcome);
    const { value, error } = outcome;
    this.#known = value ?? this.#known;
    this.#failures = value ? 0 : this.#failures + 1;
    this.#retryAt = error instanceof Unavailable ? error.retryAt : 0;
  }
}
