import { textDecoder } from "../data/text-decoder.js";
import type { Problem } from "../issues/issue.js";
import type { LoadContext } from "../load/source.js";
import { isQuoted } from "./quotes.js";

const MAX_SECRET_BYTES = 16 * 1024 * 1024;

/**
 * The text of the file that a `_FILE` variable names, less one final line end. The name is never
 * repeated: people put the secret itself there by mistake.
 */
export function readSecretFile(
  file: string,
  about: Omit<Problem, "code" | "message">,
  context: Pick<LoadContext, "report">,
): string | undefined {
  const fail = (problem: string, code: Problem["code"] = "source"): undefined =>
    void context.report({
      ...about,
      code,
      message: `${about.path}: the file that this variable names ${problem}.`,
    });

  // Reached without an import, so that `env` still bundles for any runtime.
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs) return fail("cannot be read in this runtime. Set the value itself");
  let bytes: Uint8Array;
  try {
    const stats = fs.statSync(file);
    if (stats.isDirectory()) return fail("is a folder");
    if (stats.size > MAX_SECRET_BYTES || stats.isCharacterDevice())
      return fail("is too large for a secret", "limit");
    bytes = fs.readFileSync(file);
  } catch (error) {
    const { code } = error as { code?: string };
    if (isQuoted(file))
      return fail("is not found, as the quotes are read as part of its name. Remove them");
    return fail(code === "ENOENT" ? "does not exist" : `cannot be read (${code})`);
  }
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = textDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return text.replace(/\r?\n$|\r$/, "");
  } catch {
    // Refused below, like text with null characters.
  }
  return fail("is not text. Save it as UTF-8", "syntax");
}
