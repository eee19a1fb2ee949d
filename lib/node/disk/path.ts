import { FROM_HOME, homeFolder } from "../../data/home-folder.js";
import { DeclarationError } from "../../issues/config-error.js";
import { show } from "../../issues/wording.js";
import { fs, os, paths } from "./builtins.js";
import { refusal } from "./failure.js";

/** The most links that Linux follows in one path. */
const MAX_LINKS = 40;

/** A path that the program gave as text or as a file URL. */
export function pathText(path: unknown, caller: string): string {
  const text = path instanceof URL ? path.href : path;
  if (typeof text !== "string" || !text || text.includes("\0")) {
    throw new DeclarationError(`${caller}() takes a path or a file URL, not ${show(path)}.`);
  }
  if (/^file:\//i.test(text)) return process.getBuiltinModule("node:url").fileURLToPath(text);
  if (/^\w{2,}:\/\//.test(text)) {
    throw new DeclarationError(`${caller}() reads from disk. For ${show(text)}, use http().`);
  }
  return text;
}

/** The working folder, unless it has been deleted. */
export function workingFolder(): string | undefined {
  try {
    return process.cwd();
  } catch {
    return undefined;
  }
}

/** Why a path leads nowhere from the working folder `from`, if it does not. */
export function whyNowhere(path: string, from: string | undefined): string | undefined {
  if (FROM_HOME.test(path)) {
    if (homeFolder()) return;
    return "The path starts from the home folder, and this user has none. Set HOME, or give a whole path.";
  }
  if (from !== undefined || paths().isAbsolute(path)) return;
  return "The path starts from the working folder, which has been deleted. Start the program in another, or give a whole path.";
}

/** A path made absolute. `~` is the home folder. */
export function absolute(path: string, from: string | undefined): string {
  const reason = whyNowhere(path, from);
  if (reason) throw refusal(reason);
  return paths().resolve(
    from ?? "",
    path.replace(FROM_HOME, () => homeFolder() ?? ""),
  );
}

/** Where an absolute path leads, even if nothing is there yet, and the links on the way. */
export function followLinks(path: string): { real: string; links: string[] } {
  const { isAbsolute, join, parse, sep } = paths();
  const links: string[] = [];
  let real = "";
  const walk = (way: string): void => {
    const { root } = parse(way);
    if (isAbsolute(way)) real = root;
    for (const step of way.slice(root.length).split(sep)) {
      const next = join(real, step);
      const target = links.length < MAX_LINKS && linkTarget(next);
      if (target) {
        links.push(next);
        walk(target);
      } else real = next;
    }
  };
  walk(path);
  return { real, links };
}

/** Whether a real path is in the user's config folder, where XDG asks for private folders. */
export function inConfigHome(real: string): boolean {
  const { isAbsolute, join, sep } = paths();
  const given = process.env.XDG_CONFIG_HOME ?? "";
  try {
    const home = isAbsolute(given) ? given : join(os().homedir(), ".config");
    return join(real, sep).startsWith(join(followLinks(home).real, sep));
  } catch {
    // A user without a home has no config folder.
    return false;
  }
}

/** Whether Linux lists a real path as a mount point, which no rename can replace. */
export function isMountPoint(real: string): boolean {
  const listed = real.replace(
    /[ \t\n\\]/g,
    (blank) => `\\${blank.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  try {
    const mounts = fs().readFileSync("/proc/self/mountinfo", "utf8").split("\n");
    return mounts.some((line) => line.split(" ")[4] === listed);
  } catch {
    // Other systems have no such list.
    return false;
  }
}

function linkTarget(path: string): string | undefined {
  try {
    const isLink = fs().lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
    return isLink ? fs().readlinkSync(path) : undefined;
  } catch {
    // Whoever opens the path gets the same error, and reports it.
    return undefined;
  }
}
