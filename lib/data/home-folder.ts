/** The `~` at the start of a path that stands for the home folder. */
export const FROM_HOME = /^~(?=$|[/\\])/;

/** The user's home folder. A container's or a service's user may have none. */
export function homeFolder(): string | undefined {
  // Reached without an import, so that the core still bundles for a browser.
  const os = process.getBuiltinModule("node:os");
  try {
    // Node gives an empty HOME as it is, which would turn ~/a into /a.
    return os.homedir() || os.userInfo().homedir || undefined;
  } catch {
    return undefined;
  }
}
