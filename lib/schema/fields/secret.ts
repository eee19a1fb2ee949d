import { Meter } from "../../data/meter.js";
import { DeclarationError } from "../../issues/config-error.js";
import { replaceEvery } from "../../issues/long-text.js";
import { HIDDEN, messageOf } from "../../issues/wording.js";
import { type Definition, definitionOf, type Kind, REPORTED } from "../definition.js";
import {
  type Conceal,
  type Merged,
  pathOf,
  type RawValue,
  rawValuesIn,
  reread,
} from "../raw-value.js";
import { revealed, Secret, secretLike, secretSources } from "../secret.js";
import type { Field, FieldOptions, Given, Infer, Input, Typed } from "../types.js";
import { reuse, write } from "../values.js";
import { defineWrapper, likeInner } from "./wrapper.js";

/** A message that shares this many characters in a row with a secret is taken to quote it. */
const TELLING_RUN = 4;

/** The text of each scalar in a value that is part of a secret. */
function secretTexts(value: unknown, inSecret: boolean, seen = new Set<unknown>()): string[] {
  if (value instanceof Secret) return secretTexts(value.reveal(), true, seen);
  if (value == null || seen.has(value)) return [];
  if (typeof value !== "object") return inSecret ? [String(value)] : [];
  seen.add(value);
  const printed = inSecret && value instanceof URL ? [value.href] : [];
  return [...printed, ...Object.values(value).flatMap((item) => secretTexts(item, inSecret, seen))];
}

/** Masks every run that a message shares with a secret, so that a quoted part is caught too. */
function mask(message: string, secrets: readonly string[]): string {
  const meter = new Meter();
  const runs = new Set<string>();
  const lengths = new Set<number>();
  const forms = secrets.flatMap((text) => (text ? [text, JSON.stringify(text).slice(1, -1)] : []));
  for (const secret of new Set(forms.map(folded))) {
    const length = Math.min(TELLING_RUN, secret.length);
    lengths.add(length);
    for (let end = length; end <= secret.length; end++) {
      const run = secret.slice(end - length, end);
      if (!runs.has(run)) meter.step();
      runs.add(run);
    }
  }
  const lower = folded(message);
  let masked = "";
  let shownFrom = 0;
  for (let start = 0; start < message.length; start++) {
    for (const length of lengths) {
      const end = start + length;
      if (end > message.length || !runs.has(lower.slice(start, end))) continue;
      // A secret shorter than a run counts only as a word of its own, or "a" would mask half a sentence.
      if (length < TELLING_RUN && /\w/.test((message[start - 1] ?? "") + (message[end] ?? "")))
        continue;
      if (start > shownFrom || !masked) {
        meter.step();
        masked += message.slice(shownFrom, start) + HIDDEN;
      }
      shownFrom = Math.max(shownFrom, end);
    }
  }
  return masked + message.slice(shownFrom);
}

/** Text in lower case, with each letter in its place and the same whatever stands beside it. */
function folded(text: string): string {
  return replaceEvery(replaceEvery(text, /İ/g, "i").toLowerCase(), /ς/g, "σ");
}

const concealSecrets: Conceal = (message, value) => mask(message, secretTexts(value, false));
const concealAll: Conceal = (message, value) => mask(message, secretTexts(value, true));

function inside(at: RawValue): RawValue {
  return reread(at, revealed(at.raw), { conceal: concealAll });
}

function secretKind(inner: Definition): Kind {
  return {
    ...likeInner(inner),
    secret: true,
    seals: true,
    conceal: concealSecrets,

    read(at, checker, lower) {
      if (at.readOptions.allowSecrets || at.raw === null) {
        return checker.read(inner, inside(at), lower?.data as Merged | undefined) ?? REPORTED;
      }
      const advice = at.readOptions.reference
        ? "Make it one reference to a variable, with no fallback, or give the source allowSecrets: true."
        : "Remove it, or give the source allowSecrets: true.";
      checker.report(
        "secret",
        at,
        `${pathOf(at)} is a secret, which this source may not hold. ${advice}`,
      );
      return REPORTED;
    },

    finish(part: Merged | undefined, at, checker) {
      const value = checker.finish(inner, part, inside(at));
      if (value === undefined) return;
      if (at.raw instanceof Secret) return secretLike(at.raw, value);
      const secret = new Secret(value);
      secretSources.set(
        secret,
        rawValuesIn(part).flatMap(({ readOptions }) => readOptions.owner ?? []),
      );
      return secret;
    },

    write: (value: Secret<unknown>, style, existing) =>
      style.reveal ? write(inner, value.reveal(), style, existing) : undefined,

    reuse(previous: Secret<unknown>, next: Secret<unknown>) {
      const value = reuse(inner, previous.reveal(), next.reveal());
      return Object.is(value, previous.reveal()) ? previous : secretLike(next, value);
    },

    schema: (of) => ({ ...of(inner), writeOnly: true }),
  };
}

/** A table checks the defaults that it is given, and does not know that they are a secret. */
function configureInSecret(field: Definition, options: FieldOptions): Definition {
  try {
    return field.with(options);
  } catch (error) {
    throw new DeclarationError(concealAll(messageOf(error), options.default));
  }
}

/** A secret that is not set is `undefined`, not a `Secret` of nothing. */
type SecretOf<Value> = Secret<Exclude<Value, undefined>> | Extract<Value, undefined>;
type SecretInput<Inner extends Typed> = Input<Inner> | SecretOf<Infer<Inner>>;

/**
 * A value that no message, log or generated document shows. It may wrap a whole table. Only a
 * source with `allowSecrets: true` may set it.
 */
export function secret<Inner extends Typed, Keys extends keyof FieldOptions = never>(
  field: Inner,
  options?: Given<FieldOptions<SecretOf<Infer<Inner>>, SecretInput<Inner>>, Keys>,
): Field<
  SecretOf<Infer<Inner>>,
  SecretInput<Inner>,
  "default" extends Keys ? true : Inner["~types"]["optional"]
> {
  const wrapped = definitionOf(field, "The argument of t.secret");
  return defineWrapper(wrapped, options as FieldOptions, secretKind, configureInSecret);
}
