import { ConfigError, DeclarationError } from "../issues/config-error.js";
import { either, messageOf, sentence } from "../issues/wording.js";
import { sectionOf } from "../load/layer.js";
import { checkSourceOptions } from "../load/options.js";
import type { LoadContext, Sheet, Source, SourceOptions } from "../load/source.js";
import { perStore } from "../sources/per-store.js";
import { CacheFile } from "./cache/file.js";
import { select } from "./cache/select.js";
import { absolute, pathText, whyNowhere, workingFolder } from "./disk/path.js";

/** The options of {@link cached}. Those that are left out are the inner source's. */
export interface CachedOptions extends SourceOptions {
  /** Secrets may be written to the cache. The inner source's own `allowSecrets` does not do that. */
  readonly allowSecrets?: boolean | undefined;
}

/** What passes through from the inner source. Listed, as a source may be an instance with getters. */
const PASSED_ON = [
  ...["name", "optional", "allowSecrets", "coerce", "unknownKeys", "mountAt", "section", "ignore"],
  ...["text", "byName", "input", "file", "channel", "directory", "embedded", "locate", "hint"],
  ...[
    "location",
    "storedAs",
    "save",
    "writable",
    "keyCase",
    "dependent",
    "clientOnly",
    "forgiving",
  ],
] as (keyof Source)[];

/**
 * Keeps a remote source's last good data in a file, to start from when the source is out of reach.
 *
 * @example
 * cached(http("https://example.com/app.json"), "/var/cache/app/config.json")
 */
export function cached(source: Source, path: string | URL, options: CachedOptions = {}): Source {
  if (typeof source?.load !== "function") {
    throw new DeclarationError("cached() takes a source, such as http(url), and then a path.");
  }
  if ((source as { expand?: boolean }).expand) {
    throw new DeclarationError(
      "cached() does not take a source with expand, as it would store what the references stand for.",
    );
  }
  checkSourceOptions(options);
  const { allowSecrets = false, ...overrides } = options;
  const shownPath = pathText(path, "cached");
  const given = [...PASSED_ON.map((key) => [key, source[key]]), ...Object.entries(overrides)]
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [
      key,
      typeof value === "function" ? Object.assign(value.bind(source), value) : value,
    ]);
  const outer = Object.fromEntries(given) as Source;
  const nowhere = whyNowhere(shownPath, workingFolder());
  if (nowhere) return uncached(source, outer, `The cache ${shownPath} is not used. ${nowhere}`);
  const file = new CacheFile(absolute(shownPath, workingFolder()), shownPath, source.name);
  /** The source's data that each store last adopted. */
  const stateOf = perStore((): { live?: readonly Sheet[] } => ({}));

  /** Which data the source reads, as far as it says. */
  const withSection = (location: string | undefined): string | undefined =>
    location === undefined ? undefined : JSON.stringify([location, sectionOf(source)]);

  function startFromCache(
    context: LoadContext,
    outage: unknown,
    location: string | undefined,
  ): unknown {
    const cache = file.read(location);
    if (typeof cache === "string") {
      throw new Error(`${sentence(messageOf(outage))} The cache ${shownPath} ${cache}`, {
        cause: outage,
      });
    }
    const { sheets, withheld, modified } = cache;
    const name = `${outer.name} (cached in ${shownPath})`;
    for (const { data, description } of sheets.slice(0, -1))
      context.underlay(data, { ...description, name });
    context.describe({ ...sheets.at(-1)?.description, name });

    const lacking = withheld.length
      ? ` It has no value for ${either(withheld)}, as it may not hold secrets.`
      : "";
    const reason = sentence(`Could not be loaded: ${messageOf(outage)}`);
    const message = `${reason} Using the copy of ${modified.toISOString()} in ${shownPath}.${lacking}`;
    context.warn({ code: "source", source: outer.name, message });
    return sheets.at(-1)?.data;
  }

  return {
    ...outer,
    async: true,
    async load(context) {
      const state = stateOf(context.scope);
      // A load that fails halfway must leave no layers under those of the cache.
      const underlays: Parameters<LoadContext["underlay"]>[] = [];
      let { location } = source;
      let data: unknown;
      try {
        data = await source.load({
          ...context,
          describe(description) {
            location = description.location ?? location;
            context.describe(description);
          },
          underlay: (...layer) => void underlays.push(layer),
        });
      } catch (error) {
        // A store that has had live data keeps it, and shows the failure in its status.
        if (state.live || !isOutage(error)) throw error;
        return startFromCache(context, error, withSection(location));
      }
      for (const layer of underlays) context.underlay(...layer);
      context.onAdopted(async (sheets) => {
        if (state.live === sheets) return;
        state.live = sheets;
        const rules = { allowSecrets, mayHoldSecrets: !!(source.allowSecrets || source.forgiving) };
        await file.write(withSection(location), () => select(sheets, context.table, rules));
      });
      return data;
    },
    watch(changed, scope) {
      const stop = source.watch?.(changed, scope);
      return async () => {
        await stop?.();
        await file.written();
      };
    },
  };
}

/** A cache that has no place is no reason not to start. */
function uncached(source: Source, outer: Source, message: string): Source {
  return {
    ...outer,
    async: true,
    async load(context) {
      context.warn({ code: "source", message });
      return source.load(context);
    },
    watch: (changed, scope) => source.watch?.(changed, scope) ?? (() => {}),
  };
}

/** Broken data is not an outage, and the cache must not hide it. */
function isOutage(error: unknown): boolean {
  return ![ConfigError, DeclarationError, SyntaxError].some((kind) => error instanceof kind);
}
