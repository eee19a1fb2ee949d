import { define, Refusal } from "../definition.js";
import type { Builder } from "../types.js";
import { textAt } from "./text.js";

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
      return paths.resolve(at.readOptions.directory ?? "", text.replace(/^~(?=$|[/\\])/, home));
    },
    schema: () => ({ type: "string", minLength: 1 }),
  }));
