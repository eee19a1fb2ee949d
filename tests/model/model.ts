import { isDeepStrictEqual as equal } from "node:util";
import { defaults, keepsRule, leaves, under } from "./app.js";
import { Audience } from "./audience.js";
import { initialState, isValid, origins, topOf, valuesOf } from "./layers.js";
import { Refusal } from "./outcomes.js";
import { absorb, patched, unsaved } from "./saving.js";

/** What a store should do, written for plainness and with no code of the store's own. */
export class Model {
  #silent = false;
  #stubs = 0;

  constructor(sources) {
    /** What the sources hold now, which the store knows only after a reload. */
    this.stored = structuredClone(sources);
    this.state = initialState(sources);
    this.values = valuesOf(this.state);
    this.audience = new Audience(this.values);
  }

  explain(path) {
    const [winner, ...shadowed] = origins(this.state, path);
    return { ...winner, shadowed };
  }

  /** All or nothing. A silent change of a `touched` entry is announced, even if it stays equal. */
  #commit(touched, edit) {
    const next = structuredClone(this.state);
    edit(next);
    if (!isValid(next)) throw new Refusal();
    this.state = next;
    this.values = valuesOf(next);
    if (this.#silent) this.audience.conceal(this.values);
    else this.audience.announce(this.values, touched);
  }

  #change(paths, changeAt) {
    this.#commit(paths, ({ frames }) => {
      for (const path of paths) frames[path].at(-1).change = changeAt(path);
    });
  }

  /** The writes to an entry between two saves count as one, from the value before the first. */
  set(values) {
    this.#change(Object.keys(values), (path) => {
      const last = topOf(this.state, path);
      const from = last.from && !last.saved ? last.from : this.values[path];
      return { value: values[path], from, unset: last.unset };
    });
  }

  /** What a table's input leaves out goes back to its default, and is pinned only if that differs. */
  setTable(path, values) {
    const rest = Object.fromEntries(under(path).map((leaf) => [leaf, defaults[leaf]]));
    this.set({ ...this.#differing(rest), ...values });
  }

  modify(values) {
    this.set(this.#differing(values));
  }

  #differing(values) {
    const entries = Object.entries(values);
    return Object.fromEntries(entries.filter(([path, to]) => !equal(to, this.values[path])));
  }

  /** It also drops a stub's value, and takes back an `unset` that is not saved yet. */
  revert(path) {
    const overridden = under(path).filter((leaf) => Object.keys(topOf(this.state, leaf)).length);
    this.#change(overridden, () => ({}));
  }

  unset(path) {
    this.#change(under(path), () => ({ unset: true }));
  }

  stub(values) {
    const id = this.#stubs++;
    const silent = this.#silent;
    const paths = Object.keys(values);
    this.#commit(paths, ({ frames }) => {
      for (const path of paths) frames[path].push({ id, stub: { value: values[path] } });
    });
    const restore = () => this.#restore(id, paths);
    return () => (silent ? this.silently(restore) : restore());
  }

  /** What was written over a stub goes with it. A later stub stays until its own turn. */
  #restore(id, paths) {
    const onTop = paths.filter((path) => this.state.frames[path].at(-1).id === id);
    this.#commit(onTop, ({ frames }) => {
      for (const path of paths) {
        const position = frames[path].findIndex((frame) => frame.id === id);
        if (position < 0) continue;
        frames[path].splice(position, 1);
      }
    });
  }

  silently(run) {
    const outer = this.#silent;
    this.#silent = true;
    try {
      run();
    } finally {
      this.#silent = outer;
    }
  }

  /** Loud even inside `silently`. */
  notify() {
    this.audience.announce(this.values, leaves);
  }

  reload(broken) {
    if (broken) throw new Refusal();
    this.#commit([], (state) => {
      state.sources = structuredClone(this.stored);
    });
  }

  /** The source is sent what differs from its data as loaded, and is not called if all is saved. */
  save(broken) {
    if (unsaved(this.state).length === 0) return;
    const saved = structuredClone(this.state);
    absorb(saved);
    const starts = ({ sources }) => keepsRule(valuesOf(initialState(sources)));
    if (broken || (starts(this.state) && !starts(saved))) throw new Refusal();
    const loaded = this.state.sources.user;
    this.#commit([], absorb);
    this.stored.user = patched(this.stored.user, loaded, this.state.sources.user);
  }
}
