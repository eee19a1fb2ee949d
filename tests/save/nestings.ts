import { Secret, t, table } from "setpoint";

const same = (value) => value;

/** Edits a value where it stands in a draft. */
const inPlace = (find) => (config, edit) => config.modify((draft) => void edit(find(draft.box)));

/** Edits a copy of a table that drafts do not reach into, down to its lists, and sets that. */
const byCopy = (unwrap, wrap) => (config, edit) => {
  const copy = Object.fromEntries(
    Object.entries(unwrap(config.value.box)).map(([key, part]) => [
      key,
      Array.isArray(part) ? [...part] : part,
    ]),
  );
  edit(copy);
  config.set("box", wrap(copy));
};

const reveal = (secret) => secret.reveal();

/**
 * The ways to put some fields inside one entry, named box. `field(fields)` declares it,
 * `data(inner)` is its stored form, `variable` starts the names of the fields' variables,
 * `read(value)` finds the fields in its value, and `edit(config, change)` changes them.
 */
export const NESTINGS = [
  {
    name: "a map",
    field: (fields) => t.map(table(fields)),
    data: (inner) => ({ eu: inner }),
    variable: "APP_BOX__eu",
    read: (box) => box.eu,
  },
  {
    name: "a union",
    field: (fields) => t.union("kind", { one: table(fields), none: table({}) }),
    data: (inner) => ({ kind: "one", ...inner }),
  },
  { name: "an optional table", field: (fields) => t.optional(table(fields)) },
  {
    name: "a map in a union in an optional table",
    field: (fields) =>
      t.optional(table({ mode: t.union("kind", { one: table({ zones: t.map(table(fields)) }) }) })),
    data: (inner) => ({ mode: { kind: "one", zones: { eu: inner } } }),
    variable: "APP_BOX__MODE__ZONES__eu",
    read: (box) => box.mode.zones.eu,
  },
  {
    name: "a secret table",
    field: (fields) => t.secret(table(fields)),
    read: reveal,
    edit: byCopy(reveal, (inner) => new Secret(inner)),
  },
  {
    name: "a custom type made from a table",
    field: (fields) =>
      t.custom({
        from: table(fields),
        parse: (inner) => new Box(inner),
        format: (box) => box.inner,
      }),
    read: (box) => box.inner,
    edit: byCopy(
      (box) => box.inner,
      (inner) => new Box(inner),
    ),
  },
].map(({ read = same, ...nesting }) => ({
  data: same,
  variable: "APP_BOX",
  read,
  edit: inPlace(read),
  ...nesting,
}));

class Box {
  constructor(readonly inner) {}
}
