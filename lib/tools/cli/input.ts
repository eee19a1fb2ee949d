import { printable } from "../../issues/wording.js";
import { DEFAULT_MAX_BYTES } from "../../sources/document.js";
import { Failure } from "./report.js";

/** A value from standard input, less one final line end. A terminal does not show it. */
export async function readInput(path: string): Promise<string> {
  const text = process.stdin.isTTY ? await prompt(path) : await readPipe();
  // It is how a command earlier in the pipe shows that it failed.
  if (!text) throw new Failure(`Standard input was empty, so ${path} was not set.`, 1);
  return text;
}

async function readPipe(): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of process.stdin) {
    chunks.push(Buffer.from(chunk));
    size += chunk.length;
    if (size > DEFAULT_MAX_BYTES) throw new Failure("Standard input is too large for a value.", 1);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true })
      .decode(Buffer.concat(chunks))
      .replace(/\r?\n$/, "");
  } catch {
    throw new Failure("Standard input is not UTF-8 text.", 1);
  }
}

function prompt(path: string): Promise<string> {
  // Reached without an import, so that the generators still bundle for a browser.
  const { createInterface } = process.getBuiltinModule("node:readline");
  // With no output, the line is edited as usual but never echoed.
  const lines = createInterface({ input: process.stdin, terminal: true });
  process.stderr.write(`Value of ${printable(path)}: `);
  return new Promise((resolve) => {
    lines.once("line", (line) => {
      resolve(line);
      lines.close();
    });
    lines.once("close", () => {
      process.stderr.write("\n");
      resolve("");
    });
  });
}
