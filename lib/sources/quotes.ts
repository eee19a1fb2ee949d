import type { Problem } from "../issues/issue.js";

/** Whether text is one quoted string. `docker --env-file` and cmd.exe leave quotes in a value. */
export function isQuoted(text: string): boolean {
  return /^["']./s.test(text) && text.indexOf(text.charAt(0), 1) === text.length - 1;
}

/** The warning for a value that is in quotes. */
export function keptQuotes(about: Omit<Problem, "code" | "message">): Problem {
  const message = `${about.path}: this value still has quotes around it. Remove them where it is set.`;
  return { ...about, code: "syntax", message };
}
