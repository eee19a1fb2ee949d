import { homeFolder } from "../data/home-folder.js";
import { DeclarationError } from "../issues/config-error.js";
import { paths } from "./disk/builtins.js";

/**
 * Where the current user's settings for an app belong. Nothing is created.
 *
 * - Linux and others: `$XDG_CONFIG_HOME/<app>/<name>`, by default under `~/.config`
 * - macOS: `~/Library/Application Support/<app>/<name>`, unless `XDG_CONFIG_HOME` is set
 * - Windows: `%APPDATA%\<app>\<name>`
 *
 * For a user with no home folder it starts with `~`, which `file` reports when it loads.
 */
export function userConfigPath(app: string, name: string): string {
  for (const part of [app, name]) {
    if (typeof part !== "string" || !part || part.split(/[/\\]/).includes("..")) {
      throw new DeclarationError(
        'userConfigPath() takes the names of an app and a file, such as "myapp" and "config.toml".',
      );
    }
  }
  const { platform, env } = process;
  const { isAbsolute, join } = platform === "win32" ? paths().win32 : paths().posix;
  const chosen = platform === "win32" ? env.APPDATA : env.XDG_CONFIG_HOME;
  // The XDG specification says to ignore a relative path.
  if (chosen && isAbsolute(chosen)) return join(chosen, app, name);
  const usual: Partial<Record<NodeJS.Platform, string>> = {
    win32: "AppData/Roaming",
    darwin: "Library/Application Support",
  };
  return join(homeFolder() ?? "~", usual[platform] ?? ".config", app, name);
}
