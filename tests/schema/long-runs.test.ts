import { createStore, t, table, values } from "setpoint";
import { expect, test } from "vitest";
import { FRAMES, LONG, PIECES, runOf, SHORT, SUBJECTS } from "../../bench/awkward/subjects.js";

// `npm run bench -- awkward` times the same subjects.

const RUNS_EACH = 8;

/** Picks items in an order that a seed fixes. */
function picker(seed: number): <T>(items: readonly T[]) => T {
  let state = seed;
  return (items) => {
    state = (state * 48_271) % 2_147_483_647;
    return items[state % items.length];
  };
}

test("every kind of field is a subject", () => {
  expect(Object.keys(SUBJECTS)).toEqual(
    expect.arrayContaining(Object.keys(t).map((name) => `t.${name}`)),
  );
});

test.each(Object.keys(SUBJECTS).map((name, index) => [name, index + 1] as const))(
  "%s takes long runs, or refuses them in a short message",
  (name, seed) => {
    const pick = picker(seed);
    for (let count = 0; count < RUNS_EACH; count++) {
      const [piece, frame] = [pick(PIECES), pick(FRAMES)];
      for (const length of [SHORT, LONG]) {
        const issues = SUBJECTS[name](runOf(piece, frame, length))?.issues ?? [];
        const label = JSON.stringify([piece, frame, length]);
        expect(issues.length, label).toBeLessThanOrEqual(1001);
        // These two quote the value in a message of the app's own.
        if (name === "t.schema" || name === "t.secret") continue;
        const longest = Math.max(0, ...issues.map(({ message }) => message.length));
        expect(longest, label).toBeLessThan(1500);
        expect(issues.map(({ message }) => message).join(), label).not.toMatch(/call stack/);
      }
    }
  },
);

test("a path keeps a long run of inner spaces, and loses the outer ones", () => {
  const path = `/a${" ".repeat(800_000)}b`;
  const config = createStore(table({ path: t.path() }), {
    sources: [values({ path: ` ${path} ` })],
  });
  expect(config.value.path === path).toBe(true);
});

test("a long secret is masked in a message that quotes it", () => {
  const token = Array.from({ length: 100_000 }, (_, index) => index).join("");
  const App = table({ token: t.secret(t.string({ validate: (given) => `${given} is refused` })) });
  const sources = [values({ token }, { allowSecrets: true })];
  expect(() => createStore(App, { sources })).toThrow("token: [secret] is refused.");
});
