import { REREAD } from "../../data/format.js";
import { valueAt } from "../../data/plain.js";
import { isError } from "../../issues/realms.js";
import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { fs } from "../disk/builtins.js";
import { decode } from "../disk/decode.js";
import { failure } from "../disk/failure.js";
import { PassedOver, whyOutOfReach } from "../disk/passed-over.js";
import { type Content, readContent } from "../disk/read.js";
import type { Snapshot } from "../disk/snapshot.js";
import { settingsPath } from "./document.js";
import type { FileOptions } from "./options.js";
import type { FileTarget } from "./target.js";

/** The nearest candidate that has the settings, and after it those that were passed over. */
export function lookAt(target: FileTarget, options: FileOptions): Snapshot {
  const { candidates, askedBy } = target;
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const mayBeAbsent = options.optional && !askedBy;
  const passed: [string, Error][] = [];
  /** What counts if no candidate has the settings. */
  let nearest: [string, Content | Error] | undefined;
  let obstacle: typeof nearest;
  for (const path of candidates) {
    let content: Content | Error | undefined;
    try {
      content = readContent(path, maxBytes);
    } catch (error) {
      content = failure("The file cannot be read", error);
      const reason = whyOutOfReach(path) ?? whyNoFile(path);
      if (reason) {
        passed.push([path, new PassedOver(path, reason)]);
        if (!mayBeAbsent) obstacle ??= [path, content];
        continue;
      }
    }
    if (!content) continue;
    nearest ??= [path, content];
    if (isError(content) || !lacksSection(content, target, options)) {
      return new Map([[path, content], ...passed]);
    }
  }
  if (nearest) return new Map([nearest, ...passed]);
  return new Map(obstacle ? [obstacle] : passed);
}

/** Python's virtual environments are often called .env. */
function whyNoFile(path: string): string | undefined {
  try {
    return fs().statSync(path).isDirectory() ? "it is a folder" : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a search goes on past a file. One that does not parse ends it, to be reported. */
function lacksSection(
  { bytes }: Content,
  { candidates, format, declared }: FileTarget,
  options: FileOptions,
): boolean {
  const { maxBytes = DEFAULT_MAX_BYTES, encoding } = options;
  const section = settingsPath(format, options);
  if (candidates.length < 2 || !section.length) return false;
  try {
    const data = format.parse(decode(bytes, encoding).text, { ...REREAD, ...declared, maxBytes });
    return valueAt(data, section) === undefined;
  } catch {
    return false;
  }
}
