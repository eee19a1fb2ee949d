/** Something for each entry, in tables. */
export type Tree<Leaf> = Record<string, Record<string, Leaf>>;

/** The numbers of entries that the store and load benchmarks run with. */
export const SIZES = [100, 10_000];

const TABLE_WIDTH = 100;

/** `size` entries in tables of 100: `table0.key0`, `table0.key1`, and so on. */
export function makeTree<Leaf>(size: number, leaf: (index: number) => Leaf): Tree<Leaf> {
  const named = <Item>(prefix: string, length: number, item: (index: number) => Item) =>
    Object.fromEntries(Array.from({ length }, (_, index) => [prefix + index, item(index)]));
  return named("table", Math.ceil(size / TABLE_WIDTH), (table) =>
    named("key", TABLE_WIDTH, (key) => leaf(table * TABLE_WIDTH + key)),
  );
}

/** The leaves, in order. */
export function leaves<Leaf>(tree: Tree<Leaf>): Leaf[] {
  return Object.values(tree).flatMap((table) => Object.values(table));
}

/** A tree of the same shape with other leaves. */
export function mapTree<From, To>(tree: Tree<From>, convert: (leaf: From) => To): Tree<To> {
  return mapValues(tree, (table) => mapValues(table, convert));
}

/** A record with the same keys and other values. */
export function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, from]) => [key, convert(from, key)]));
}

/** A size as it reads in a report. */
export function entries(size: number): string {
  return `${size.toLocaleString("en")} entries`;
}
