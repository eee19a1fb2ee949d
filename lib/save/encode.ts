import { ConfigError } from "../issues/config-error.js";
import { advise } from "../issues/wording.js";
import type { Traced } from "../load/trace.js";
import { ABSENT, isParsed, partsOf, unparsed } from "../schema/parts.js";
import { secretSources } from "../schema/secret.js";
import { same, write } from "../schema/values.js";
import type { Change } from "./change.js";
import { encodeItems } from "./encode-items.js";
import { encodeKeys } from "./encode-keys.js";
import type { Encoded } from "./expected.js";
import { checkCopy, checkNotMoved, isHigher, isOwn, type Position, refuse } from "./position.js";
import { spelt } from "./spelling.js";

// Makes a change in the raw data that the writable source holds now.

/**
 * The data to store at one place. With no change, it is what is stored, or else a copy of the
 * value.
 */
export function encode(given: Position, change: Change | undefined): Encoded {
  const { encoding, field, raw, stored } = given;
  if (field.options.file === false) {
    encoding.withholds ||= !!change;
    return { data: raw, expected: undefined };
  }
  if (!change)
    return needsCopy(given) ? copy(given, stored as Traced) : { data: raw, expected: stored };
  if (change.unset) return { data: undefined, expected: given.lower };
  if (change.leftOut) return encodeDefault(given, change.value);

  const at = withOriginals(given, change);
  const value = change.value === ABSENT ? undefined : change.value;
  checkSecretAllowed(at, value);
  const parts = change.parts && partsOf(field, value);
  if (parts) return (parts.form === "list" ? encodeItems : encodeKeys)(at, parts, change, encode);

  const expected = { field, value };
  const isStored = stored?.givers.length === 1 && isOwn(encoding, stored.givers[0]);
  if (isStored && raw !== undefined && !encoding.rewrites && same(field, stored.value, value)) {
    return { data: raw, expected };
  }
  // Undoing a shadowed save does not ask for a copy of the higher source's value.
  const giver = at.shown?.givers.at(-1);
  if (
    encoding.wasShadowed &&
    !change.chosen &&
    giver &&
    isHigher(encoding, giver) &&
    same(field, at.shown?.value, value)
  ) {
    return encode(given, undefined);
  }
  if (change.input) {
    const inner = encode(asInput(at, change.input.field), change.input.change);
    return { data: inner.data, expected: { ...expected, input: inner.expected } };
  }
  if (value !== undefined) checkNotMoved(at, value);
  return { data: dataFor(at, value, change.text), expected };
}

function needsCopy({ encoding, stored, whole }: Position): boolean {
  if (!stored?.given) return false;
  const isOurs = stored.givers.some(
    ({ readOptions }) => readOptions.owner === encoding.target.source,
  );
  return !!whole || (encoding.rewrites && isOurs);
}

/** Writes what the layers up to the writable one give. */
function copy(at: Position, stored: Traced): Encoded {
  const { input, structure } = stored;
  if (isParsed(at.field) && input) {
    return { data: copy(asInput(at, input.field), input).data, expected: stored };
  }
  if (structure) {
    const encodeParts = structure.form === "list" ? encodeItems : encodeKeys;
    return encodeParts(at, structure, undefined, encode);
  }
  checkCopy(at, stored);
  checkSecretAllowed(at, stored.value);
  return { data: dataFor(at, stored.value), expected: stored };
}

/** A default is not written: the key is taken out, so that the default shows. */
function encodeDefault(at: Position, value: unknown): Encoded {
  const { field, lower } = at;
  const giver = lower?.givers.at(-1);
  const showsThrough = giver && !same(field, lower?.value, value);
  if (showsThrough && value !== undefined) {
    const source = giver.readOptions.source;
    refuse(
      at,
      `${at.path} was left to its default, but ${source} sets it${advise(". Give it a value")}`,
    );
  }
  return { data: showsThrough ? null : undefined, expected: { field, value } };
}

function dataFor(at: Position, value: unknown, written?: string): unknown {
  const { field, lower, encoding } = at;
  if (value === undefined && field.kind.optional && lower?.value !== undefined) return null;
  if (value !== undefined && isParsed(field) && !unparsed(field, value, [])) {
    const message = `${at.path}: give t.custom a format function, so that it can be saved.`;
    throw new ConfigError([{ code: "invalid", path: encoding.entry, message }]);
  }
  return spelt(at, value, write(field, value, encoding.style, at.raw ?? at.neighbour), written);
}

/** The same position, for what its value is parsed from. */
function asInput(at: Position, field: Position["field"]): Position {
  const [shown, stored, lower] = [at.shown?.input, at.stored?.input, at.lower?.input];
  const originals = at.originals.flatMap(({ input }) => input ?? []);
  return { ...at, sibling: at.sibling?.input, field, shown, stored, lower, originals };
}

/** Adds the parts that the program's value is a copy of. A secret says itself where it is from. */
function withOriginals(at: Position, { copyOf }: Change): Position {
  if (!copyOf) return at;
  const { encoding, originals, path } = at;
  const other = secretSources.get(copyOf)?.find((source) => source !== encoding.target.source);
  if (other) {
    const advice = advise(". To store it here on purpose, write what its reveal() gives");
    refuse(at, `that would copy a secret of ${other.name} to ${path}${advice}`);
  }
  return { ...at, originals: [...originals, ...encoding.originalsOf(copyOf)] };
}

function checkSecretAllowed({ secret, field, path, encoding }: Position, value: unknown): void {
  if (!secret || value === undefined || encoding.target.readOptions.allowSecrets) return;
  // A t.oneOf may have plain values beside its secret. A secret around it has been checked already.
  if (field.kind.secret && isPlainAlternative(field, value)) return;
  const message = `${path} is a secret, which this source may not hold.${advise(" Give the source allowSecrets: true to save it there.")}`;
  throw new ConfigError([{ code: "secret", path, message }]);
}

function isPlainAlternative({ kind }: Position["field"], value: unknown): boolean {
  if (kind.inner) return !kind.seals && !kind.unparse && isPlainAlternative(kind.inner, value);
  const chosen = kind.alternativeOf?.(value as never);
  return !!chosen && (!chosen.kind.secret || isPlainAlternative(chosen, value));
}
