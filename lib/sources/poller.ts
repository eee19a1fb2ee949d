import { Latest, type Outcome, sameFailure } from "./latest.js";
import { backoff } from "./timing.js";

/** While a server fails, the time between polls grows to this many times the usual. */
const LONGEST_BACKOFF = 8;

/** The server gave no data. `retryAt` is the time before which it asked to be left alone. */
export class Unavailable extends Error {
  constructor(
    message: string,
    readonly retryAt = 0,
  ) {
    super(message);
  }
}

/** One attempt to read a server. */
export interface Attempt<Answer> {
  readonly signal: AbortSignal;
  /** The last answer that arrived, even if attempts have failed since. */
  readonly known: Answer | undefined;
  /** The program asked for it, so the server is not to be told what is known. */
  readonly demanded: boolean;
}

/** How to read a server. */
export interface Feed<Answer> {
  read(attempt: Attempt<Answer>): Promise<Answer>;
  /** Whether two answers hold the same data. */
  same(a: Answer, b: Answer): boolean;
}

/** One store's view of the data on a server. */
export class Poller<Answer extends object> extends Latest<Answer> {
  #known: Answer | undefined;
  /** What the store's last load got. */
  #given: Outcome<Answer> | undefined;
  #failures = 0;
  #retryAt = 0;
  #reschedule: (() => void) | undefined;

  constructor(
    private readonly feed: Feed<Answer>,
    private readonly timeout: number,
  ) {
    super();
  }

  override async get(watched: boolean): Promise<Answer> {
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
      // A poll that is still under way schedules the next.
      if (request) return;
      // A reload() may have been told to wait since this poll was scheduled.
      if (Date.now() >= this.#retryAt) {
        const controller = new AbortController();
        request = controller;
        const after = await this.refresh(() => this.#ask(controller, false));
        request = undefined;
        const before = this.#given;
        const same =
          after.value && before?.value
            ? this.feed.same(before.value, after.value)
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

  protected read(): Promise<Answer> {
    return this.#ask(new AbortController(), true);
  }

  protected override settle(outcome: Outcome<Answer>): void {
    super.settle(outcome);
    const { value, error } = outcome;
    this.#known = value ?? this.#known;
    this.#failures = value ? 0 : this.#failures + 1;
    this.#retryAt = error instanceof Unavailable ? error.retryAt : 0;
  }

  /** Asks the server, and gives up in time even if the read ignores its abort signal. */
  async #ask(controller: AbortController, demanded: boolean): Promise<Answer> {
    const { signal } = controller;
    const timer = setTimeout(
      () => controller.abort(new Unavailable(`no full answer came within ${this.timeout} ms`)),
      this.timeout,
    );
    try {
      return await new Promise<Answer>((resolve, reject) => {
        signal.addEventListener("abort", () => reject(signal.reason));
        this.feed.read({ signal, known: this.#known, demanded }).then(resolve, reject);
      });
    } catch (error) {
      // Frees what the attempt still holds, such as a body that was not read to its end.
      controller.abort();
      throw error || new Unavailable("it failed without giving a reason");
    } finally {
      clearTimeout(timer);
    }
  }
}
