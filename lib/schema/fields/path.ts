import { FROM_HOME, homeFolder } from "../../data/home-folder.js";
import { define } from "../define.js";
import { Refusal } from "../definition.js";
import type { Builder } from "../types.js";
import type { OldText } from "../write-options.js";
import { textAt } from "./text.js";

/** A path from the home folder or from the file's own, if the program or the old one had it so. */
function spellPath(path: string, { text, directory, written = "" }: OldText): string | undefined {
  if (FROM_HOME.test(written)) return written;
  const paths = globalThis.process?.getBuiltinModule?.("node:path");
  if (!paths || !text || paths.isAbsolute(text)) return;
  const fromHome = FROM_HOME.test(text);
  const start = fromHome ? homeFolder() : directory;
  if (start === undefined) return;
  const steps = paths.relative(start, path).split(paths.sep).filter(Boolean);
  // On Windows, another drive has no relative path.
  if (paths.isAbsolute(steps.join(paths.sep))) return;
  if (steps[0] === "..") return text.startsWith("..") ? steps.join("/") : undefined;
  const needsDot = /^\.[/\\]/.test(text) || !steps[0] || /^[~ ]/.test(steps[0]);
  return [...(fromHome ? ["~"] : needsDot ? ["."] : []), ...steps].join("/");
}

function resolve(
  paths: { resolve(...steps: string[]): string },
  text: string,
  directory = "",
): string | Refusal {
  const home = FROM_HOME.test(text) ? homeFolder() : "";
  if (home === undefined)
    return new Refusal("This user has no home folder. Set HOME, or give a whole path.");
  try {
    return paths.resolve(
      directory,
      text.replace(FROM_HOME, () => home),
    );
  } catch {
    return new Refusal("The working folder has been deleted. Give a whole path.");
  }
}

/**
 * A file-system path, made absolute. A relative one starts from the file that gave it, or else
 * from the working folder; `~` is the home folder. Where there is no file system it stays as typed.
 */
export const path: Builder<string> = (options) =>
  define(options, () => ({
    name: "path",
    expects: "a path",
    read(at, checker) {
      const typed = textAt(at);
      if (typeof typed !== "string") return typed;
      if (!typed.trim()) return;
      if (/^~[\w.-]+[/\\]/.test(typed)) {
        return new Refusal("Only ~ alone stands for a home folder. Write the whole path.");
      }
      const text = at.readOptions.exact ? typed : typed.replace(/^ +|(?<! ) +$/g, "");
      if (/\p{Cc}/u.test(text)) {
        return new Refusal("In double quotes \\t and \\n are control characters: use / or \\\\.");
      }
      // Reached without an import, so that the core still bundles for a browser.
      const paths = globalThis.process?.getBuiltinModule?.("node:path");
      if (!paths || checker.context.describing) return text;
      // Node joins the steps of a path one by one.
      checker.step(at, text.length * 40);
      const resolved = resolve(paths, text, at.readOptions.directory);
      // A default is checked when it is declared, long before it is known to be needed.
      return resolved instanceof Refusal && !checker.context.layout ? text : resolved;
    },
    spell: spellPath,
    schema: () => ({ type: "string", minLength: 1 }),
  }));
