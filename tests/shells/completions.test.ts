import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { t, table } from "setpoint";
import { beforeAll, describe, expect, test } from "vitest";
import { checkout } from "../support/project.js";
import { cli, folderWith, projectWith } from "../tools/support.js";

const AWKWARD = ["a b", "b'c", 'c"d', "d$(touch ran)", "e`touch ran`", "f:g", "g\\h", "h*"];
const doc = "It's $(touch ran) `touch ran`: a \\ doc.\ntouch ran";
const App = table({
  logLevel: t.enum(["debug", "info"], { doc }),
  cache: t.boolean(),
  db: table({ pool: t.integer() }),
  odd: t.enum(AWKWARD),
  "w'$(touch ran) *": t.enum(["quirk"]),
  token: t.secret(t.enum(["hunter2"])),
});

/** What is typed before Tab, and the word that it must become. */
const CASES = [
  ["exp", "explain"],
  ["get lo", "logLevel"],
  ["--app x.js get --json db.", "db.pool"],
  ["set logLevel de", "debug"],
  ["set logLevel info ca", "cache"],
  ["set logLevel info cache f", "false"],
  ["unset cache lo", "logLevel"],
  ["check --st", "--strict"],
  ["schema --key-case sn", "snake"],
  ["example ya", "yaml"],
  ["completions fi", "fish"],
  ["--app scri", "script"],
  ["get w", "w'$(touch ran) *"],
  ["set w\\'\\$\\(touch\\ ran\\)\\ \\* q", "quirk"],
  ["set token h", "h"],
  ["get cache lo", "lo"],
  ...AWKWARD.map((word) => [`set odd ${word[0]}`, word]),
];

function run(command, args, cwd) {
  const env = { ...process.env, HOME: cwd, XDG_CONFIG_HOME: cwd, XDG_DATA_HOME: cwd, TERM: "dumb" };
  const result = spawnSync(command, args, { cwd, env, encoding: "utf8", timeout: 50_000 });
  expect(result, result.stderr).toMatchObject({ status: 0, stderr: "" });
  return result.stdout;
}

/** Types each line and a Tab into a real shell, and gives the last word that the command got. */
function type(shell, setup, lines, folder) {
  const driver = fileURLToPath(new URL("terminal.zsh", import.meta.url));
  const recorder = 'notes() { for word; do :; done; printf "%s\\n" "$word" >> words; }';
  run("zsh", ["-f", driver, shell, recorder, setup, ...lines.map((line) => `${line}\t`)], folder);
  return readFileSync(join(folder, "words"), "utf8").split("\n").slice(0, -1);
}

const COMPLETE = {
  bash: (lines, folder) => type("bash --norc -i", "source ./script", lines, folder),
  zsh: (lines, folder) =>
    type("zsh -f -i", "autoload -U compinit; compinit -uD; source ./script", lines, folder),
  fish: (lines, folder) =>
    lines.map((line) => {
      const script = "source ./script; complete -C $argv[1]";
      const typed = line.split(" ").at(-1);
      const offers = run("fish", ["--no-config", "-c", script, line], folder).split("\n");
      const words = offers.map((offer) => offer.split("\t")[0]);
      return words.filter((word) => word.startsWith(typed)).join(" or ") || typed;
    }),
};

beforeAll(() => {
  const missing = Object.keys(COMPLETE).filter((shell) => spawnSync(shell, ["--version"]).error);
  if (missing.length) {
    throw new Error(
      `These tests need real shells. Install them: apt-get install ${missing.join(" ")}`,
    );
  }
});

const scriptFor = async (shell, program) =>
  (await cli({ table: App }, `completions ${shell}`, { program })).out;

describe.each(Object.keys(COMPLETE))("%s", (shell) => {
  test.each(["notes", "notes config"])(
    "completes for %s, and runs none of the text",
    async (program) => {
      const folder = folderWith({ script: await scriptFor(shell, program) });
      const words = COMPLETE[shell](
        CASES.map(([line]) => `${program} ${line}`),
        folder,
      );
      expect(words).toEqual(CASES.map(([, word]) => word));
      expect(existsSync(join(folder, "ran"))).toBe(false);
    },
  );

  test("leaves the app's other arguments to be files", async () => {
    const folder = folderWith({ script: await scriptFor(shell, "notes config") });
    expect(COMPLETE[shell](["notes scri", "notes other exp"], folder)).toEqual(["script", "exp"]);
  });
});

test("zsh finds the script in its fpath", async () => {
  const folder = folderWith({ "functions/_notes": await scriptFor("zsh", "notes") });
  const setup = "fpath=($PWD/functions $fpath); autoload -U compinit; compinit -uD";
  expect(type("zsh -f -i", setup, ["notes exp", "notes get lo"], folder)).toEqual([
    "explain",
    "logLevel",
  ]);
});

test("on a terminal, set PATH - asks for the secret and does not echo it", () => {
  const folder = projectWith({
    "setpoint.config.js": `import { t, table } from "setpoint";
      import { file } from "setpoint/node";
      const sources = [file("app.toml", { writable: true, allowSecrets: true })];
      export default { table: table({ token: t.secret(t.string()) }), sources };`,
  });
  const script = `zmodload zsh/zpty; zpty -e cli \${(q)1} \${(q)2} set token -
    zpty -r cli asked '*token: '; zpty -w cli hunter2; zpty -r cli answer '*app.toml*'; print $asked$answer`;
  const screen = run(
    "zsh",
    ["-fc", script, "-", process.execPath, join(checkout, "dist/bin.js")],
    folder,
  );
  expect(screen).toMatch(/^Value of token: \s*Set token to \[secret\] in app.toml/);
  expect(readFileSync(join(folder, "app.toml"), "utf8")).toBe('token = "hunter2"\n');
});
