import assert from "node:assert/strict";
import { createStore, fork, t, table } from "setpoint";
import { cpuTime, type Repeat, serve, timeOf } from "../harness/serve.js";

const TABLE_SIZE = 10;
const DROPPED_FORKS = 10_000;
const PATH = "table5.key5";

/** A store of tables with ten integers each, all of them 0. */
function open(entries: number) {
  const several = <T>(count: number, name: string, make: () => T): Record<string, T> =>
    Object.fromEntries(Array.from({ length: count }, (_, at) => [`${name}${at}`, make()]));
  const inner = () => table(several(TABLE_SIZE, "key", () => t.integer({ default: 0 })));
  return createStore(table(several(entries / TABLE_SIZE, "table", inner)));
}

type Config = ReturnType<typeof open>;

/** Gives one entry a new value each time. Nothing subscribes to it. */
function setting(config: Config): Repeat {
  let value = 0;
  return (count) => {
    const start = cpuTime();
    for (let done = 0; done < count; done++) config.set(PATH, ++value);
    const spent = cpuTime() - start;
    assert.equal(config.get(PATH), value);
    return spent;
  };
}

/** Only makes forks. The last one is read, so that the compiler cannot leave the work out. */
function forking(config: Config): Repeat {
  let last = fork(config);
  return (count) => {
    const start = cpuTime();
    for (let done = 0; done < count; done++) last = fork(config);
    const spent = cpuTime() - start;
    assert.equal(last.get(PATH), 0);
    return spent;
  };
}

/** Makes a fork each time, sets one entry there and reads it back. */
function using(config: Config): Repeat {
  return (count) => {
    let sum = 0;
    const start = cpuTime();
    for (let value = 1; value <= count; value++) {
      const own = fork(config);
      own.set(PATH, value);
      sum += own.get(PATH) as number;
    }
    const spent = cpuTime() - start;
    assert.equal(sum, (count * (count + 1)) / 2);
    assert.equal(config.get(PATH), 0);
    return spent;
  };
}

/** The plain `set`, once many forks have used the same entry and were dropped without `close`. */
function settingAfterForks(config: Config): Repeat {
  using(config)(DROPPED_FORKS);
  return setting(config);
}

/** The same with the forks on another store: once code has met forks, it is compiled for them too. */
function settingAfterOtherForks(config: Config): Repeat {
  using(open(100))(DROPPED_FORKS);
  return setting(config);
}

const CASES = {
  set: setting,
  fork: forking,
  use: using,
  dropped: settingAfterForks,
  others: settingAfterOtherForks,
};

/** Arguments: the name of a case, and the number of entries. */
export default function drive(): void {
  const [name, entries] = process.argv.slice(2) as [keyof typeof CASES, string];
  serve(timeOf(CASES[name](open(Number(entries)))));
}
