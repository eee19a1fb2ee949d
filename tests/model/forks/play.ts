import { deepStrictEqual, doesNotMatch, ok } from "node:assert";
import { isDeepStrictEqual as equal } from "node:util";
import { batch, createStore } from "setpoint";
import { nest } from "../app.js";
import { FOREIGN } from "../shared-file/app.js";
import { App, dataOf, ENTRIES, entryAt, isValid, valueAt, writeFor } from "./app.js";
import { Audience } from "./audience.js";
import { treeOf } from "./edits.js";
import { ForkModel } from "./model.js";
import { flatOf, onlyRefusals, refusalOf, Stores } from "./stores.js";

/** A copy with another value at some steps. `undefined` takes an item out of a list. */
function withPart(whole, [key, ...rest], part) {
  if (key === undefined) return part;
  const next = withPart(whole?.[key], rest, part);
  if (!Array.isArray(whole)) return { ...whole, [key]: next };
  return next === undefined ? whole.toSpliced(key, 1) : whole.toSpliced(key, 1, next);
}

/** Checks that only a target has changed in a store, and gives its new value. */
function checkAlone(target, before, after) {
  const isShorter = target.length === 2 && after.servers.length < before.servers.length;
  const value = isShorter ? undefined : valueAt(after, target);
  const expected = equal(value, valueAt(before, target)) ? before : withPart(before, target, value);
  for (const path of ENTRIES) {
    if (path === "label" && target[0] === "name") continue;
    deepStrictEqual([path, treeOf(after[path])], [path, treeOf(expected[path])]);
  }
  const hosts = ({ servers }) => servers.map(({ host }) => host);
  deepStrictEqual(hosts(after), hosts(expected));
  return value;
}

/**
 * Reading a fork brings it up to date, which could hide a fault. So each step is taken twice: on
 * stores that are read all the time, and on stores that only the audience follows.
 */
class Game {
  audience = new Audience();
  models = [new ForkModel(), new ForkModel(), new ForkModel()];
  commits = [];
  count = 0;

  constructor(given) {
    this.read = new Stores(given);
    this.followed = new Stores(given);
    this.shown = this.read.look();
  }

  /** Does something to both sets of stores. If it is refused, nothing may have changed. */
  commit({ level, silent, reach }, paths, run) {
    const runOn = (stores) => refusalOf(() => run(stores.levels[level], stores));
    const refusal = runOn(this.read);
    const { before, after } = this.note(level, paths, silent, reach);
    deepStrictEqual(runOn(this.followed)?.message, refusal?.message);
    const spared = refusal ? 3 : level;
    deepStrictEqual(after.slice(0, spared), before.slice(0, spared));
    return { refusal, before: before[level], after: after[level], parent: after[level - 1] };
  }

  /** `commit` for a reload or save. */
  async load(run) {
    await run(this.read);
    this.note(0, ENTRIES);
    await run(this.followed);
  }

  note(level, paths, silent?, reach = level) {
    const [before, after] = [this.shown, this.read.look()];
    const touched = paths.includes("name") ? [...paths, "label"] : paths;
    const concealed = this.audience.concealed.map((set) => new Set(set));
    const reveals = (at, path) =>
      at >= level &&
      touched.includes(path) &&
      concealed.slice(0, reach + 1).some((set) => set.has(path));
    this.commits.push({ level, before, after, silent, reveals });
    if (silent) for (const path of touched) this.audience.concealed[level].add(path);
    for (const at of [1, 2]) this.models[at].parentChanged(before[at - 1], after[at - 1]);
    this.shown = after;
    // What is left open may depend on which of the parent's values a fork has seen.
    const isOpen = (model) => paths.some((path) => model.isOpen(path));
    if (this.models.slice(1).some(isOpen)) this.followed.look();
    return { before, after };
  }

  take(step) {
    const pending = actions[step.type](this, step);
    if (!pending) this.checkForks();
    return pending?.then(() => this.checkForks());
  }

