import { ConfigError } from "../../issues/config-error.js";
import { closest, didYouMean } from "../../issues/suggest.js";
import { messageOf, sentence } from "../../issues/wording.js";
import { codeOf, fs, paths } from "./builtins.js";

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it is larger than this process may write",
  EISDIR: "it is a folder",
  ENOTDIR: "a part of its path is not a folder",
  ELOOP: "its symbolic links form a loop",
};

/** The error for a source that cannot be used. */
export function refusal(message: string, cause?: unknown): ConfigError {
  return new ConfigError([{ code: "source", message }], cause ? { cause } : undefined);
}

/** Puts a system error into words, after what failed: `The file cannot be read`. */
export function failure(what: string, error: unknown): ConfigError {
  if (error instanceof ConfigError) return error;
  const reason = REASONS[codeOf(error)];
  const why = reason ? `${reason} (${codeOf(error)})` : messageOf(error);
  return refusal(sentence(`${what}: ${why}`), error);
}

/** What to do about a path with nothing at it: a near name in its folder, or else `otherwise`. */
export function adviceOnAbsent(path: string, otherwise: string): string {
  const { basename, dirname, parse } = paths();
  try {
    if (fs().lstatSync(path, { throwIfNoEntry: false })) {
      return ` It is a link to ${fs().readlinkSync(path)}, which is missing.`;
    }
    const names = fs().readdirSync(dirname(path));
    const otherEnding = /\.(toml|json[5c]?|ya?ml|ini|txt)$/i;
    const stems = [basename(path), parse(path).name];
    const near =
      closest(basename(path), names) ??
      names.find((name) => otherEnding.test(name) && stems.includes(parse(name).name));
    return didYouMean(near) || ` ${otherwise}`;
  } catch {
    return ` ${otherwise}`;
  }
}
