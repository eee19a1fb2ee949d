import { equal, isRecord, own } from "../../data/plain.js";

/** Past this many comparisons, the changed stretch of a list is paired by position. */
const MAX_COMPARISONS = 1_000_000;

/** For each item of `after`, the index of the item of `before` that it is a version of, if any. */
export function align(before: unknown[], after: unknown[]): (number | undefined)[] {
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && equal(before[head], after[head])) head++;
  let tail = 0;
  while (head + tail < shorter && equal(before.at(-1 - tail), after.at(-1 - tail))) tail++;

  const olds = before.slice(head, before.length - tail);
  const news = after.slice(head, after.length - tail);
  const middle =
    olds.length * news.length > MAX_COMPARISONS
      ? news.map((_, index) => (index < olds.length ? index : undefined))
      : bestPairs(olds, news);
  return after.map((_, index) => {
    if (index < head) return index;
    if (index >= head + news.length) return index + before.length - after.length;
    const old = middle[index - head];
    return old === undefined ? undefined : head + old;
  });
}

/** The pairing in order that has the greatest likeness in sum. */
function bestPairs(olds: unknown[], news: unknown[]): (number | undefined)[] {
  const width = news.length + 1;
  const scores = new Float64Array((olds.length + 1) * width);
  const best = (i: number, j: number): number => scores[i * width + j] as number;
  const paired = (i: number, j: number): number => likeness(olds[i], news[j]) + best(i + 1, j + 1);
  for (let i = olds.length - 1; i >= 0; i--) {
    for (let j = news.length - 1; j >= 0; j--) {
      scores[i * width + j] = Math.max(paired(i, j), best(i + 1, j), best(i, j + 1));
    }
  }
  const pairs: (number | undefined)[] = [];
  for (let i = 0, j = 0; i < olds.length && j < news.length; ) {
    if (best(i, j) === paired(i, j)) pairs[j++] = i++;
    else if (best(i, j) === best(i + 1, j)) i++;
    else j++;
  }
  return pairs;
}

/** Above zero for any two items, as changing one in place disturbs less than swapping it. */
function likeness(a: unknown, b: unknown): number {
  if (equal(a, b)) return 2;
  if (!isRecord(a) || !isRecord(b)) return 1e-6;
  const keys = Object.keys(a);
  return 1e-6 + keys.filter((key) => equal(a[key], own(b, key))).length / (keys.length + 1);
}
