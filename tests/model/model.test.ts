import { deepStrictEqual } from "node:assert";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { ConfigError, createStore } from "setpoint";
import { it } from "vitest";
import { memory } from "../support/config.js";
import { onModel, onStore, read } from "./actions.js";
import { App, at, flatten, leaves, nest, tables } from "./app.js";
import { isEffect } from "./audience.js";
import { Model } from "./model.js";
import { Mishap, Refusal } from "./outcomes.js";
import { search } from "./search.js";
import { scenario } from "./steps.js";

const paths = ["", ...tables, ...leaves];

/** A source that can be out of reach. */
function source(name, flat, options) {
  const self = memory(nest(flat), { name, ...options });
  const { load } = self;
  self.beforeSave = () => {
    if (self.broken) throw new Mishap();
  };
  self.load = () => self.beforeSave() ?? load();
  return self;
}

/** Takes steps on the store or the model, and records how each one ends. */
function sideOf(actions, parts) {
  const side = { ...parts, restorers: [], disposers: [], outcomes: [] };
  const failed = (error) => {
    if (error instanceof ConfigError || error instanceof Refusal) side.outcomes.push("refused");
    else if (error instanceof Mishap) side.outcomes.push("threw");
    else throw error;
  };
  const done = () => side.outcomes.push("done");
  side.take = (step) => {
    try {
      const result = actions[step.type](side, step);
      return result instanceof Promise ? result.then(done, failed) : done();
    } catch (error) {
      return failed(error);
    }
  };
  return side;
}

/** Receivers run in the order added. Effects have no promised order. */
const inOrder = (calls) => ({
  receivers: calls.filter((call) => !isEffect(call)),
  effects: calls.filter(isEffect).sort((a, b) => a.id - b.id),
});

function compareCalls(made, due) {
  const expected = due.flatMap(({ optional, ...call }) =>
    !optional || made.some((other) => isDeepStrictEqual(other, call)) ? [call] : [],
  );
  deepStrictEqual(inOrder(made), inOrder(expected));
}

function compareValues({ config, derived }, model) {
  const values = nest(model.values);
  for (const path of paths) {
    deepStrictEqual([path, read(config, path)], [path, at(values, path)]);
    deepStrictEqual([path, derived[path].value], [path, at(values, path)]);
  }
  const brief = ({ source, value }) => ({ source, value });
  for (const path of leaves) {
    const { shadowed, ...winner } = config.explain(path);
    deepStrictEqual(
      { path, ...brief(winner), shadowed: shadowed.map(brief) },
      { path, ...model.explain(path) },
    );
  }
}

async function play({ sources: data, subscriptions, steps }) {
  const sources = {
    low: source("low", data.low, { writable: false }),
    user: source("user", data.user),
    high: source("high", data.high, { writable: false }),
  };
  const model = new Model(data);
  const config = createStore(App, { sources: Object.values(sources), onError() {} });
  const derived = Object.fromEntries(
    paths.map((path) => [path, config.derive(() => read(config, path))]),
  );
  const real = sideOf(onStore, { config, derived, sources, calls: [] });
  const ideal = sideOf(onModel, { model, calls: model.audience.calls });

  for (const [step, look] of [...subscriptions.map((step) => [step, false]), ...steps]) {
    ideal.take(step);
    // Only a reload or save is awaited: a write must have told everyone by the time it returns.
    const pending = real.take(step);
    if (pending instanceof Promise) await pending;
    deepStrictEqual(real.outcomes.splice(0), ideal.outcomes.splice(0));
    deepStrictEqual(flatten(sources.user.data), model.stored.user);
    if (model.isLost) return;
    compareCalls(real.calls.splice(0), ideal.calls.splice(0));
    if (look) compareValues(real, model);
  }
  compareValues(real, model);
}

const { parameters, testTimeout } = search(300);

it("does what a plain model does, step by step", { timeout: testTimeout }, async () => {
  await fc.assert(fc.asyncProperty(scenario, play), parameters);
});
