import { batch, effect } from "setpoint";
import { fingerprint, leaves, nest, put } from "./app.js";
import { Mishap } from "./outcomes.js";

const pick = (list, index) => list[index % list.length];
const loudOrSilent = (model, silent, run) => (silent ? model.silently(run) : run());
const method = (name, silent) => (silent ? `${name}Silently` : name);
const withListOf = ({ tags }, data) => ({ ...data, ...(tags && { tags }) });
export const read = (config, path) => (path ? config.get(path) : config.value);

/** The order of a commit's changes is not promised. */
const byDeclaration = (a, b) => leaves.indexOf(a.path) - leaves.indexOf(b.path);

function set(config, { path, value, onEntry, silent }) {
  if (onEntry) config.entry(path)[method("set", silent)](value);
  else config[method("set", silent)](path, value);
}

function subscribe({ config, calls }, id, { kind, path }) {
  const call = (...args) => void calls.push({ id, kind, args, state: peek(config) });
  if (kind === "receiver") return config.entry(path).onChange(call);
  if (kind === "changes")
    return config.onChange((changes) => call(changes.toSorted(byDeclaration)));
  if (kind === "effect") return effect(() => call(read(config, path)));
  const derived = config.derive(() => fingerprint(read(config, path)));
  return effect(() => call(derived.value));
}

const peek = (config) =>
  nest(Object.fromEntries(leaves.map((path) => [path, config.entry(path).peek()])));

/** Each step as the store takes it. */
export const onStore = {
  set: ({ config }, step) => set(config, step),
  setPool: ({ config }, step) =>
    set(config, { ...step, path: "pool", value: nest(step.values).pool ?? {} }),
  modify({ config }, { values, throws, onEntry, silent }) {
    const inPool = onEntry && Object.keys(values).every((path) => path.startsWith("pool."));
    (inPool ? config.entry("pool") : config)[method("modify", silent)]((draft) => {
      for (const [path, value] of Object.entries(values))
        put(inPool ? { pool: draft } : draft, path, value);
      if (throws) throw new Mishap();
    });
  },
  notify: ({ config }) => config.notify(),
  stub: ({ config, restorers }, { values }) => restorers.push(config.stub(nest(values))),
  restore: ({ restorers }, { index }) => pick(restorers, index)?.(),
  revert: ({ config }, { path, onEntry }) =>
    path && onEntry ? config.entry(path).revert() : config.revert(path || undefined),
  unset: ({ config }, { path, onEntry }) =>
    onEntry ? config.entry(path).unset() : config.unset(path),
  subscribe: (side, step) => side.disposers.push(subscribe(side, side.disposers.length, step)),
  dispose: ({ disposers }, { index }) => pick(disposers, index)?.(),
  batch: (side, { steps }) => batch(() => steps.forEach(side.take)),
  silently: (side, { steps }) => side.config.silently(() => steps.forEach(side.take)),
  edit({ sources }, { source, data }) {
    sources[source].data = nest(withListOf(sources[source].data, data));
  },
  reload: (side, step) => withOutage(side, step, () => side.config.reload()),
  save: (side, step) => withOutage(side, step, () => side.config.save()),
};

async function withOutage({ sources }, { broken }, run) {
  sources.user.broken = broken;
  try {
    await run();
  } finally {
    sources.user.broken = false;
  }
}

/** Each step as the model takes it. */
export const onModel = {
  set: ({ model }, { path, value, silent }) =>
    loudOrSilent(model, silent, () => model.set({ [path]: value })),
  setPool: ({ model }, { values, silent }) =>
    loudOrSilent(model, silent, () => model.setTable("pool", values)),
  modify({ model }, { values, throws, silent }) {
    if (throws) throw new Mishap();
    loudOrSilent(model, silent, () => model.modify(values));
  },
  notify: ({ model }) => model.notify(),
  stub: ({ model, restorers }, { values }) => restorers.push(model.stub(values)),
  restore: onStore.restore,
  revert: ({ model }, { path }) => model.revert(path),
  unset: ({ model }, { path }) => model.unset(path),
  subscribe: ({ model, disposers }, { kind, path }) =>
    disposers.push(model.audience.subscribe(disposers.length, kind, path)),
  dispose: onStore.dispose,
  batch: (side, { steps }) => side.model.audience.batch(() => steps.forEach(side.take)),
  silently: (side, { steps }) => side.model.silently(() => steps.forEach(side.take)),
  edit({ model }, { source, data }) {
    model.stored[source] = structuredClone(withListOf(model.stored[source], data));
  },
  reload: ({ model }, { broken }) => model.reload(broken),
  save: ({ model }, { broken }) => model.save(broken),
};
