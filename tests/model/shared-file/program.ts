import { deepStrictEqual, fail, ok } from "node:assert";
import { setImmediate } from "node:timers/promises";
import { isDeepStrictEqual as equal } from "node:util";
import { ConfigError, createStore } from "setpoint";
import { App, FOREIGN, SETTINGS } from "./app.js";
import {
  apply,
  at,
  copy,
  inOrder,
  revealed,
  withDefaults,
  withoutEmpty,
  withSecrets,
} from "./data.js";
import { forecast } from "./forecast.js";
import { Override } from "./override.js";

const RULES = {
  changes: "Only changed parts are overrides",
  foreign: "Nothing foreign is written",
  merge: "A save adds its changes to what is stored",
  blocks: "One bad entry blocks no other",
  drift: "The store never drifts",
  succeeds: "A save that can be made succeeds",
  refused: "A save that cannot be made is refused",
};

function same(rule, name, actual, expected) {
  try {
    deepStrictEqual(actual, expected);
  } catch (error) {
    fail(`${rule}: ${name}\n${error.message}`);
  }
}

const failureOf = (promise) =>
  promise.then(
    () => undefined,
    (error) => (error instanceof ConfigError ? error : Promise.reject(error)),
  );

/** A store on the shared sources, held to the rules at each step. */
export class Program {
  #overrides = new Map();
  #errors = [];
  /** The writable source's saves that have begun. */
  #saves = [];
  /** The version of each setting that the store last read. */
  #seen = {};

  constructor(world, autosave) {
    Object.assign(this, { world, autosaves: autosave });
    const onError = (error) => this.#errors.push(error);
    const source = world.writable();
    source.save = new Proxy(source.save, {
      apply: (...call) => {
        this.#saves.push(Reflect.apply(...call));
        return this.#saves.at(-1);
      },
    });
    this.config = createStore(App, { sources: world.sources(source), autosave, onError });
    this.#see(SETTINGS);
  }

