import { LISTED_ISSUES } from "../issues/config-error.js";
import { canonical, closest, didYouMean } from "../issues/suggest.js";
import { HIDDEN, showKey } from "../issues/wording.js";
import type { KeyTree } from "./keys.js";
import type { Reader } from "./reader.js";
import { pathOf, placeOf, type Spot, stepsTo, within } from "./spot.js";

/** The setting that an unknown key was probably meant for. */
interface Guess {
  readonly path: string;
  readonly advice: string;
  /** Whether it is a member of the table that has the key. */
  readonly isSibling: boolean;
}

/** Reports a second key for one setting. */
export function reportRepeated(first: Spot, second: Spot, reader: Reader): void {
  const { line } = placeOf(first);
  const lastWins = !!second.dialect.text;
  const spellings = `as ${first.key}${line ? ` on line ${line}` : ""} and as ${second.key}`;
  const outcome = lastWins ? "The last one is used." : "Remove one.";
  const message = `${pathOf(second)} is given twice, ${spellings}. ${outcome}`;
  reader.note("syntax", second, message, lastWins);
}

/** Reports a key of `parent` that is not in the tree of its table. */
export function reportUnknown(parent: Spot, key: string, tree: KeyTree, reader: Reader): void {
  const { unknownKeys, conceal } = parent.dialect;
  if (unknownKeys === "ignore") return;
  const meant = guess(parent, key, tree, reader);
  // In a secret, a key that resembles no field may be a piece of the secret.
  const spot = within(parent, conceal && !meant?.isSibling ? HIDDEN : showKey(key), key);
  const message = `${pathOf(spot)} is not a setting.${meant?.advice ?? ""}`;
  const warning = unknownKeys === "warn";
  const findings = reader.note("unknown", spot, message, warning);
  if (meant && !warning) findings.blame(meant.path);
}

function guess(parent: Spot, key: string, tree: KeyTree, reader: Reader): Guess | undefined {
  // A guess costs a pass over the table, so only the issues that get printed have one.
  if ((reader.findings?.size ?? 0) >= LISTED_ISSUES) return;
  const sibling = (name: string): string => [...stepsTo(parent, "name"), name].join(".");
  const nodes = [...tree.values()].filter((node) => !node.alias);
  const near =
    nodes.find(({ name }) => canonical(name) === canonical(key))?.spelling ??
    closest(key, new Set(nodes.map((node) => node.spelling)));
  const node = near === undefined ? undefined : tree.get(near);
  if (near && node) {
    return { path: sibling(node.name), advice: didYouMean(sibling(near)), isSibling: true };
  }

  const fits = (name = ""): boolean => canonical(name) === canonical(key);
  const { path } =
    reader.scope.layout?.slots.find((slot) => fits(slot.name) || fits(slot.path)) ?? {};
  if (!path) return;
  const dotted = !parent.dialect.conceal && path === sibling(key);
  const advice = dotted ? ` Write it as nested tables, not as one key "${key}".` : didYouMean(path);
  return { path, advice, isSibling: false };
}
