import { type Data, deepCopy, isRecord } from "../data/plain.js";
import { ConfigError } from "../issues/config-error.js";
import { isPromise } from "../issues/realms.js";
import { advise, messageOf, sentence, WITHHELD } from "../issues/wording.js";
import type { Setting } from "../schema/setting.js";

/** Turns a source's raw data of one version into the next. It may change its argument. */
export type Migration = {
  // Declared as a method so that an app can name the old shape as its parameter's type.
  migrate(data: Record<string, unknown>): object;
}["migrate"];

/** Data brought up to date, with the version that it was stored in. */
export interface Migrated {
  readonly data: unknown;
  readonly storedVersion: number;
  /** Whether any migration ran. */
  readonly outdated: boolean;
}

/**
 * Runs the migrations that stored data has not had, and sets its `$version`. Empty data needs
 * none. Throws for data that is newer than the migrations.
 */
export function migrate(
  stored: unknown,
  migrations: readonly Migration[] | undefined,
  table: Setting,
): Migrated {
  const latest = migrations?.length ?? 0;
  const current = { data: stored, storedVersion: latest, outdated: false };
  if (!isRecord(stored) || (!latest && stored.$version === undefined)) return current;
  if (!Object.keys(stored).length) return current;

  const fail = (message: string): never => {
    throw new ConfigError([{ code: "source", key: "$version", message }]);
  };
  const { $version = 0 } = stored;
  if (typeof $version === "object" || !/^\d+$/.test(String($version)))
    fail("$version must be a whole number.");
  const storedVersion = Number($version);
  if (storedVersion === latest) return current;
  if (storedVersion > latest) {
    fail(
      `The data is of version ${storedVersion}, but this program knows only up to ${latest}.${advise(" Use a newer release of it.")}`,
    );
  }

  let data: unknown = deepCopy(withoutVersion(stored));
  migrations?.slice(storedVersion).forEach((migration, index) => {
    const step = `The migration from version ${storedVersion + index}`;
    try {
      data = migration(data as Data);
    } catch (error) {
      fail(
        sentence(`${step} failed${table.field.kind.conceal ? WITHHELD : `: ${messageOf(error)}`}`),
      );
    }
    if (isPromise(data)) {
      data.catch(() => {});
      fail(`${step} must not be async.`);
    }
    if (!isRecord(data)) fail(`${step} must return the data, as a plain object.`);
  });
  return {
    data: { $version: latest, ...withoutVersion(data as Data) },
    storedVersion,
    outdated: true,
  };
}

/** Stored data less its `$version`, which is no setting. */
export function withoutVersion({ $version: _, ...settings }: Data): Data {
  return settings;
}
