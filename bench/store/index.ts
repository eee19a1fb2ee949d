import { median } from "../harness/interleave.js";
import { compile, race } from "../harness/processes.js";
import { figure, type Measurement, type Medians, type Result, versus } from "../harness/result.js";
import { entries, mapValues, SIZES } from "../harness/tree.js";

const CONTENDERS = {
  setpoint: "setpoint",
  "bare signal": "signal",
  "bare immer": "immer",
  MobX: "mobx",
  valtio: "valtio",
  "zustand + immer": "zustand",
  nanostores: "nanostores",
};

/**
 * Gives a function that measures one of a driver's jobs for all contenders, at every size. The
 * engine compiles the same code differently in each process, so a time needs several `runs`.
 */
function measurer(driver: string, unit: Measurement["unit"], rounds: number, runs = 1) {
  const scripts = mapValues(CONTENDERS, (file) => compile(driver, `store/contenders/${file}`));
  return async (job: string, title: string, floor?: string): Promise<Measurement[]> => {
    // The sizes take turns too, as one is compared with another.
    const commands = SIZES.flatMap((size) =>
      Object.entries(scripts).map(([name, script]) => [
        `${name} at ${size}`,
        [script, job, String(size)],
      ]),
    );
    const shared = (size: number) => ["setpoint", floor].map((name) => `${name} at ${size}`);
    const all: Medians[] = [];
    while (all.length < runs) {
      all.push(await race(Object.fromEntries(commands), rounds, floor ? SIZES.map(shared) : []));
    }
    return SIZES.map((size) => ({
      work: `${title}, ${entries(size)}`,
      unit,
      medians: mapValues(scripts, (_, name) =>
        median(all.map((run) => run[`${name} at ${size}`]!)),
      ),
    }));
  };
}

/** Reads, writes and commits, with a subscriber on every entry. Writes share a process with their floor. */
export async function store(): Promise<Result> {
  const measure = measurer("store/time", "ms", 11, 7);
  const reads = await measure("read", "read");
  const writes = await measure("write", "set and run the effect", "bare signal");
  const commits = await measure("commit", "modify 3 keys", "bare immer");
  const [small, large] = writes as [Measurement, Measurement];
  return {
    measurements: [...reads, ...writes, ...commits],
    targets: [
      ...reads.map((read) => versus(read, "bare signal", { limit: 1.5 })),
      ...writes.map((write) => versus(write, "bare signal", { limit: 1.5 })),
      ...writes.map((write) => versus(write, "MobX", { limit: 0.5 })),
      {
        work: large.work,
        against: "100 entries",
        value: figure(large, "setpoint") / figure(small, "setpoint"),
        limit: 2,
      },
      ...commits.map((commit) => versus(commit, "bare immer", { limit: 1.5 })),
    ],
  };
}

/** The heap that an entry keeps in use. Only the last rows count the declared table. */
export async function heap(): Promise<Result> {
  const measure = measurer("store/heap", "bytes", 3);
  const alone = await measure("entry", "heap an entry");
  const subscribed = await measure("subscribed", "heap with its subscriber");
  const declared = await measure("declared", "heap with its declaration");
  return {
    measurements: [...alone, ...subscribed, ...declared],
    targets: [...alone, ...subscribed].map((row) => versus(row, "bare signal", { goal: 3 })),
  };
}
