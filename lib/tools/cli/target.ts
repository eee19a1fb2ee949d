import { own } from "../../data/plain.js";
import { canonical, closest, didYouMean } from "../../issues/suggest.js";
import { showKey } from "../../issues/wording.js";
import type { Definition } from "../../schema/definition.js";
import { keyPaths } from "../../schema/keys.js";
import type { SettingNode } from "../../schema/setting.js";
import { settingsIn } from "../../sources/variable-names.js";
import { Failure } from "./report.js";

/** One step of a path: a member's name, a map's key or a list's index. */
export interface Step {
  readonly name: string;
  /** What the step is taken in, and what it leads to. An unknown key leads to no field. */
  readonly outer: Definition | undefined;
  readonly field: Definition | undefined;
}

/** What a path on the command line names. It may go on into an entry, as `limits.eu` does. */
export interface Target {
  readonly path: string;
  readonly steps: readonly Step[];
  /** The entry or table at the path, or else the last one on the way. */
  readonly node: SettingNode;
  /** The names that lead on from the node. */
  readonly rest: readonly string[];
  readonly field: Definition | undefined;
  readonly secret: boolean;
}

/** Follows a path as far as the table goes. A key with a dot in it may be given in quotes. */
export function follow(root: SettingNode, typed: string): Target {
  const words = [...`${typed}.`.matchAll(/"([^"]*)"\.|([^.]*)\./g)].map(
    ([, quoted, plain]) => quoted ?? plain ?? "",
  );
  const steps: Step[] = [];
  let field: Definition | undefined = root.field;
  while (words.length) {
    const step = stepInto(field, words);
    steps.push(step);
    field = step.field;
  }

  const names = steps.map(({ name }) => name);
  const rest = [...names];
  let node = root;
  while (node.isTable) {
    const member = node.members?.find(({ name }) => name === rest[0]);
    if (!member) break;
    node = member;
    rest.shift();
  }
  const path = names.map((name) => (name.includes(".") ? `"${name}"` : name)).join(".");
  const secret = steps.some((step) => step.field?.kind.secret);
  return { path, steps, node, rest, field, secret };
}

/** Takes the words of one step. */
function stepInto(outer: Definition | undefined, words: string[]): Step {
  const { members = {}, item, shape } = outer?.kind ?? {};
  const word = words.shift() as string;
  if (item && shape === "list") {
    return { name: word, outer, field: /^(0|[1-9]\d*)$/.test(word) ? item : undefined };
  }
  if (item) {
    // Where nothing can follow the key, its dots are its own.
    const name = [word, ...(item.kind.members || item.kind.item ? [] : words.splice(0))].join(".");
    return { name, outer, field: name ? item : undefined };
  }
  if (own(members, word)) return { name: word, outer, field: members[word] };
  const entries = Object.entries(members);
  const exact = entries.filter(([, field]) => field.options.key === word);
  for (const [name, field] of [...exact, ...entries]) {
    const spelling = [[name], ...keyPaths(name, field)].find((keys) =>
      keys.every((key, index) => canonical(key) === canonical([word, ...words][index] ?? "")),
    );
    if (!spelling) continue;
    words.splice(0, spelling.length - 1);
    return { name, outer, field };
  }
  return { name: word, outer, field: undefined };
}

/** The setting at a path, or a failure that says what may have been meant. */
export function find(root: SettingNode, typed: string): Target {
  const target = follow(root, typed);
  if (target.field) return target;
  throw unknownPath(root, target);
}

export function unknownPath(root: SettingNode, { path, steps }: Target): Failure {
  const lost = steps.findIndex(({ field }) => !field);
  const { name, outer } = steps[lost] as Step;
  const known = steps.slice(0, lost).map((step) => step.name);
  const sibling = closest(name, Object.keys(outer?.kind.members ?? {}));
  const paths = settingsIn(root).map((setting) => setting.path);
  const near =
    closest(path, paths) ??
    (sibling && [...known, sibling].join(".")) ??
    paths.find((other) => canonical(other).endsWith(`.${canonical(path)}`));

  let advice = didYouMean(near) || " The command list shows them all.";
  if (path.includes("=")) advice = " Put a space between a path and its value.";
  else if (!outer?.kind.members) {
    const what = outer?.kind.item ? `a ${outer.kind.shape}` : "one value";
    advice = ` ${known.join(".")} is ${what}.`;
  }
  return new Failure(`${showKey(path) || '""'} is not a setting.${advice}`);
}
