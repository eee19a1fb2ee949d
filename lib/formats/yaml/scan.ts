import type { Alias, CST, ParsedNode, Scalar, YAMLMap, YAMLSeq } from "yaml";
import { checkDepth, DUPLICATE_KEY, refuse } from "../../data/json/syntax.js";
import { Meter } from "../../data/meter.js";
import { checkUnquoted, NO_BREAK_SPACE } from "../diagnosis.js";
import loadYaml from "../parsers/yaml.cjs";
import { compose, NEEDS_SPACE } from "./compose.js";
import type { YamlSyntax } from "./syntax.js";

/** What a value counts for besides its text, so that a flood of tiny ones meets the limit too. */
const BYTES_PER_VALUE = 32;

/** Reads a document's syntax. Aliases are measured, not expanded, so this takes linear time. */
export function scanYaml(text: string, maxBytes: number): YamlSyntax {
  const { isAlias, isMap, isScalar } = loadYaml();
  const fail = (offset: number, message: string): never => refuse(text, offset, message);
  // An anchor maps to nothing while its own value is being read.
  const anchors = new Map<string, YamlSyntax | undefined>();
  const anchored = new Map<YamlSyntax, "used" | "unused">();
  const meter = new Meter();
  let expanded = 0;

  function blank(start: number, end = start): YamlSyntax {
    return { kind: "scalar", at: start, start, end, size: BYTES_PER_VALUE, height: 0 };
  }

  function visit(source: ParsedNode, depth: number): YamlSyntax {
    meter.step();
    if (isAlias(source)) return alias(source, depth);
    const node = blank(source.range[0], source.range[1]);
    if (source.anchor) anchors.set(source.anchor, undefined);
    if (isScalar(source)) scalar(node, source);
    else {
      checkDepth(text, node.start, depth);
      Object.assign(node, { members: new Map(), entries: [], height: 1, flow: source.flow });
      if (isMap(source)) map(node, source, depth);
      else list(node, source, depth);
      if (!source.flow) node.end = node.entries?.at(-1)?.end ?? node.end;
    }
    // An anchor of the same name inside the value is the later one, and stays.
    if (source.anchor && !anchors.get(source.anchor)) anchors.set(source.anchor, node);
    if (source.anchor) anchored.set(node, "unused");
    return node;
  }

  function alias({ source: name, range: [start, end] }: Alias.Parsed, depth: number): YamlSyntax {
    const target =
      anchors.get(name) ??
      fail(
        start,
        anchors.has(name)
          ? "This alias refers to a value that contains it. Write the value out instead."
          : "This alias has no anchor above it. Quote text that starts with *.",
      );
    checkDepth(text, start, depth + target.height - 1);
    anchored.set(target, "used");
    expanded += target.size;
    if (expanded > maxBytes) {
      refuse(text, start, `The aliases expand to more than ${maxBytes} bytes.`, "limit");
    }
    return { ...target, at: start, start, end, alias: name, tag: undefined };
  }

  function scalar(node: YamlSyntax, { value, source, type, anchor }: Scalar.Parsed): void {
    const exact = typeof value !== "bigint" || !Number.isSafeInteger(Number(value));
    node.value = exact ? value : Number(value);
    node.size += source.length;
    if (type?.startsWith("BLOCK")) {
      // With `|+`, the blank lines at the end are part of the value.
      const keeps = /^.\d?\+/.test(text.slice(node.start, node.start + 3));
      if (text[node.end - 1] === "\n") node.end--;
      while (!keeps && text[node.end - 1] === "\n") node.end--;
    } else if (type === "PLAIN") {
      if (typeof value !== "string") node.text = source;
      if (anchor && !source) {
        fail(node.start, "This anchor has no value. Quote text that starts with &.");
      }
      const typed = text.slice(node.start, node.end);
      checkUnquoted(text, node.start, typed);
      const odd = /^(?:-|[\w.-]+:)(?=[^\P{Z} ])|\n *(?=[^\P{Z} ])/u.exec(typed);
      if (odd) fail(node.start + odd.index + odd[0].length, NO_BREAK_SPACE);
    }
  }

  /** Makes `member` an entry of `node`. `marks` are the tokens between its key and its value. */
  function adopt(node: YamlSyntax, member: YamlSyntax, marks: CST.SourceToken[] = []): void {
    member.parent = node;
    member.lead = undefined;
    for (const { type, offset, source } of marks) {
      if (/-ind$|anchor|tag/.test(type)) member.lead = offset + source.length;
      if (type === "tag") member.tag = [offset, offset + source.length];
    }
    if (member.start === member.end) member.start = member.end = member.lead ?? member.end;
    node.entries?.push(member);
    node.size += member.size;
  }

  function include(node: YamlSyntax, key: string, member: YamlSyntax): void {
    meter.step();
    node.members?.set(key, member);
    node.height = Math.max(node.height, member.height + 1);
  }

  function list(node: YamlSyntax, source: YAMLSeq.Parsed, depth: number): void {
    node.kind = "list";
    const tokens = (source.srcToken as CST.BlockSequence).items;
    for (const [index, item] of source.items.entries()) {
      const member = visit(item, depth + 1);
      const marks = tokens[index]?.start;
      adopt(node, member, marks);
      member.at = firstMark(marks) ?? member.start;
      include(node, `${index}`, member);
    }
  }

  function map(node: YamlSyntax, source: YAMLMap.Parsed, depth: number): void {
    node.kind = "map";
    let merge: YamlSyntax | undefined;
    for (const { key, value, srcToken } of source.items) {
      const keyNode = visit(key, depth + 1);
      if (keyNode.members) {
        fail(keyNode.start, "A key must be plain text. Quote it, or fill in a template's {{ }}.");
      }
      const name = keyNode.text ?? String(keyNode.value);
      const plain = isScalar(key) && key.type === "PLAIN";
      // A key with no value is legal, but `{a:1}` is a slip far more often than `{http://a}` is.
      if (plain && !value && /^[^:]*:(?!\/\/)/.test(name)) fail(keyNode.start, NEEDS_SPACE);
      const merges = plain && name === "<<";
      if (merges ? merge : node.members?.has(name)) fail(keyNode.start, DUPLICATE_KEY);
      const member = value
        ? visit(value, merges ? depth : depth + 1)
        : { ...blank(keyNode.end), value: null, text: "" };
      adopt(node, member, srcToken?.sep);
      member.at = firstMark(srcToken?.start) ?? keyNode.start;
      node.size += name.length;
      if (merges) merge = member;
      else include(node, name, member);
    }
    if (merge) inherit(node, merge);
  }

  /** Brings in the keys of a merge key's tables. The table's own win, and then the earlier. */
  function inherit(node: YamlSyntax, merge: YamlSyntax): void {
    for (const base of merge.kind === "list" ? (merge.entries ?? []) : [merge]) {
      if (base.kind !== "map") fail(merge.at, "A merge key (<<) needs a table or a list of them.");
      for (const [key, member] of base.members ?? []) {
        if (!node.members?.has(key)) include(node, key, member);
      }
    }
  }

  const contents = compose(text);
  const root = contents && visit(contents, 1);
  for (const entry of (anchored.size && root?.entries) || []) {
    const held = anchored.has(entry) ? [entry] : (entry.entries ?? []);
    const states = held.map((node) => anchored.get(node));
    if (states.length && states.every(Boolean)) {
      entry.anchors = states.includes("used") ? "used" : "unused";
    }
  }
  return root && root.text !== "" ? root : { ...blank(root?.end ?? text.length), kind: "map" };
}

/** Where an entry starts, if a dash, a question mark, an anchor or a tag leads it. */
function firstMark(tokens: CST.SourceToken[] = []): number | undefined {
  return tokens.find(({ type }) => /-ind$|anchor|tag/.test(type))?.offset;
}
