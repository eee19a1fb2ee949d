import { inspect } from "node:util";
import { createStore, equalSecrets, Secret, t, table, values } from "setpoint";
import { expect, it } from "vitest";

expect.addEqualityTesters([equalSecrets]);

const App = table({ db: t.secret(table({ user: t.string(), key: t.secret(t.string()) })) });
const load = (key) =>
  createStore(App, { sources: [values({ db: { user: "ada", key } }, { allowSecrets: true })] })
    .value;

it.each(["toEqual", "toStrictEqual", "toMatchObject"])("%s compares without showing", (matcher) => {
  expect(load("hunter2"))[matcher](load("hunter2"));
  let failure;
  try {
    expect(load("hunter2"))[matcher](load("swordfish"));
  } catch (error) {
    failure = error;
  }
  expect(failure).toBeInstanceOf(Error);
  expect(inspect(failure, { depth: null, showHidden: true })).not.toMatch(/hunter2|swordfish/);
});

it("tells a secret from anything else, and leaves the rest to the runner", () => {
  expect(new Secret("a")).not.toEqual({});
  expect("a").not.toEqual(new Secret("a"));
  expect(new Secret(new Date(1))).not.toEqual(new Secret(new Date(2)));
  expect(new Secret(new Set([1]))).not.toEqual(new Secret(new Set([2])));
  expect({ key: new Secret("a"), n: [1] }).toEqual({ key: expect.any(Secret), n: [1] });
});
