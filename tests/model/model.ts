import { isDeepStrictEqual as equal } from "node:util";
import { defaults, inRange, keepsRule, leaves, under } from "./app.js";
import { Audience } from "./audience.js";
import { initialState, isValid, origins, topOf, valuesOf } from "./layers.js";
import { Refusal } from "./outcomes.js";
import { absorb, afterWrite, hasWork, saved, unsaved } from "./saving.js";

/** What a store should do, written for plainness and with no code of the store's own. */
export class Model {
  #silent = false;
  #stubs = 0;
  /** A save has met edits of others that do not fit the store's values. What it shows is left open. */
  isLost = false;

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

  /** `mannerOf` says how each entry is written: "set", "inTable", "leftOut" or "modify". */
  #write(values, mannerOf) {
    this.#change(Object.keys(values), (path) => {
      const given = origins(this.state, path).find(({ source }) => source !== "override")?.value;
      const before = this.values[path];
      const write = { before, value: values[path], manner: mannerOf(path), given };
      return afterWrite(path, topOf(this.state, path), write);
    });
  }

  set(values) {
    this.#write(values, () => "set");
  }

  /** What a table's input leaves out goes back to its default, and is pinned only if that differs. */
  setTable(path, values) {
    const rest = Object.fromEntries(under(path).map((leaf) => [leaf, defaults[leaf]]));
    const mannerOf = (leaf) => (leaf in values ? "inTable" : "leftOut");
    this.#write({ ...this.#differing(rest), ...values }, mannerOf);
  }

  modify(values) {
    this.#write(this.#differing(values), () => "modify");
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

  /** The writable source is read again, unless there is nothing to write. */
  save(broken) {
    const { stored } = this;
    const paths = unsaved(this.state);
    if (!paths.some((path) => hasWork(this.state, path))) return this.#absorb(paths);
    const breaksRule = (user) =>
      inRange({ ...user, limits: {} }) &&
      !keepsRule(valuesOf(initialState({ ...this.state.sources, user })));
    const user = saved(this.state, stored.user);
    // A rule that is broken already is not this save's to mend.
    if (broken || (breaksRule(user) && !breaksRule(stored.user))) throw new Refusal();
    stored.user = user;
    this.#absorb(paths, user);
  }

  #absorb(paths, user?) {
    const next = structuredClone(this.state);
    absorb(next, paths, user);
    if (isValid(next)) this.#commit([], (state) => absorb(state, paths, user));
    else this.isLost = true;
  }
}
