/** A name without its case style: `maxIdle`, `max_idle` and `Max-Idle` are all `maxidle`. */
export function canonical(name: string): string {
  // No setting has so long a name, and each key of a document comes through here many times.
  if (name.length > 10_000) return name;
  // A leading dash stays: -1 is not a way to write 1.
  return name.replace(/(?!^)[-_\s]/g, "").toLowerCase();
}

/** The candidate that `typed` is most likely a slip for, if any is close enough. */
export function closest(typed: string, candidates: Iterable<string>): string | undefined {
  const target = canonical(typed);
  let best: string | undefined;
  let limit = Math.min(3, Math.max(1, Math.floor(target.length / 3))) + 1;
  for (const candidate of candidates) {
    const name = canonical(candidate);
    if (Math.abs(name.length - target.length) >= limit) continue;
    const edits = distance(target, name, limit);
    if (edits < limit && edits < name.length) {
      best = candidate;
      limit = edits;
    }
  }
  return best;
}

/**
 * The sentence that offers a suggestion, with its leading space, or nothing.
 * @notInPages
 */
export function didYouMean(suggestion: string | undefined): string {
  return suggestion === undefined ? "" : ` Did you mean ${suggestion}?`;
}

/** Edit distance up to `limit`, where swapping two neighbours counts as one slip. */
function distance(a: string, b: string, limit: number): number {
  let twoBack: number[] = [];
  let oneBack = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j];
      row.push(
        Math.min(
          (row[j] as number) + 1,
          (oneBack[j + 1] as number) + 1,
          (oneBack[j] as number) + (a[i] === b[j] ? 0 : 1),
          swapped ? (twoBack[j - 1] as number) + 1 : Infinity,
        ),
      );
    }
    if (Math.min(...row) >= limit) return limit;
    twoBack = oneBack;
    oneBack = row;
  }
  return oneBack[b.length] as number;
}
