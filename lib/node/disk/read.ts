import { tooLarge } from "../../sources/document.js";
import { fs, isAbsence } from "./builtins.js";

/** What a file held at one moment. */
export interface Content {
  readonly bytes: Buffer;
  /** When it was last written. It tells two writes of the same bytes apart. */
  readonly modified: number;
  /** It is a pipe or a device, which gives its bytes only once. */
  readonly stream: boolean;
}

const CHUNK_BYTES = 64 * 1024;

/** Reads a file, or gives nothing if there is none. It never takes in much more than `maxBytes`. */
export function readContent(path: string, maxBytes: number): Content | undefined {
  const { openSync, fstatSync, readSync, closeSync } = fs();
  let descriptor: number;
  try {
    descriptor = openSync(path, "r");
  } catch (error) {
    if (isAbsence(error)) return;
    throw error;
  }
  try {
    const stats = fstatSync(descriptor);
    if (stats.size > maxBytes) throw tooLarge(maxBytes);
    // The size is only a hint: a file may be growing, and a pipe has none.
    let buffer = Buffer.allocUnsafe(stats.size + 1);
    let length = 0;
    for (;;) {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (!count) break;
      length += count;
      if (length > maxBytes) throw tooLarge(maxBytes);
      if (length === buffer.length) buffer = Buffer.concat([buffer], length * 2 + CHUNK_BYTES);
    }
    return { bytes: buffer.subarray(0, length), modified: stats.mtimeMs, stream: !stats.isFile() };
  } finally {
    closeSync(descriptor);
  }
}

/** Whether two reads gave the same bytes, or both found no file. */
export function sameBytes(a: Buffer | undefined, b: Buffer | undefined): boolean {
  return a && b ? a.equals(b) : a === b;
}
