import { setTimeout as pause } from "node:timers/promises";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { expect, test } from "vitest";
import { ENDINGS, FLAT, script, tempFolder } from "../support/files.js";

const KILLS = 200;
const WRITERS = 8;
const SAVES_EACH = 25;
const MINUTES = 60_000;

test(`${KILLS} kills during saves leave no torn file`, { timeout: 20 * MINUTES }, async () => {
  // Long enough that a write takes many pages.
  const padding = "x".repeat(200_000);
  const contentOf = (ending, n) => FLAT[ending]({ first: n, padding, last: n });
  const folder = tempFolder(
    Object.fromEntries(ENDINGS.map((ending) => [`app.${ending}`, contentOf(ending, 0)])),
  );
  let killedHoldingLock = 0;

  for (let kill = 0; kill < KILLS; kill++) {
    const ending = ENDINGS[kill % ENDINGS.length];
    const name = `app.${ending}`;
    const run = script(`
      const App = table({ first: t.integer(), padding: t.string(), last: t.integer() });
      const sources = [file(${JSON.stringify(folder.path(name))}, { writable: true })];
      const config = createStore(App, { sources });
      for (;;) {
        config.modify((draft) => { draft.last = ++draft.first; });
        await config.save();
        fs.writeSync(1, "saved " + config.value.last + "\\n");
      }`);
    await run.printed("saved");
    // Spreads the kills over the steps of a save.
    await pause((kill * 7) % 40);
    run.child.kill("SIGKILL");
    expect(await run.ended, run.output).toEqual([null, "SIGKILL"]);

    const confirmed = Number(/(\d+)\n$/.exec(run.output)[1]);
    const content = folder.read(name);
    const whole = [confirmed, confirmed + 1].some((n) => content === contentOf(ending, n));
    expect(whole, `kill ${kill} tore ${name}, or undid a save`).toBe(true);
    if (folder.list().includes(`.${name}.lock`)) killedHoldingLock++;
  }
  expect(killedHoldingLock).toBeGreaterThan(KILLS / 4);

  const App = table({ first: t.integer(), padding: t.string(), last: t.integer() });
  for (const ending of ENDINGS) {
    const sources = [file(folder.path(`app.${ending}`), { writable: true })];
    const config = createStore(App, { sources });
    config.set("first", 0);
    await config.save();
  }
  expect(folder.list()).toEqual(ENDINGS.map((ending) => `app.${ending}`).sort());
});

/** A process that saves keys of one map, one at a time, from when its input ends. */
function writer(path, id, saves) {
  return script(`
    const App = table({ counts: t.map(t.integer(), { default: {} }) });
    const config = createStore(App, { sources: [file(${JSON.stringify(path)}, { writable: true })] });
    console.log("ready");
    await new Promise((done) => process.stdin.resume().on("end", done));
    for (let n = 0; n < ${saves}; n++) {
      config.modify((draft) => { draft.counts["${id}n" + n] = n; });
      await config.save();
      fs.writeSync(1, "saved ${id}n" + n + "\\n");
    }`);
}

async function startTogether(runs) {
  await Promise.all(runs.map((run) => run.printed("ready")));
  for (const { child } of runs) child.stdin.end();
}

const keysIn = (path) =>
  Object.keys(
    createStore(table({ counts: t.map(t.integer()) }), { sources: [file(path)] }).value.counts,
  );

const confirmedBy = (runs) =>
  runs.flatMap(({ output }) => output.match(/(?<=saved )\w+(?=\n)/g) ?? []);

test.each(ENDINGS)(
  `${WRITERS} processes lose no key of a .%s file`,
  { timeout: 2 * MINUTES },
  async (ending) => {
    const folder = tempFolder();
    const path = folder.path(`new/app.${ending}`);
    const runs = Array.from({ length: WRITERS }, (_, id) => writer(path, `p${id}`, SAVES_EACH));
    await startTogether(runs);
    await Promise.all(runs.map((run) => run.result()));
    expect(keysIn(path)).toHaveLength(WRITERS * SAVES_EACH);
    expect(keysIn(path).sort()).toEqual(confirmedBy(runs).sort());
    expect(folder.list("new")).toEqual([`app.${ending}`]);
  },
);

test("no confirmed key is lost while rivals take over the locks of the killed", {
  timeout: 2 * MINUTES,
}, async () => {
  const folder = tempFolder();
  const path = folder.path("app.json");
  const runs = Array.from({ length: WRITERS }, (_, id) => writer(path, `p${id}`, Infinity));
  await startTogether(runs);
  for (const run of runs) {
    run.child.kill("SIGKILL");
    expect(await run.ended, run.output).toEqual([null, "SIGKILL"]);
    const next = runs[runs.indexOf(run) + 1];
    await next?.printed(new RegExp(`(saved.*\\n){${confirmedBy([next]).length + 3}}`));
  }
  expect(keysIn(path)).toEqual(expect.arrayContaining(confirmedBy(runs)));
});
