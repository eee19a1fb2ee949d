import assert from "node:assert/strict";
import { createStore, t, table } from "setpoint";
import { file } from "setpoint/node";
import { cpuTime, type Repeat, serve, timeOf } from "../harness/serve.js";

const SAMPLE_MS = 80;

const App = table({ servers: t.list(table({ host: t.string(), port: t.integer() })) });

const open = (path: string) => createStore(App, { sources: [file(path)] });

/** Loads the list into a new store, and reads its last item. */
function loading(path: string, items: number): Repeat {
  return (count) => {
    const start = cpuTime();
    for (let done = 0; done < count; done++) {
      assert.equal(open(path).entries.servers.value.at(-1)?.port, items);
    }
    return cpuTime() - start;
  };
}

/** Gives the middle item a new value each time, and reads it back. */
function modifying(path: string, items: number): Repeat {
  const config = open(path);
  const middle = items >> 1;
  let port = items;
  return (count) => {
    const start = cpuTime();
    for (let done = 0; done < count; done++) {
      port++;
      config.modify((draft) => {
        draft.servers[middle]!.port = port;
      });
      assert.equal(config.entries.servers.value[middle]?.port, port);
    }
    return cpuTime() - start;
  };
}

/** Arguments: `load` or `modify`, the file and the number of items in it. */
export default function drive(): void {
  const [work, path, items] = process.argv.slice(2) as [string, string, string];
  serve(timeOf((work === "load" ? loading : modifying)(path, Number(items)), SAMPLE_MS));
}
