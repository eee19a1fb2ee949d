import {
  chmodSync,
  chownSync,
  linkSync,
  lstatSync,
  statSync,
  symlinkSync,
  utimesSync,
} from "node:fs";
import { createStore, t, table } from "setpoint";
import { toml } from "setpoint/formats";
import { file } from "setpoint/node";
import { describe, expect, onTestFinished, test } from "vitest";
import { script, tempFolder, unshared } from "../support/files.js";

const App = table({
  n: t.integer({ default: 0 }),
  m: t.integer({ default: 0 }),
  key: t.optional(t.secret(t.string())),
});
const isRoot = process.getuid() === 0;
const NOBODY = 65534;
const modeOf = (path) => statSync(path).mode & 0o7777;

async function save(path, key, value, options) {
  const config = createStore(App, { sources: [file(path, { writable: true, ...options })] });
  config.set(key, value);
  await config.save();
}

/** A process in `folder` with a store on app.toml, and `attempt`, which prints how a save went. */
const saver = (folder, code, options) =>
  script(
    `
    import { toml } from "setpoint/formats";
    process.chdir(${JSON.stringify(folder.root)});
    const App = table({
      n: t.integer({ default: 0 }),
      m: t.integer({ default: 0 }),
      text: t.string({ default: "" }),
    });
    const format = { ...toml };
    const config = createStore(App, { sources: [file("app.toml", { writable: true, format })] });
    const attempt = () => config.save().then(
      () => console.log("saved"),
      (error) => console.log(error.issues[0].message),
    );
    // Root is refused nothing. The editor is loaded first, as another user may not reach it.
    function giveUpRoot() {
      toml.edit("n = 1", [{ path: ["n"], value: 2 }]);
      if (process.getuid() !== 0) return;
      process.setgid(${NOBODY});
      process.setuid(${NOBODY});
    }
    ${code}`,
    options,
  );

describe("a save keeps", () => {
  test("the mode", async () => {
    const path = tempFolder({ "app.toml": "n = 1\n" }).path("app.toml");
    for (const [n, mode] of [0o600, 0o640, 0o666].entries()) {
      chmodSync(path, mode);
      await save(path, "n", n + 2);
      expect(modeOf(path)).toBe(mode);
    }
  });

  test.runIf(isRoot)("the owner", async () => {
    const path = tempFolder({ "app.toml": "n = 1\n" }).path("app.toml");
    chownSync(path, 1234, 5678);
    await save(path, "n", 2);
    expect(statSync(path)).toMatchObject({ uid: 1234, gid: 5678 });
  });

  test.runIf(isRoot)("the owner, also when another user saves", async () => {
    const folder = tempFolder({ "app.toml": "n = 1\n" });
    chmodSync(folder.root, 0o777);
    chmodSync(folder.path("app.toml"), 0o666);
    const run = saver(folder, 'giveUpRoot(); config.set("n", 22); await attempt();');
    expect(await run.result()).toBe("saved");
    expect(statSync(folder.path("app.toml")).uid).toBe(0);
    expect([folder.read("app.toml"), folder.list()]).toEqual(["n = 22\n", ["app.toml"]]);
  });

  test("a symbolic link, even one to a file that is not there yet", async () => {
    const folder = tempFolder();
    symlinkSync("dotfiles/real.toml", folder.path("app.toml"));
    for (const n of [1, 2]) {
      await save(folder.path("app.toml"), "n", n);
      expect(folder.read("dotfiles/real.toml")).toBe(`n = ${n}\n`);
      expect(lstatSync(folder.path("app.toml")).isSymbolicLink()).toBe(true);
    }
  });

  test("a hard link", async () => {
    const folder = tempFolder({ "app.toml": "n = 10\n" });
    linkSync(folder.path("app.toml"), folder.path("twin.toml"));
    for (const n of [1000, 1]) {
      await save(folder.path("app.toml"), "n", n);
      expect(folder.read("twin.toml")).toBe(`n = ${n}\n`);
    }
    expect(folder.list()).toEqual(["app.toml", "twin.toml"]);
  });

  test("what an editor writes while the save is under way", async () => {
    const folder = tempFolder({ "app.toml": "n = 1\n" });
    const edit = (text, edits) => {
      if (!text.includes("#")) folder.write("app.toml", "n = 1 # mine\n");
      return toml.edit(text, edits);
    };
    await save(folder.path("app.toml"), "n", 2, { format: { ...toml, edit } });
    expect(folder.read("app.toml")).toBe("n = 2 # mine\n");
  });
});

