import { messageOf } from "../issues/wording.js";

/** What one attempt to read a server gave. */
export type Outcome<T> =
  | { readonly value: T; readonly error?: undefined }
  | { readonly value?: undefined; readonly error: unknown };

/** Whether two attempts failed for the same reason, which need be reported only once. */
export function sameFailure(a: Outcome<unknown> | undefined, b: Outcome<unknown>): boolean {
  return !!a?.error && !!b.error && messageOf(a.error) === messageOf(b.error);
}

/** What a server last said to one store. Of reads that overlap, the one that began last counts. */
export abstract class Latest<T> {
  outcome: Outcome<T> | undefined;
  #started = 0;
  #settled = 0;

  protected abstract read(): Promise<T>;

  /** Asks the server. It never rejects: a failure is an outcome too. */
  async refresh(read = (): Promise<T> => this.read()): Promise<Outcome<T>> {
    const ticket = ++this.#started;
    const outcome = await read().then(
      (value) => ({ value }),
      (error: unknown) => ({ error }),
    );
    if (ticket > this.#settled) {
      this.#settled = ticket;
      this.settle(outcome);
    }
    return this.outcome as Outcome<T>;
  }

  /** The data for a load. One that watching asked for costs no round trip. */
  async get(watched: boolean): Promise<T> {
    const { value, error } = (watched && this.outcome) || (await this.refresh());
    if (error) throw error;
    return value as T;
  }

  protected settle(outcome: Outcome<T>): void {
    this.outcome = outcome;
  }
}
