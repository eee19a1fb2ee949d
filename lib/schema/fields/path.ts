import { define, type OldText, Refusal } from "../definition.js";
import type { Builder } from "../types.js";
import { textAt } from "./text.js";

const FROM_HOME = /^~(?=$|[/\\])/;

/** A path from the home folder or from the file's own, if the program or the old one had it so. */
function spellPath(path: string, { text, directory, written = "" }: OldText): string | undefined {
  if (FROM_HOME.test(written)) return written;
  const paths = globalThis.process?.getBuiltinModule?.("node:path");
  if (!paths || !text || paths.isAbsolute(text)) return;
  const fromHome = FROM_HOME.test(text);
  const start = fromHome ? process.getBuiltinModule("node:os").homedir() : directory;
  if (start === undefined) return;
  const steps = paths.relative(start, path).split(paths.sep).filter(Boolean);
  // On Windows, another drive has no relative path.
  if (paths.isAbsolute(steps.join(paths.sep))) return;
  if (steps[0] === "..") return text.startsWith("..") ? steps.join("/") : undefined;
  const needsDot = /^\.[/\\]/.test(text) || !steps[0] || /^[~ ]/.test(steps[0]);
  return [...(fromHome ? ["~"] : needsDot ? ["."] : []), ...steps].join("/");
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
      const text = at.readOptions.exact ? typed : typed.replace(/^ +| +$/g, "");
      if (/\p{Cc}/u.test(text)) {
        return new Refusal("In double quotes \\t and \\n are control characters: use / or \\\\.");
      }
      // Reached without an import, so that the core still bundles for a browser.
      const paths = globalThis.process?.getBuiltinModule?.("node:path");
      if (!paths || checker.context.describing) return text;
      const home = (): string => process.getBuiltinModule("node:os").homedir();
      return paths.resolve(at.readOptions.directory ?? "", text.replace(FROM_HOME, home));
    },
    spell: spellPath,
    schema: () => ({ type: "string", minLength: 1 }),
  }));