test("a new file is its owner's alone if it may hold a secret, and else as the umask says", async () => {
  const folder = tempFolder({ usual: "" });
  await save(folder.path("new/secret.toml"), "key", "hunter2", { allowSecrets: true });
  await save(folder.path("plain.toml"), "n", 1);
  expect(modeOf(folder.path("new"))).toBe(0o700);
  expect(modeOf(folder.path("new/secret.toml"))).toBe(0o600);
  expect(modeOf(folder.path("plain.toml"))).toBe(modeOf(folder.path("usual")));
});

describe("a save that fails says why, touches nothing, and can be tried again", () => {
  test.each([
    ["folder", "", 0o555, 0o755],
    ["file", "app.toml", 0o444, 0o644],
  ])("a read-only %s", async (_, name, closed, open) => {
    const folder = tempFolder({ "app.toml": "n = 1\n" });
    if (isRoot) for (const own of ["", "app.toml"]) chownSync(folder.path(own), NOBODY, NOBODY);
    chmodSync(folder.path(name), closed);
    const run = saver(
      folder,
      `giveUpRoot();
      config.set("n", 2);
      await attempt();
      console.log(fs.readdirSync(".").join(), fs.readFileSync("app.toml", "utf8").trim());
      fs.chmodSync("./${name}", ${open});
      await attempt();`,
    );
    expect((await run.result()).split("\n")).toEqual([
      "The file cannot be saved: permission is denied (EACCES).",
      "app.toml n = 1",
      "saved",
    ]);
    expect(folder.read("app.toml")).toBe("n = 2\n");
  });

  test("a write that stops halfway", async () => {
    const folder = tempFolder({ "app.toml": "n = 1\n" });
    const run = saver(
      folder,
      `config.set("text", "x".repeat(10_000));
      await attempt();
      console.log(config.explain("text").source);`,
      { through: ["sh", "-c", 'ulimit -f 2 && exec "$@"', "sh"] },
    );
    expect(await run.result()).toMatch(/^The file cannot be saved: .*\(EFBIG\)\.\noverride$/);
    expect([folder.read("app.toml"), folder.list()]).toEqual(["n = 1\n", ["app.toml"]]);
  });
});

test("an unreadable file is an error, though a missing one would not be", async () => {
  const folder = tempFolder({ "app.toml": "n = 1\n" });
  chmodSync(folder.root, 0o755);
  const run = saver(
    folder,
    `fs.chmodSync("app.toml", 0);
    giveUpRoot();
    await config.reload().catch((error) => console.log(error.issues[0].message));`,
  );
  expect(await run.result()).toBe("The file cannot be read: permission is denied (EACCES).");
});

const withMounts = unshared("--mount");

