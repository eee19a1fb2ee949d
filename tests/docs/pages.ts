import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkout } from "../support/project.js";

export const pages = [
  "README.md",
  ...readdirSync(join(checkout, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const textOf = (page) => readFileSync(join(checkout, page), "utf8");

/** A page without its code, in which a `#` starts no heading. */
export const proseOf = (page) => textOf(page).replace(/^```[\s\S]*?^```$/gm, "");

/** A page's fenced blocks. `marks` is what follows the language on the first line. */
export function fencesOf(page) {
  return [...textOf(page).matchAll(/^```(\w*)(.*)\n([\s\S]*?)^```$/gm)].map(
    ([, language, marks, content]) => ({
      language,
      marks,
      content,
      title: /title="(.+?)"/.exec(marks)?.[1],
    }),
  );
}

/** The anchor that GitHub gives to a heading. */
export const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");
