/** What Electron adds to `process`. */
interface Electron {
  readonly defaultApp?: boolean;
  readonly type?: string;
}

/** The position in `process.argv` of the program's script, or 0 if it runs without one. */
function scriptIndex(): number {
  const { argv, execArgv, versions, env } = process;
  const { defaultApp, type } = process as Electron;
  const isOption = (word = ""): boolean => /^-./.test(word);
  // In `electron --inspect main.js`, Electron's own options stay in the list.
  if (defaultApp)
    return Math.max(
      1,
      argv.findIndex((word, index) => index && !isOption(word)),
    );
  const isPackaged = versions.electron && !env.ELECTRON_RUN_AS_NODE && type !== "utility";
  // A worker inherits --eval, but has a script of its own.
  const isInline =
    execArgv.some((word) => /^(-e|-pe?|--eval|--print)(=|$)/.test(word)) &&
    process.getBuiltinModule("node:worker_threads").isMainThread;
  return isPackaged || isInline || isOption(argv[1]) ? 0 : 1;
}

/** The name of the running program, and the words that it was given. */
export function processWords(): { program: string; words: readonly string[] } {
  const [script = "program", ...words] = process.argv.slice(scriptIndex());
  return { program: script.replace(/.*[/\\]/s, ""), words };
}