  #see(names) {
    for (const name of names) this.#seen[name] = this.world.versions[name];
  }

  get shown() {
    return revealed(this.config.value);
  }

  /** One commit to one setting, by `modify` or by a `set` of all of it. */
  async write(changes, whole) {
    const { config, shown } = this;
    const before = config.value;
    const [name] = changes[0].path;
    const make = (data, complete) => {
      for (const change of changes) {
        const value = withSecrets(complete(change.value), change.path.at(-1));
        if (change.tokenOf) value.token = at(before, change.tokenOf).token;
        apply(data, { ...change, value });
      }
      return data;
    };
    // A draft holds whole values, so there the program has to name a zone itself.
    const withZone = (value) =>
      JSON.parse(JSON.stringify([withDefaults(value)]).replaceAll("default-", "own-"))[0] ??
      undefined;
    const complete = whole ? copy : withZone;
    // A table's `set` pins only the members that it names.
    const blank = { db: { note: undefined, token: undefined }, proxy: { url: undefined } }[name];
    const value = make(copy(before), complete)[name];
    if (whole) config.set(name, blank ? { ...blank, ...value } : value);
    else config.modify((draft) => void make(draft, complete));
    const expected = withDefaults(revealed(make(copy(shown), complete)));
    same(RULES.changes, name, this.shown, expected);

    const override = this.#overrides.get(name) ?? new Override(name, this.#seen[name]);
    this.#overrides.set(name, override);
    for (const change of changes) {
      override.record({ ...change, value: complete(change.value) }, shown);
    }
    if (whole || override.pinned) override.pinned = expected[name];
    await this.#autosave();
  }

  async revert(name) {
    this.config.revert(name);
    const wasChanged = this.#overrides.get(name)?.changes.length;
    this.#overrides.delete(name);
    if (wasChanged) await this.#autosave();
  }

  async save() {
    const plans = this.#plans();
    const { bytes } = this.world;
    const before = bytes();
    const error = await failureOf(this.config.save());
    this.#checkBytes();
    if (!error) return this.#checkSaved(plans, RULES.merge);

    same(RULES.refused, "the file", bytes(), before);
    const bad = plans.filter(({ refused, mayRefuse }) => refused || mayRefuse);
    if (this.world.hasTypo) return;
    ok(bad.length, `${RULES.succeeds}: ${error.message}`);
    const named = bad.some(({ name }) => error.message.includes(name));
    ok(named && error.message.includes("revert"), `${RULES.blocks}: ${error.message}`);
  }

  /** Waits for the autosave that is due, if the store makes them, and checks it. */
  async #autosave() {
    if (!this.autosaves) return;
    // An autosave starts, and goes on to its next part, without a timer.
    await setImmediate();
    while (this.#saves.length) {
      await Promise.allSettled(this.#saves.splice(0));
      await setImmediate();
    }
    this.#checkBytes();
    const { world } = this;
    const plans = this.#plans();
    const before = world.stored;
    if (!world.hasTypo) world.readBack();
    const { unsaved } = this.config.saveStatus?.value ?? { unsaved: [] };
    const due = plans.filter((plan) =>
      plan.mayRefuse ? !unsaved.includes(plan.name) : !plan.refused,
    );
    const failed = plans.filter((plan) => !due.includes(plan));
    this.#checkSaved(due, failed.length ? RULES.blocks : RULES.merge, before);
    for (const { name, override } of failed) {
      override.failed(before);
      ok(this.#errors.length, `${RULES.blocks}: ${name} was not reported`);
    }
  }

  async close() {
    await this.config.close();
    await this.#autosave();
  }

  /** After a reload, the store is a fresh start plus its overrides. */
  async reload() {
    const { world } = this;
    const error = await failureOf(this.config.reload());
    same(RULES.drift, `reload: ${error?.message}`, Boolean(error), world.hasTypo);
    if (error) return;
    this.#see(SETTINGS);
    await this.#autosave();
    const fresh = world.freshStart();
    for (const name of SETTINGS) this.#checkShown(name, fresh);
  }

  #checkShown(name, fresh) {
    const { shown } = this;
    const override = this.#overrides.get(name);
    if (!override) return same(RULES.drift, name, shown[name], fresh[name]);
    if (override.isAdrift(fresh)) {
      for (const { path, value } of override.unsaved) {
        if (typeof value === "string") same(RULES.changes, name, at(shown, path), value);
      }
      return;
    }
    const ordered = this.#ordering(override);
    const rule = override.unsaved.length ? RULES.changes : RULES.drift;
    same(rule, name, ordered(shown[name]), ordered(override.over(fresh)));
  }

  /** Where two writers have placed items in one list, more than one order is right. */
  #ordering({ name, version, changes }) {
    const appended = name === "plugins" && this.world.variablesIn(name).length;
    if (appended) return (value) => inOrder(value, () => true);
    if (version === this.world.versions[name]) return (value) => value;
    const isOpen = (item) => changes.some(({ path, move }) => move || path.at(-1) === item);
    return (value) => inOrder(value, isOpen);
  }

  #plans() {
    const { world } = this;
    return [...this.#overrides.values()].map((override) => {
      const { name } = override;
      const unsaved = override.toSave(world.stored);
      const plan = { name, override, unsaved, ordered: this.#ordering(override) };
      if (!unsaved.length) return { ...plan, value: world.stored[name] };
      return {
        ...plan,
        ...(world.hasTypo
          ? { refused: "a typo" }
          : forecast(world, name, unsaved, override.pinned)),
      };
    });
  }

  #checkBytes() {
    const bytes = this.world.bytes();
    ok(!FOREIGN.test(bytes), `${RULES.foreign}: ${bytes.match(FOREIGN)?.[0]}`);
  }

  /** The file has these plans' values and is otherwise as before, and the store shows that. */
  #checkSaved(plans, rule, before = this.world.stored) {
    const { world } = this;
    for (const { name, refused } of plans) ok(!refused, `${RULES.refused}: ${name}, ${refused}`);
    if (!world.hasTypo) world.readBack();
    for (const name of SETTINGS) {
      const { value, ordered = copy } = plans.find((plan) => plan.name === name) ?? {
        value: before[name],
      };
      same(rule, name, withoutEmpty(ordered(world.stored[name])), withoutEmpty(ordered(value)));
    }
    const fresh = world.startWith(world.stored);
    for (const { name, override, unsaved } of plans) {
      const wrote = !equal(before[name], world.stored[name]);
      if (wrote) this.#see([name]);
      override.absorb(unsaved, fresh);
      if (!override.changes.length && name !== "plugins") this.#overrides.delete(name);
      // These two are tables of several entries, and only the saved ones are up to date.
      if (wrote && !["db", "proxy"].includes(name)) this.#checkShown(name, fresh);
    }
  }
}
