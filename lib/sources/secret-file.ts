import { textDecoder } from "../data/text-decoder.js";
import type { Problem } from "../issues/issue.js";
import type { LoadContext } from "../load/source.js";
import { isQuoted } from "./quotes.js";

const MAX_SECRET_BYTES = 16 * 1024 * 1024;

/** What a secret's file held at one moment: its text, or else what is wrong with it. */
export interface SecretContent {
  readonly text?: string;
  readonly problem?: string;
  readonly code?: Problem["code"];
  /** It is a pipe, which gives its text only once. */
  readonly stream?: boolean;
}

/** A load's context. A source that follows its secrets' files adds its own way to read them. */
export interface SecretFileContext extends Pick<LoadContext, "report"> {
  readonly readSecret?: (file: string) => SecretContent;
}

/**
 * The text of the file that a `_FILE` variable names. The name is never repeated: people put the
 * secret itself there by mistake.
 */
export function readSecretFile(
  file: string,
  about: Omit<Problem, "code" | "message">,
  { report, readSecret = secretContent }: SecretFileContext,
): string | undefined {
  const { text, problem, code = "source" } = readSecret(file);
  if (problem) {
    const reason =
      isQuoted(file) && code === "source"
        ? "is not found, as the quotes are read as part of its name. Remove them"
        : problem;
    const message = `${about.path}: the file that this variable names ${reason}.`;
    report({ ...about, code, message });
  }
  return text;
}

/** Reads a secret's file, less one final line end. */
export function secretContent(file: string): SecretContent {
  // Reached without an import, so that `env` still bundles for any runtime.
  const fs = globalThis.process?.getBuiltinModule?.("node:fs");
  if (!fs) return { problem: "cannot be read in this runtime. Set the value itself" };
  let bytes: Uint8Array;
  let stream: boolean;
  try {
    const stats = fs.statSync(file);
    if (stats.isDirectory()) return { problem: "is a folder" };
    if (stats.size > MAX_SECRET_BYTES || stats.isCharacterDevice())
      return { problem: "is too large for a secret", code: "limit" };
    stream = !stats.isFile();
    bytes = fs.readFileSync(file);
  } catch (error) {
    const { code } = error as { code?: string };
    return { problem: code === "ENOENT" ? "does not exist" : `cannot be read (${code})` };
  }
  const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
  try {
    const text = textDecoder(encoding, { fatal: true }).decode(bytes);
    if (!text.includes("\0")) return { text: text.replace(/\r?\n$|\r$/, ""), stream };
  } catch {
    // Refused below, like text with null characters.
  }
  return { problem: "is not text. Save it as UTF-8", code: "syntax", stream };
}