describe.runIf(withMounts)("with mounts of its own", () => {
  const mounting = (folder, commands) => ({
    through: [...withMounts, "sh", "-c", `(cd "$0" && ${commands}) && exec "$@"`, folder.root],
  });
  const small = "mount -t tmpfs -o size=16k none";
  const fillUp = (path) => `try { fs.writeFileSync("${path}", Buffer.alloc(1e5)); } catch {}`;
  const show =
    'console.log(fs.readdirSync(".").join(), fs.readFileSync("app.toml", "utf8").trim());';

  test("a full disk refuses the save until there is room", async () => {
    const folder = tempFolder();
    const run = saver(
      folder,
      `${fillUp("filler")}
      config.set("n", 2);
      await attempt();
      fs.rmSync("filler");
      ${show}
      await attempt();
      ${show}`,
      mounting(folder, `${small} "$0" && echo n = 1 > "$0/app.toml"`),
    );
    expect((await run.result()).split("\n")).toEqual([
      "The file cannot be saved: the disk is full (ENOSPC).",
      "app.toml n = 1",
      "saved",
      "app.toml n = 2",
    ]);
  });

  test("a bind-mounted file is written in place", async () => {
    const folder = tempFolder({ "host.toml": "n = 10 # why\n", "app.toml": "" });
    const run = saver(
      folder,
      'config.set("n", 2); await attempt();',
      mounting(folder, "mount --bind host.toml app.toml"),
    );
    expect(await run.result()).toBe("saved");
    expect(folder.read("host.toml")).toBe("n = 2 # why\n");
    expect(folder.list()).toEqual(["app.toml", "host.toml"]);
  });

  test("so is one in a read-only folder", async () => {
    const host = tempFolder({ "host.toml": "n = 1\n" });
    const folder = tempFolder();
    const commands = [
      `${small} "$0"`,
      'touch "$0/app.toml"',
      `mount --bind "${host.path("host.toml")}" "$0/app.toml"`,
      'mount -o remount,bind,ro "$0"',
    ];
    const run = saver(
      folder,
      `process.env.TMPDIR = ${JSON.stringify(host.root)}; config.set("n", 2); await attempt();`,
      mounting(folder, commands.join(" && ")),
    );
    expect(await run.result()).toBe("saved");
    expect([host.read("host.toml"), host.list()]).toEqual(["n = 2\n", ["host.toml"]]);
  });

  test("a bind-mounted file on a full disk stays as it was", async () => {
    const folder = tempFolder({ "app.toml": "", "host/keep": "" });
    const run = saver(
      folder,
      `${fillUp("host/filler")} config.set("text", "x".repeat(10_000)); await attempt(); ${show}`,
      mounting(folder, `${small} host && echo n = 1 > host/a && mount --bind host/a app.toml`),
    );
    expect((await run.result()).split("\n")).toEqual([
      "The file cannot be saved: the disk is full (ENOSPC).",
      "app.toml,host n = 1",
    ]);
  });
});

describe("the lock", () => {
  /** A process that stops in the middle of saving m, with the lock, until its input ends. */
  async function holder(folder, options) {
    const run = saver(
      folder,
      `format.edit = (text, edits) => {
        fs.writeSync(1, "holding\\n");
        fs.readFileSync(0);
        return toml.edit(text, edits);
      };
      config.set("m", 5);
      await attempt();`,
      options,
    );
    await run.printed("holding");
    return run;
  }
  const age = (folder) => {
    const [claim] = folder.list(".app.toml.lock");
    utimesSync(folder.path(`.app.toml.lock/${claim}`), 1, 1);
  };

  test("of a dead process is taken over at once", async () => {
    const folder = tempFolder({ "app.toml": "n = 1\n" });
    const run = await holder(folder);
    run.child.kill("SIGKILL");
    await run.ended;
    expect(folder.list()).toEqual([".app.toml.lock", "app.toml"]);
    // Keeps the claim young, so that its age cannot be the reason.
    const claim = folder.path(`.app.toml.lock/${folder.list(".app.toml.lock")[0]}`);
    const refresh = setInterval(() => {
      if (lstatSync(claim, { throwIfNoEntry: false })) utimesSync(claim, new Date(), new Date());
    }, 1000);
    onTestFinished(() => clearInterval(refresh));
    await save(folder.path("app.toml"), "n", 2);
    expect([folder.read("app.toml"), folder.list()]).toEqual(["n = 2\n", ["app.toml"]]);
  });

  const otherPids = unshared("--pid", "--fork", "--kill-child");
  for (const [where, through] of [
    ["this", []],
    ["another", otherPids],
  ]) {
    test.runIf(through)(`of a stalled process in ${where} PID namespace goes by age`, async () => {
      const folder = tempFolder({ "app.toml": "n = 1\n" });
      const run = await holder(folder, { through });
      const saving = save(folder.path("app.toml"), "n", 2);
      // A process's start is time enough for a save that does not wait.
      await script("").result();
      expect(folder.read("app.toml")).toBe("n = 1\n");
      age(folder);
      await saving;
      run.child.stdin.end();
      expect(await run.result()).toMatch(/saved$/);
      expect([folder.read("app.toml"), folder.list()]).toEqual(["n = 2\nm = 5\n", ["app.toml"]]);
    });
  }
});
