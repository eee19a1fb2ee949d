// Importing node:fs from an ES module also loads its streams and promises, which slows every start.

export const fs = (): typeof import("node:fs") => process.getBuiltinModule("node:fs");
export const os = (): typeof import("node:os") => process.getBuiltinModule("node:os");
export const paths = (): typeof import("node:path") => process.getBuiltinModule("node:path");

export const sleep = (ms: number): Promise<void> => new Promise((done) => setTimeout(done, ms));

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

/** Whether an error says that there is nothing at a path. */
export function isAbsence(error: unknown): boolean {
  return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
}
