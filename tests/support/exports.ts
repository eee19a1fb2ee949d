import { readFileSync } from "node:fs";
import { expect } from "vitest";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");

/** The entry points, as package.json lists them. */
export const { exports } = JSON.parse(read("package.json"));

/** The names that a declaration file exports. Types leave no trace in a module that has run. */
export function declaredIn(path: string): string[] {
  const text = read(path);
  // Any other form of export could bring in names that are not seen here.
  expect(text).not.toMatch(/^export (?!(type )?\{|\* as )/m);
  return [...text.matchAll(/^export (?:type )?(?:\{([^}]*)\}|\* as (\w+))/gm)]
    .flatMap(([, list, namespace]) => (list ?? namespace).split(","))
    .flatMap((item) => /\w+(?=\s*$)/.exec(item) ?? [])
    .sort();
}
