import type { ReadonlySignal } from "@preact/signals-core";
import { own } from "../data/plain.js";
import { DeclarationError } from "../issues/config-error.js";
import { closest, didYouMean } from "../issues/suggest.js";
import type { Definition } from "../schema/definition.js";
import type { Receiver } from "../schema/types.js";
import { Derived } from "./derive.js";
import { explain, originOf } from "./explain.js";
import { onChangeOfPart } from "./part-receivers.js";
import { modifyPart, revertPart, setPart, unsetPart } from "./part-writes.js";
import { OPEN, pathTo, pick, refuseSecret, type Target } from "./steps.js";
import { setText, toText } from "./text.js";
import type { EntryOrigin, Explanation, Recipe } from "./types.js";

/** The entry of one part. It wakes its subscribers when its entry does, if the part has changed. */
class Part extends Derived<unknown> {
  readonly #target: Target;
  /** Its declaration, where that does not depend on a union's tag. */
  readonly #field: Definition | undefined;

  constructor(outer: ReadonlySignal<unknown>, target: Target, field: Definition | undefined) {
    // An effect holds this function, which must hold the part: until then, `at` gives the same one.
    super(target.state, () => pick(outer.value, this.#target.steps.slice(-1)));
    this.#target = target;
    this.#field = field;
  }

  [OPEN](): Target {
    return this.#target;
  }

  override get value(): unknown {
    return super.value;
  }

  override set value(input: unknown) {
    this.set(input);
  }

  get path(): string {
    return pathTo(this.#target);
  }

  get origin(): ReadonlySignal<EntryOrigin> {
    return originOf(this, this.#target);
  }

  override get [Symbol.toStringTag](): string {
    return "Entry";
  }

  at(key: string | number): unknown {
    return partOf(this, this.#target, this.#field, key);
  }

  set(input: unknown): void {
    setPart(this.#target, input, false);
  }

  setSilently(input: unknown): void {
    setPart(this.#target, input, true);
  }

  setText(text: string): void {
    setText(this.#target, text);
  }

  toText(): string {
    this.value;
    return toText(this.#target);
  }

  modify(recipe: Recipe<unknown>): void {
    modifyPart(this.#target, recipe, false);
  }

  modifySilently(recipe: Recipe<unknown>): void {
    modifyPart(this.#target, recipe, true);
  }

  onChange(receiver: Receiver): () => void {
    return onChangeOfPart(this.#target, receiver);
  }

  revert(): void {
    revertPart(this.#target);
  }

  unset(): void {
    unsetPart(this.#target);
  }

  explain(): Explanation {
    return explain(this.#target);
  }

  [/* @__PURE__ */ Symbol.for("nodejs.util.inspect.custom")](): object {
    return { path: this.path, value: this.peek() };
  }
}

type Known = Map<string, { deref(): Part | undefined }>;

/** The parts of each entry or part, for as long as somebody holds them. */
const parts = /* @__PURE__ */ new WeakMap<object, Known>();
let collected: FinalizationRegistry<[Known, string]> | undefined;

/** The one entry for the part at a key of an entry or part, whose declaration is `field`. */
export function partOf(
  outer: ReadonlySignal<unknown>,
  target: Target,
  field: Definition | undefined,
  key: string | number,
): unknown {
  const step = stepFor(pathTo(target), field, key);
  const known: Known = parts.get(outer) ?? new Map();
  let part = known.get(`${step}`)?.deref();
  if (!part) {
    const inner = { ...target, steps: [...target.steps, step] };
    part = new Part(outer, inner, field && fieldOfPart(field, step));
    parts.set(outer, known);
    remember(known, `${step}`, part);
  }
  return part;
}

/** Some engines lack either class. With no `WeakRef`, a part lasts as long as its entry. */
function remember(known: Known, key: string, part: Part): void {
  known.set(key, typeof WeakRef === "function" ? new WeakRef(part) : { deref: () => part });
  if (typeof FinalizationRegistry !== "function") return;
  collected ??= new FinalizationRegistry(forget);
  collected.register(part, [known, key]);
}

function forget([known, key]: [Known, string]): void {
  if (!known.get(key)?.deref()) known.delete(key);
}

/** A key as a step: a number for a list's item, and otherwise text. Throws if it can name no part. */
function stepFor(path: string, field: Definition | undefined, key: unknown): string | number {
  const { secret, shape, members, alternatives } = field?.kind ?? {};
  if (secret) refuseSecret(path);
  const isIndex = Number.isSafeInteger(key) && (key as number) >= 0;
  if (shape === "list" ? !isIndex : typeof key !== "string" && !isIndex) {
    const wanted =
      shape === "list" ? "a list, so at takes an index from 0" : "read by a key or index";
    throw new DeclarationError(`${path} is ${wanted}.`);
  }
  if (members && !alternatives && !own(members, `${key}`)) {
    const advice = didYouMean(closest(`${key}`, Object.keys(members)));
    throw new DeclarationError(`${path} has no field ${key}.${advice}`);
  }
  return shape === "map" ? `${key}` : (key as string | number);
}

function fieldOfPart({ kind }: Definition, step: string | number): Definition | undefined {
  const { inner, item, members, variants, alternatives, unparse } = kind;
  if (unparse || alternatives) return;
  if (inner) return fieldOfPart(inner, step);
  const member = own(members, step) as Definition | undefined;
  // Variants may give one name different fields.
  const rivals = variants?.filter((variant) => own(variant.kind.members, step)) ?? [];
  return item ?? (rivals.length > 1 ? undefined : member);
}
