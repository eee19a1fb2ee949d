import assert from "node:assert/strict";
import { cpuTime, type Repeat, serve, timeOf } from "../harness/serve.js";
import { makeTree } from "../harness/tree.js";
import type { Contender, Subject } from "./contender.js";

/** Reads the entries in turn. */
function reads(subject: Subject, size: number): Repeat {
  for (let index = 0; index < size; index++) subject.subscribe(index, () => {});
  const run = (count: number): number => {
    let sum = 0;
    for (let done = 0, index = 0; done < count; done++) {
      sum = (sum + subject.read(index)) | 0;
      if (++index === size) index = 0;
    }
    return sum;
  };
  return (count) => {
    const start = cpuTime();
    const sum = run(count);
    const ms = cpuTime() - start;
    const expected = Math.floor(count / size) * sumOfRange(0, size) + sumOfRange(0, count % size);
    assert.equal(sum, expected | 0, "The reads gave wrong values.");
    return ms;
  };
}

/** Writes rising numbers: to each entry in turn, or to the first three at once. */
function writes(subject: Subject, size: number, width: 1 | 3): Repeat {
  const heard = { calls: 0, sum: 0 };
  const seen = (value: number): void => {
    heard.calls++;
    heard.sum = (heard.sum + value) | 0;
  };
  for (let index = 0; index < size; index++) subject.subscribe(index, seen);

  const after = (index: number): number => (index + 1 === size ? 0 : index + 1);
  const write = (from: number, to: number): void => {
    for (let value = from, index = from % size; value < to; value++, index = after(index)) {
      subject.write(index, value);
    }
  };
  const commit = (from: number, to: number): void => {
    for (let value = from; value < to; value += 3) subject.commit(value);
  };

  let to = size;
  return (count) => {
    const from = to;
    to += count * width;
    heard.calls = heard.sum = 0;
    const start = cpuTime();
    (width === 1 ? write : commit)(from, to);
    const ms = cpuTime() - start;
    const expected = { calls: to - from, sum: sumOfRange(from, to) | 0 };
    assert.deepEqual(heard, expected, "The subscribers did not hear each write once.");
    assert.equal(
      subject.read(width === 1 ? (to - 1) % size : 2),
      to - 1,
      "The last write is not in the store.",
    );
    return ms;
  };
}

/** The sum of the integers from `from` up to, but without, `to`. */
function sumOfRange(from: number, to: number): number {
  return ((from + to - 1) * (to - from)) / 2;
}

/** Arguments: `read`, `write` or `commit`, and the number of entries. */
export default function drive(contender: Contender): void {
  const work = process.argv[2];
  const size = Number(process.argv[3]);
  const subject = contender(makeTree(size, (index) => index))();
  const width = work === "commit" ? 3 : 1;
  serve(timeOf(work === "read" ? reads(subject, size) : writes(subject, size, width)));
}
