import { readFileSync } from "node:fs";

const LABEL_WIDTH = 14;
const coloured = process.stdout.isTTY && process.stdout.hasColors();
const styled = (code: number, text: string): string =>
  coloured ? `\x1b[${code}m${text}\x1b[0m` : text;

let step = 0;

export function heading(text: string): void {
  console.log(`\n${styled(1, `${++step}. ${text}`)}\n`);
}

/** Prints text in a column, beside a label that says what it is. */
export function say(label: string, text: string): void {
  for (const [index, line] of text.split("\n").filter(Boolean).entries()) {
    console.log(`   ${styled(36, (index ? "" : label).padEnd(LABEL_WIDTH))}${line}`);
  }
}

export function showFile(path: string): void {
  const lines = readFileSync(path, "utf8").trimEnd().split("\n");
  say(
    path,
    lines.map((line, index) => `${styled(2, `${index + 1} │`)} ${line}`.trimEnd()).join("\n"),
  );
  console.log();
}
