import { deepStrictEqual, ok } from "node:assert";
import { effect } from "setpoint";
import { entryAt, valueAt } from "./app.js";

/** Another order of keys is a change too. */
const equal = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Effects and receivers, and what they should have heard. */
export class Audience {
  #subscribers = [];
  /** For each store, the entries that may have a silent change of its own. */
  concealed = [new Set(), new Set(), new Set()];

  #isConcealed = (level, path) => this.concealed.slice(0, level + 1).some((set) => set.has(path));

  subscribe(store, { level, target, kind }, shown) {
    const calls = [];
    const entry = entryAt(store, target);
    const call = (...args) => void calls.push(args);
    const stop = kind === "effect" ? effect(() => call(entry.value)) : entry.onChange(call);
    const last = valueAt(shown[level], target);
    if (kind === "effect") deepStrictEqual(calls.pop(), [last]);
    // A receiver's `previous` is the value that was last announced.
    const isUnsure = kind === "receiver" && this.#isConcealed(level, target[0]);
    this.#subscribers.push({ level, target, kind, calls, stop, last, isUnsure });
  }

  dispose(choice) {
    const [subscriber] = this.#subscribers.splice(choice % this.#subscribers.length, 1);
    subscriber?.stop();
  }

  /** `commits` are those of one step, each with the values `before` and `after` it. */
  check(commits, shown) {
    for (const subscriber of this.#subscribers) {
      const { level, target, kind, last, isUnsure } = subscriber;
      const [path] = target;
      const who = `the ${kind} of ${target.join(".")} in store ${level}`;
      const calls = subscriber.calls.splice(0);
      const now = valueAt(shown[level], target);
      const loud = commits.filter(({ silent }) => !silent);
      const changing = (steps) =>
        loud.filter(({ before, after }) => {
          return !equal(valueAt(before[level], steps), valueAt(after[level], steps));
        });
      const isQuiet = loud.length === commits.length;
      // A fork works out a fallback again at any change of its table.
      const recomputes =
        level && kind === "effect" && path === "label" && this.#isConcealed(level, path);
      const reveals = loud.some((commit) => commit.reveals(level, path) || !isQuiet || recomputes);

      ok(calls.length <= 1, `${who} ran twice`);
      if (calls.length) {
        const [[value, previous]] = calls;
        ok(changing(target).length || reveals, `${who} ran for nothing`);
        if (isQuiet && !(kind === "receiver" && this.#isConcealed(level, path)))
          deepStrictEqual([who, value], [who, now]);
        if (kind === "receiver") ok(!equal(value, previous), `${who} heard of no change`);
        if (kind === "receiver" && !isUnsure) deepStrictEqual([who, previous], [who, last]);
        Object.assign(subscriber, { last: value, isUnsure: false });
      }
      const isOwnChange =
        commits.length === 1 && commits[0].level === level && changing(target).length;
      const isDue = !this.#isConcealed(level, path) || isOwnChange;
      if (isDue && !subscriber.isUnsure) deepStrictEqual([who, subscriber.last], [who, now]);
    }
  }
}
