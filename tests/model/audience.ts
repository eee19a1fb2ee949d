import { isDeepStrictEqual as equal } from "node:util";
import { at, fingerprint, leaves, nest, tables, under } from "./app.js";

export const isEffect = ({ kind }) => kind === "effect" || kind === "derive";

/** Who is told of what, and when. */
export class Audience {
  /** The calls so far. Those of one commit or batch are in the order of subscribing. */
  calls = [];
  #subscribers = [];
  /** The entries with a silent change that is not announced yet. */
  #concealed = new Set();
  #depth = 0;

  constructor(values) {
    this.values = values;
    this.announced = { ...values };
  }

  subscribe(id, kind, path) {
    const ofTable = kind === "receiver" && tables.includes(path);
    // A table's receivers have one `previous` between them.
    const peer = this.#subscribers.find((other) => other.kind === kind && other.path === path);
    const heard = ofTable && peer ? (peer.news ?? peer.heard) : { ...this.announced };
    const subscriber = { id, kind, path, heard };
    this.#subscribers.push(subscriber);
    if (isEffect(subscriber)) this.#run(subscriber, false);
    return () => {
      this.#subscribers = this.#subscribers.filter((other) => other !== subscriber);
    };
  }

  conceal(values) {
    for (const path of this.#adopt(values)) this.#concealed.add(path);
  }

  announce(values, touched) {
    const news = [...this.#adopt(values), ...touched.filter((path) => this.#concealed.has(path))];
    for (const path of news) {
      const wasConcealed = this.#concealed.delete(path);
      this.announced[path] = values[path];
      for (const subscriber of this.#subscribers) {
        if (!under(subscriber.path).includes(path)) continue;
        subscriber.news = values;
        subscriber.revealed ||= wasConcealed;
      }
    }
    this.#flush();
  }

  batch(run) {
    this.#depth++;
    run();
    this.#depth--;
    this.#flush();
  }

  /** Takes the new values, and returns the entries that differ. */
  #adopt(values) {
    const changed = leaves.filter((path) => !equal(values[path], this.values[path]));
    this.values = values;
    return changed;
  }

  #flush() {
    if (this.#depth > 0) return;
    for (const subscriber of this.#subscribers) {
      if (subscriber.news) this.#tell(subscriber);
      Object.assign(subscriber, {
        news: undefined,
        revealed: false,
      });
    }
  }

  #tell(subscriber) {
    const { kind, path, heard, news, revealed } = subscriber;
    // A table's receiver gets the table as it was at the commit, its silent changes included.
    const now = kind === "receiver" ? news : { ...this.announced };
    const changes = under(path)
      .map((path) => ({ path, value: now[path], previous: heard[path] }))
      .filter(({ value, previous }) => !equal(value, previous));
    subscriber.heard = now;

    // After a change that was undone within a batch, an effect may run or not.
    if (isEffect(subscriber)) this.#run(subscriber, !changes.length && !revealed);
    else if (changes.length === 0) return;
    else if (kind === "changes") this.#call(subscriber, [changes]);
    else this.#call(subscriber, [at(nest(now), path), at(nest(heard), path), path]);
  }

  #run(subscriber, optional) {
    const value = at(nest(this.values), subscriber.path);
    if (subscriber.kind === "effect") return this.#call(subscriber, [value], optional);
    const result = fingerprint(value);
    // A derive wakes its effect if the result is not the last. After an optional run, either may be.
    const last = subscriber.results ?? [];
    if (last.length === 1 && last[0] === result) return;
    subscriber.results = optional ? [...last, result] : [result];
    this.#call(subscriber, [result], optional || last.includes(result));
  }

  #call({ id, kind }, args, optional) {
    this.calls.push({ id, kind, args, state: nest(this.values), ...(optional && { optional }) });
  }
}
