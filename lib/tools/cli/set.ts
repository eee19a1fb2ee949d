import { either, printable } from "../../issues/wording.js";
import type { Layer } from "../../load/layer.js";
import { verify } from "../../save/verify.js";
import { Checker } from "../../schema/checker.js";
import { expand, takesText } from "../../schema/embedded.js";
import { placeOf } from "../../schema/raw-value.js";
import type { SettingNode } from "../../schema/setting.js";
import { type Assignment, changeFor } from "./assign.js";
import { change } from "./change.js";
import type { Call } from "./command.js";
import { readInput } from "./input.js";
import { placeText, rawValueOf } from "./origins.js";
import { Failure, type Report } from "./report.js";
import { Survey } from "./survey.js";
import { find, follow, type Target } from "./target.js";
import { agree, cell, concealed } from "./values.js";

export async function set({ app, root, operands, paintNote }: Call): Promise<Report> {
  const assignments = await assignmentsOf(root, operands);
  const before = await Survey.of(app);
  for (const { target } of assignments) checkReadable(before, target);
  const nodes = new Set(assignments.map(({ target }) => target.node));
  const entries = [...nodes].map((node) => {
    const own = assignments.filter(({ target }) => target.node === node);
    return changeFor(before, node, own);
  });
  const values = new Map(entries.map(({ node, value }) => [node, value]));
  const { after, source, notes } = await change(
    before,
    paintNote,
    (trials, judge) => verify(before.loader, trials, entries, judge).after,
    values,
  );

  const out = assignments.map(({ target }) => {
    const path = printable(target.path);
    const value = cell(concealed(target, values.get(target.node)) ?? "null");
    // A save leaves an entry alone if it loads as it should already.
    return rawValueOf(target, after.layers[after.writableRank] as Layer)
      ? `Set ${path} to ${value} in ${source}.\n`
      : `${path} is ${value} already, so it was not added to ${source}.\n`;
  });
  const shadows = assignments.flatMap(({ target }) =>
    shadowNote(after, target, values.get(target.node)).map((note) => paintNote("yellow", note)),
  );
  return { out: out.join(""), notes: [...shadows, ...notes] };
}

async function assignmentsOf(
  root: SettingNode,
  operands: readonly string[],
): Promise<Assignment[]> {
  const assignments: Assignment[] = [];
  for (let index = 0; index < operands.length; index += 2) {
    const [path = "", text] = operands.slice(index);
    // What follows a secret may be the rest of it, and is not repeated.
    if (assignments.at(-1)?.target.secret && !follow(root, path).field) {
      throw new Failure(
        "What follows the secret is not a setting. Put a value with spaces in quotes.",
      );
    }
    const target = find(root, path);
    checkSettable(target);
    if (text === undefined) throw new Failure(`${target.path} needs a value after it.`);
    assignments.push({ target, text });
  }

  const [piped, second] = assignments.filter(({ text }) => text === "-");
  if (second) throw new Failure("Only one value can come from standard input.");
  if (!piped) return assignments;
  const text = await readInput(piped.target.path);
  return assignments.map((each) => (each === piped ? { ...piped, text } : each));
}

function checkSettable({ path, node, steps }: Target): void {
  if (node.isTable) {
    const paths = node.members?.slice(0, 3).map((member) => member.path) ?? [];
    throw new Failure(`${path} is a table. Set what is in it, such as ${either(paths)}.`);
  }
  if (steps.some(({ field }) => field?.options.file === false)) {
    throw new Failure(`${path} is never saved. Use a variable or flag.`, 1);
  }
}

/** Text that cannot be taken apart, such as JSON with a typo, would be lost to a part set in it. */
function checkReadable({ loader, layers, writableRank }: Survey, target: Target): void {
  const layer = layers[writableRank];
  const { steps, rest } = target;
  rest.forEach((_, depth) => {
    const way = steps.slice(0, steps.length - rest.length + depth);
    const at = layer && rawValueOf({ ...target, steps: way, rest: rest.slice(0, depth) }, layer);
    const field = way.at(-1)?.field;
    if (!field || !at || !takesText(at) || expand(at, at.raw)) return;
    if (Checker.lenient(loader).read(field, at)) return;
    const path = way.map(({ name }) => name).join(".");
    throw new Failure(
      `${path} in ${layer.readOptions.source} is not valid JSON, so setting a part would lose the rest. Set all of it, or unset it first.`,
      1,
    );
  });
}

/** Says which higher source keeps a value that was set from showing. */
function shadowNote(survey: Survey, target: Target, wanted: unknown): string[] {
  const { node, path } = target;
  const higher = survey.layers.slice(survey.writableRank + 1);
  const hidden = !agree(target, wanted, survey.valueAt(node));
  const rawValues = higher.map(
    (layer) => rawValueOf(target, layer) ?? (hidden ? layer.rawValues.at(node) : undefined),
  );
  const rawValue = node.options.combine === "keep" ? undefined : rawValues.findLast(Boolean);
  if (!rawValue) return [];
  const place = placeText({ source: "", ...placeOf(rawValue) }, path);
  return [`${printable(path)} is shadowed by ${place}, which is read later.`];
}
