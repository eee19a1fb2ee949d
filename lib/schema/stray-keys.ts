import type { Locate } from "../data/format.js";
import type { SyntaxPlace } from "../data/json/syntax.js";
import { LISTED_ISSUES } from "../issues/config-error.js";
import { canonical, closest, didYouMean } from "../issues/suggest.js";
import { advise, HIDDEN, showKey } from "../issues/wording.js";
import type { FieldChecker, KeyTree } from "./definition.js";
import { splitKey } from "./dotted-keys.js";
import {
  pathOf,
  placeIfRoom,
  placeOf,
  type RawValue,
  reread,
  stepsTo,
  within,
} from "./raw-value.js";

/** The setting that an unknown key was probably meant for. */
interface Guess {
  readonly path: string;
  readonly advice: string;
  /** Whether it is a member of the table that has the key. */
  readonly isSibling: boolean;
}

/** Reports a second key for one setting. */
export function reportRepeated(first: RawValue, second: RawValue, checker: FieldChecker): void {
  const { line } = placeOf(first);
  const lastWins = !!second.readOptions.text;
  const spellings = `as ${first.key}${line ? ` on line ${line}` : ""} and as ${second.key}`;
  const outcome = advise(lastWins ? " The last one is used." : " Remove one.");
  const message = `${pathOf(second)} is given twice, ${spellings}.${outcome}`;
  checker.note("syntax", second, message, lastWins);
}

/** Reports a key of `parent` that is not in the tree of its table. */
export function reportUnknown(
  parent: RawValue,
  key: string,
  tree: KeyTree,
  checker: FieldChecker,
): void {
  const { unknownKeys, conceal, byName } = parent.readOptions;
  const [first] = (!byName && splitKey(tree, key)) || [];
  if (first !== undefined) {
    reportDotted(within(parent, first, key), checker);
    return;
  }
  if (unknownKeys === "ignore") return;
  if (checker.findings?.isFull(unknownKeys === "warn")) return;
  if (onlyHoldsAnchors(parent, key, tree)) return;
  const meant = guess(parent, key, tree, checker);
  // In a secret, a key that resembles no field may be a piece of the secret.
  const rawValue = within(parent, conceal && !meant?.isSibling ? HIDDEN : showKey(key), key);
  const message = `${pathOf(rawValue)} is not a setting.${meant?.advice ?? ""}`;
  const warning = unknownKeys === "warn";
  const findings = checker.note("unknown", rawValue, message, warning);
  if (meant && !warning) findings.markUnknown(meant.path);
}

/** Whether a top-level key of YAML is there for its anchors, and is not a misspelt setting. */
function onlyHoldsAnchors(parent: RawValue, key: string, tree: KeyTree): boolean {
  if (stepsTo(parent, "key").length) return false;
  const place: SyntaxPlace | undefined = placeIfRoom(parent.readOptions.locate, [key]);
  if (!place?.anchors) return false;
  return /^(x-|[._])/.test(key) || (place.anchors === "used" && !closest(key, tree.keys()));
}

/** Reports a dotted key that could not be nested. The rest of it may be a key of a secret map. */
function reportDotted(at: RawValue, checker: FieldChecker): void {
  const { text, unknownKeys } = at.readOptions;
  const warning = !!text || unknownKeys !== "error";
  const outcome = advise(warning ? " The dotted key is not used." : " Remove one.");
  const message = `${pathOf(at)} has a value that is given twice, once by a dotted key.${outcome}`;
  checker.note("syntax", reread(at, at.raw, { locate: lineOnly(at) }), message, warning);
}

function lineOnly(at: RawValue): Locate {
  return () => ({ ...placeOf(at), key: pathOf(at) });
}

function guess(
  parent: RawValue,
  key: string,
  tree: KeyTree,
  checker: FieldChecker,
): Guess | undefined {
  // A guess costs a pass over the table, so only the issues that get printed have one.
  if ((checker.findings?.size ?? 0) >= LISTED_ISSUES) return;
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
  const settings = checker.context.layout?.nodes ?? [];
  const paths = key.includes(".") ? settings.map((node) => node.path) : [];
  const path =
    settings.find((node) => fits(node.name) || fits(node.path))?.path ??
    closest(sibling(key), paths);
  if (!path) return;
  const { conceal, byName } = parent.readOptions;
  const dotted = byName && !conceal && path === sibling(key);
  const advice = advise(
    dotted ? ` Write it as nested tables, not as one key "${key}".` : didYouMean(path),
  );
  return { path, advice, isSibling: false };
}
