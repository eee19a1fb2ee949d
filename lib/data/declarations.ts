/**
 * What a path of keys leads to. A `"table"` is declared by that very name or key, and `"foreign"`
 * keys are not read, so nothing is wrong with them.
 */
export type Declared = "table" | "list" | "boolean" | "value" | "foreign";

/** Looks up a path of keys. One that leads to no setting gives nothing. */
export type DeclaredAt = (path: readonly string[]) => Declared | undefined;

/** What the app's table says of a document's keys, for a format whose text has several readings. */
export interface Declarations {
  isList?(path: readonly string[]): boolean;
  readonly declaredAt?: DeclaredAt;
}
