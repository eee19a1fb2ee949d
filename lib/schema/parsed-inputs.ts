/**
 * What the app's own parsers were given for the values in one entry, by the field that ran them.
 * A parsed value cannot be turned back into data, so a save writes its input.
 */
export type ParsedInputs = Map<object, unknown>;
