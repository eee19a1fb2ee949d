/** The kind of problem that an {@link Issue} reports. */
export type IssueCode =
  "missing" | "invalid" | "unknown" | "syntax" | "secret" | "deprecated" | "source" | "limit";

/** One problem in the configuration. It never holds a secret. */
export interface Issue {
  readonly code: IssueCode;
  /** The setting's dotted path, or `""` when the problem concerns a whole source. */
  readonly path: string;
  /** What is wrong and how to fix it, without the location. */
  readonly message: string;
  /** The source's name: a file's path as given, `"env"`, `"args"`. */
  readonly source?: string;
  /** The setting as that source spells it, such as `APP_DB_POOL`. */
  readonly key?: string;
  /** Counted from 1. */
  readonly line?: number;
  /** Counted from 1. */
  readonly column?: number;
}

/** An issue as a source or format reports it. The store fills in the source's name. */
export type Problem = Omit<Issue, "path"> & { readonly path?: string };
