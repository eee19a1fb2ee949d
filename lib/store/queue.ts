/** Runs tasks one after another. A task that has none before it starts at once. */
export class Queue {
  /** Settles when the last task in line has. It never rejects. */
  #line: Promise<unknown> | undefined;

  add(task: () => Promise<void>): Promise<void> {
    const running = this.#line ? this.#line.then(task) : task();
    const leave = (): void => {
      if (this.#line === line) this.#line = undefined;
    };
    const line = running.then(leave, leave);
    this.#line = line;
    return running;
  }

  /** Resolves when no task is running or in line. */
  async drain(): Promise<void> {
    while (this.#line) await this.#line;
  }
}