  checkForks() {
    for (const level of [1, 2]) {
      this.models[level].check(level, this.shown[level - 1], this.shown[level]);
      if (!isValid(this.shown[level])) ok(this.read.levels[level].status.value.error);
    }
  }
}

function write(game, step, { input, value }) {
  const { level, target, silent } = step;
  const [path] = target;
  const { refusal, parent, before, after } = game.commit(step, [path], (store) =>
    entryAt(store, target)[silent ? "setSilently" : "set"](input),
  );
  if (refusal) {
    const isHeld = valueAt(before, target.slice(0, -1)) && !(target[1] > before.servers.length);
    ok(!isHeld || !isValid(withPart(before, target, value)), refusal);
    return;
  }
  deepStrictEqual(treeOf(checkAlone(target, before, after)), treeOf(value));
  const chosen = target.length === 1 && typeof value !== "object";
  const values = { parent: parent?.[path], before: before[path], after: after[path] };
  game.models[level].write(path, { ...values, chosen });
}

const actions = {
  write(game, step) {
    const { level, target, choice } = step;
    const present = valueAt(game.shown[level], target);
    write(game, step, writeFor(target, present, choice, `own-${++game.count}`));
  },

  /** Sets a part to what it is, which must not stop it from following, or get it saved. */
  rewrite(game, step) {
    const value = valueAt(game.shown[step.level], step.target);
    if (step.target.length > 1) write(game, step, { input: value, value });
  },

  revert(game, step) {
    const { level, target } = step;
    const [path] = target;
    const model = game.models[level];
    const { refusal, parent, before, after } = game.commit(step, [path], (store) =>
      entryAt(store, target).revert(),
    );
    if (refusal) return;
    const around = target.slice(0, -1);
    // Only this change has kept a table that the sources have lost.
    if (!valueAt(after, around)) return model.leaveOpen(path);
    const value = checkAlone(target, before, after);
    if (target.length === 1) return void model.revert(path);
    const isPlain = level && !model.edits[path].isOpen && !model.stubOn(path);
    const isShared = isPlain && path !== "servers" && path !== "cache";
    if (isShared && valueAt(parent, around) && valueAt(before, around))
      deepStrictEqual(value, valueAt(parent, target));
    if (isPlain)
      model.write(path, { parent: parent[path], before: before[path], after: after[path] });
    else model.leaveOpen(path);
  },

  unset(game, step) {
    const { level, target } = step;
    const [path] = target;
    const { refusal, before, after } = game.commit(step, [path], (store) =>
      entryAt(store, target).unset(),
    );
    if (refusal) return;
    const value = checkAlone(target, before, after);
    game.models[level].leaveOpen(path);
    const { low, high } = game.read.sources;
    const others = flatOf(createStore(App, { sources: [low, high] }));
    const isWhole = target.length === 1 && path !== "label";
    if (isWhole || path === "limits") deepStrictEqual(value, valueAt(others, target));
  },

  stub(game, step) {
    const { level, path, choice } = step;
    const text = `vault-stub${++game.count}`;
    const { input, value } = writeFor([path], game.shown[level][path], choice, text);
    const { refusal } = game.commit(step, [path], (store, { restorers }) =>
      restorers[level].push(store.stub(nest({ [path]: input }))),
    );
    if (!refusal) game.models[level].stub(path, value);
  },

  restore(game, step) {
    const model = game.models[step.level];
    if (!model.stubs.length) return;
    const { refusal } = game.commit(step, [model.stubs.at(-1).path], (_, { restorers }) => {
      restorers[step.level].at(-1)();
      restorers[step.level].pop();
    });
    if (!refusal) model.restore();
  },

  notify(game, step) {
    const { before, after } = game.commit(step, ENTRIES, (store) => store.notify());
    deepStrictEqual(after, before);
    game.audience.concealed[step.level].clear();
  },

  apply(game, { level, inBatch }) {
    const [parent, form] = game.read.levels.slice(level - 1);
    const [model, parentModel] = [game.models[level], game.models[level - 1]];
    const shown = game.shown[level];
    const { error } = form.status.value;
    const { unsaved } = form.saveStatus.value;
    let told = 0;
    const stop = parent.onChange(() => told++);
    const {
      refusal,
      before,
      after,
      parent: above,
    } = game.commit({ level: level - 1, reach: level }, ENTRIES, (_, { levels }) =>
      levels[level].apply(),
    );
    stop();
    // A fork may be invalid only because its parent is, which the parent's own apply will refuse.
    if (!model.stubs.length && (refusal || (!isValid(shown) && isValid(before))))
      deepStrictEqual(refusal?.message, error?.message);
    if (refusal) return;

    ok(
      told <= 1 &&
        (told ||
          inBatch ||
          equal(before, after) ||
          game.audience.concealed.some(({ size }) => size)),
      "apply is one commit",
    );
    deepStrictEqual(form.saveStatus.value.unsaved, []);
    for (const path of ENTRIES) {
      if (path === "label" && model.stubOn("name")) {
        parentModel.leaveOpen(path);
      } else {
        const expected = model.stubOn(path) ? before : shown;
        if (path !== "label" || !model.stubOn(path))
          deepStrictEqual([path, after[path]], [path, expected[path]]);
        deepStrictEqual([path, game.shown[level][path]], [path, shown[path]]);
      }
      if (model.stubOn(path)) continue;
      const { isOpen } = model.edits[path];
      model.revert(path);
      if (!unsaved.includes(path)) continue;
      const values = { parent: above?.[path], before: before[path], after: after[path] };
      parentModel.write(path, { ...values, chosen: typeof after[path] !== "object" });
      if (isOpen) parentModel.leaveOpen(path);
    }
  },

  batch(game, { steps }) {
    batch(() => {
      for (const step of steps) game.take({ ...step, inBatch: true });
    });
  },

  subscribe(game, step) {
    game.audience.subscribe(game.followed.levels[step.level], step, game.shown);
  },

  dispose(game, { choice }) {
    game.audience.dispose(choice);
  },

  async reload(game, { level, source, choice }) {
    const data = dataOf(source, choice, ++game.count);
    await game.load(async ({ sources, levels }) => {
      const last = sources[source].data;
      sources[source].data = structuredClone(data);
      if (!(await levels[level].reload().catch(onlyRefusals))) return;
      sources[source].data = last;
      await levels[level].reload().catch(onlyRefusals);
    });
  },

  async save(game) {
    await game.load(async ({ sources, levels }) => {
      await levels[0].save().catch(onlyRefusals);
      doesNotMatch(JSON.stringify(sources.user.data), FOREIGN);
      doesNotMatch(JSON.stringify(sources.user.data), /base-/);
    });
    deepStrictEqual(game.followed.sources.user.data, game.read.sources.user.data);
  },
};

/** A closed fork keeps its values, whatever its parent does. */
async function checkClosing({ followed, shown }, level) {
  await followed.levels[level].close();
  const { sources, levels } = followed;
  for (const [name, source] of Object.entries(sources)) source.data = dataOf(name, 1, "last");
  for (const store of levels.slice(0, level)) refusalOf(() => store.revert());
  await levels[0].reload().catch(onlyRefusals);
  deepStrictEqual(followed.look().slice(level), shown.slice(level));
}

export async function play({ given, subscriptions, steps, closes }) {
  const game = new Game(given);
  const ending = closes
    ? []
    : [{ type: "apply", level: 2 }, { type: "apply", level: 1 }, { type: "save" }];
  for (const step of [...subscriptions, ...steps, ...ending]) {
    await game.take(step);
    game.audience.check(game.commits.splice(0), game.shown);
  }
  if (closes) await checkClosing(game, closes);
  else deepStrictEqual(game.followed.look(), game.shown);
}
