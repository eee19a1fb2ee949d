import { codeOf, fs } from "./builtins.js";

/** Stands for a path that is taken as absent, although the system does not say that it is. */
export class PassedOver extends Error {
  constructor(path: string, reason: string) {
    super(`${path} is taken as absent, as ${reason}.`);
  }
}

/** Why it cannot be told whether anything is at a path. */
export function whyOutOfReach(path: string): string | undefined {
  try {
    fs().statSync(path);
    return undefined;
  } catch (error) {
    const denied = codeOf(error) === "EACCES" || codeOf(error) === "EPERM";
    return denied ? "a folder on the way to it may not be entered" : undefined;
  }
}
