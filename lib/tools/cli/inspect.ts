import { printable } from "../../issues/wording.js";
import type { SettingNode } from "../../schema/setting.js";
import { jsonText, withoutPasswords } from "../json.js";
import { deprecationNote, typeOf } from "../outline.js";
import type { Call } from "./command.js";
import { type Provenance, placeText, provenanceOf } from "./origins.js";
import { columns, Failure, type Paint, type Report } from "./report.js";
import { listIssues, Survey } from "./survey.js";
import { find, type Target } from "./target.js";
import { bareText, cell, concealed, revealed } from "./values.js";

export async function check({ app, options, paint, paintNote }: Call): Promise<Report> {
  const survey = await Survey.of(app);
  const { errors, warnings } = survey;
  const ok = !errors.length && !(options.strict && warnings.length);
  const code = ok ? 0 : 1;
  if (options.json) return { out: `${jsonText({ ok, errors, warnings }, 2)}\n`, code };
  const notes = issuesOf(survey, paintNote);
  return { out: ok ? `${paint("green", "The configuration is valid.")}\n` : "", notes, code };
}

export async function get({ app, root, operands, options, paintNote }: Call): Promise<Report> {
  const target = find(root, operands[0] as string);
  const { path, node, secret } = target;
  // A script would take the word [secret] for the password.
  if (secret && !options.reveal) throw new Failure(`${path} is a secret. Add --reveal.`, 1);
  const survey = await Survey.of(app);
  if (survey.doubts(node))
    return { notes: listIssues(survey.errors, "problem", paintNote), code: 1 };

  const value = survey.valueAt(node);
  const data = options.reveal ? revealed(target, value) : concealed(target, value);
  // Such as an optional source that is out of reach, and may have had another value.
  const notes = listIssues(survey.warnings, "warning", paintNote);
  if (options.json) return { out: `${jsonText(data, 2)}\n`, notes };
  if (data == null) throw new Failure(`${path} is not set.`, 1);
  return { out: `${bareText(data, !!process.stdout.isTTY)}\n`, notes };
}

export async function list(call: Call): Promise<Report> {
  const { root, operands, options, paint } = call;
  const targets = entriesAt(root, operands[0]);
  const survey = await Survey.of(call.app);
  const rows = targets.map((target) => {
    const [winner] = provenanceOf(survey, target) as [Provenance];
    return { path: target.path, ...winner };
  });
  if (options.json) return withProblems(call, survey, json(rows));

  const cells = rows.map((row) => [printable(row.path), valueText(row), sourceText(row, row.path)]);
  const out = columns([["PATH", "VALUE", "SOURCE"], ...cells], (text, index, column) => {
    const row = rows[index - 1];
    if (!row) return paint("bold", text);
    if (row.problem) return paint(column === 1 ? "red" : undefined, text);
    return paint(column && row.source === "default" ? "dim" : undefined, text);
  });
  return withProblems(call, survey, out);
}

export async function explain(call: Call): Promise<Report> {
  const { root, operands, options, paint } = call;
  const targets = entriesAt(root, operands[0]);
  const survey = await Survey.of(call.app);
  if (options.json) {
    const explained = targets.map((target) => {
      const [winner, ...shadowed] = provenanceOf(survey, target);
      return { path: target.path, ...winner, shadowed };
    });
    const { node } = find(root, operands[0] as string);
    return withProblems(call, survey, json(node.isTable ? explained : explained[0]));
  }

  const blocks = targets.map((target) => {
    const { path, field = target.node.field } = target;
    const about = [field.options.doc, deprecationNote(field)].flatMap((note) =>
      note ? note.split("\n").map((line) => `  ${printable(line)}\n`) : [],
    );
    const rows = provenanceOf(survey, target).map((origin, index) => [
      index ? "  shadows" : "  is",
      valueText(origin),
      sourceText(origin, path),
    ]);
    const layers = columns(rows, (text, row) => paint(row ? "dim" : undefined, text));
    const heading = `${paint("bold", printable(path))}: ${printable(typeOf(field, {}))}`;
    return `${heading}\n${about.join("")}${layers}`;
  });
  return withProblems(call, survey, blocks.join("\n"));
}

/** The one target at a path, or each entry of the table there. */
function entriesAt(root: SettingNode, path: string | undefined): Target[] {
  const target = path === undefined ? undefined : find(root, path);
  if (target && !target.node.isTable) return [target];
  return (target?.node ?? root).members?.flatMap((member) => entriesAt(root, member.path)) ?? [];
}

function valueText({ value, problem }: Provenance): string {
  return problem ? `(${problem})` : cell(value);
}

function sourceText(origin: Provenance, path: string): string {
  return origin.source === "default" && origin.value === null ? "" : placeText(origin, path);
}

function json(data: unknown): string {
  return `${jsonText(withoutPasswords(data), 2)}\n`;
}

/** What could be read is shown, but a configuration that does not load is still a failure. */
function withProblems({ paintNote }: Call, survey: Survey, out: string): Report {
  return { out, notes: issuesOf(survey, paintNote), code: survey.errors.length ? 1 : 0 };
}

function issuesOf({ errors, warnings }: Survey, paint: Paint): string[] {
  return [
    ...listIssues(errors, "problem", paint),
    ...(errors.length && warnings.length ? [""] : []),
    ...listIssues(warnings, "warning", paint),
  ];
}
