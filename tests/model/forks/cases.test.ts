import { createStore, fork, t, table } from "setpoint";
import { describe, expect, it, vi } from "vitest";
import { failure, follow, memory } from "../../support/config.js";
import { App } from "./app.js";

// Cases that the model once found, at their smallest.

function open(data = {}, lower = {}, higher = {}) {
  const [low, high] = [lower, higher].map((given) => memory(given, { writable: false }));
  const user = memory(data);
  const config = createStore(App, { sources: [low, user, high] });
  return { config, form: fork(config), low, user, high };
}

describe("a part", () => {
  it("of a list is taken out by undefined, unless the list may hold that", () => {
    const lists = table({ plain: t.list(t.string()), holes: t.list(t.optional(t.string())) });
    const config = createStore(lists, { sources: [memory({ plain: ["a", "b"], holes: ["a"] })] });
    for (const list of Object.values(config.entries)) list.at(0).set(undefined);
    config.entries.plain.at(1).set(undefined);
    expect(config.value).toEqual({ plain: ["b"], holes: [undefined] });
  });

  it("stays unset when its entry is set to a copy", async () => {
    const { config, user } = open({ dbs: { a: { host: "own" } } }, { dbs: { a: { host: "low" } } });
    config.entries.dbs.at("a").unset();
    config.set("dbs", structuredClone(config.get("dbs")));
    await config.save();
    expect(user.data.dbs?.a).toBeUndefined();
  });

  it("that is unset and then edited saves just the edit", async () => {
    const { config, user } = open(
      { dbs: { a: { host: "own", zone: "own" } } },
      { dbs: { a: { host: "low" } } },
    );
    config.entries.dbs.at("a").unset();
    config.entries.dbs.at("a").at("note").set("new");
    await config.save();
    expect(user.data).toEqual({ dbs: { a: { note: "new" } } });
  });

  it.each(["config", "form"])("that is unset in the %s follows the other sources", async (name) => {
    const stores = open({ limits: { a: "own" } }, { limits: { a: "low" } });
    const part = stores[name].entries.limits.at("a");
    part.unset();
    const [woken, receiver] = [follow(part), vi.fn()];
    part.onChange(receiver);
    stores.low.data.limits.a = "newer";
    await stores.config.reload();
    expect(woken.mock.calls).toEqual([["newer"]]);
    expect(receiver.mock.calls).toEqual([["newer", "low", "limits.a"]]);
  });

  it("that is unset in a fork does not save a higher source's old value", async () => {
    const { config, form, user, high } = open({}, {}, { limits: { a: "first" } });
    config.entries.limits.at("a").set("own");
    form.entries.limits.at("a").unset();
    high.data.limits.a = "second";
    await config.reload();
    form.apply();
    await config.save();
    expect([user.data, config.get("limits")]).toEqual([{}, { a: "second" }]);
  });
});

describe("a fork", () => {
  it("shows a write to a table that it had not read before", () => {
    const { form } = open();
    form.set("name", "mine");
    expect(form.value.pool.min).toBe(1);
    form.set("pool.min", 2);
    expect(form.value.pool.min).toBe(2);
  });

  it("keeps a stub that it has written over", () => {
    const { config, form } = open();
    form.stub({ limits: { a: "stub" } });
    form.entries.limits.at("b").set("mine");
    config.set("name", "other");
    expect(form.get("limits")).toEqual({ a: "stub", b: "mine" });
  });

  it("keeps its silent change silent when the parent writes that entry", () => {
    const { config, form } = open();
    const woken = follow(form.entries.name);
    form.setSilently("name", "mine");
    config.set("name", "theirs");
    expect(woken).not.toHaveBeenCalled();
    form.notify();
    expect(woken.mock.calls).toEqual([["mine"]]);
  });

  it("tells a receiver of what it has unset, though the parent's value stays", async () => {
    const { config, form, low } = open({ name: "own" });
    const [inner, receiver] = [fork(form), vi.fn()];
    inner.unset("name");
    inner.entries.name.onChange(receiver);
    low.data.name = "low";
    await config.reload();
    expect(receiver.mock.calls).toEqual([["low", "default-name", "name"]]);
  });

  it("removes a table that both it and its parent have added", () => {
    const { config, form } = open();
    form.entries.dbs.at("a").set({ host: "mine" });
    config.entries.dbs.at("a").set({ host: "theirs" });
    form.entries.dbs.at("a").set(undefined);
    form.apply();
    expect([form.get("dbs"), config.get("dbs")]).toEqual([{}, {}]);
  });
});

describe("apply", () => {
  it("saves no default of a new item that has moved", async () => {
    const { config, form, user } = open();
    form.set("servers", [{ host: "a" }]);
    form.set("servers", [{ host: "b" }, ...form.get("servers")]);
    form.apply();
    await config.save();
    expect(user.data).toEqual({ servers: [{ host: "b" }, { host: "a" }] });
  });

  it("saves what was written into a copy", async () => {
    const { config, form, user } = open({ proxy: { host: "a", zone: "z" } });
    form.entries.dbs.at("a").set(form.get("proxy"));
    form.entries.dbs.at("a").at("note").set("new");
    form.apply();
    await config.save();
    expect(user.data.dbs).toEqual({ a: { host: "a", zone: "z", note: "new" } });
  });

  it("refuses an edit of a table that the parent has lost, rather than copy the rest", async () => {
    const { config, form, high } = open({}, {}, { dbs: { a: { host: "high" } } });
    form.entries.dbs.at("a").at("note").set("mine");
    high.data = {};
    await config.reload();
    const { message } = failure(form.apply);
    expect(message).toContain("dbs.a: it was removed or replaced after the fork had edited it");
    expect([form.status.value.error.message, config.get("dbs")]).toEqual([message, {}]);
    form.entries.dbs.at("a").revert();
    expect([form.status.value.error, form.get("dbs")]).toEqual([undefined, {}]);
  });
});

describe("a fallback", () => {
  it("reads a fork's values after the parent has unset its entry", () => {
    const { config, form } = open({ label: "own" });
    config.unset("label");
    form.set("name", "mine");
    expect(form.get("label")).toBe("default-for-mine");
  });

  it("stays out of force over a closed fork", async () => {
    const { config, form } = open();
    const inner = fork(form);
    config.set("label", "given");
    await form.close();
    config.revert();
    expect(inner.get("label")).toBe("given");
  });

  it("is not stubbed with what it reads", async () => {
    const { config, user } = open();
    const restore = config.stub({ name: "stub" });
    config.set("label", "mine");
    restore();
    await config.save();
    expect([config.get("label"), user.data]).toEqual(["mine", { label: "mine" }]);
    config.revert();
    config.unset("label");
    config.stub({ name: "stub" })();
    expect(config.get("label")).toBe("default-for-default-name");
  });

  it("does not announce the parent's silent value in a fork", () => {
    const { config, form } = open();
    const receiver = vi.fn();
    form.entries.label.onChange(receiver);
    config.setSilently("label", "quiet");
    config.set("name", "loud");
    expect(receiver).not.toHaveBeenCalled();
  });
});
