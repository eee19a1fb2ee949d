import assert from "node:assert/strict";
import { cpuTime, serve, timeOf } from "../harness/serve.js";
import { type Contender, contents, defaults } from "./contender.js";

/** Long enough to hold several loads of the largest file, and so its share of the collections. */
const SAMPLE_MS = 80;

/** Arguments: the file, and its number of entries. Declaring is done once, and is not timed. */
export default function drive(contender: Contender): void {
  const path = process.argv[2]!;
  const size = Number(process.argv[3]);
  const load = contender(defaults(size));
  const expected = contents(size);
  serve(
    timeOf(async (count) => {
      const start = cpuTime();
      let values = await load(path);
      for (let done = 1; done < count; done++) values = await load(path);
      const ms = cpuTime() - start;
      assert.deepEqual(JSON.parse(JSON.stringify(values())), expected);
      return ms;
    }, SAMPLE_MS),
  );
}
