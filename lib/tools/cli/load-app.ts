import { existsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { own } from "../../data/plain.js";
import { Definition } from "../../schema/definition.js";
import { Failure } from "./report.js";
import { runCli } from "./run.js";
import type { App } from "./survey.js";

const EXTENSIONS = ["ts", "mts", "cts", "js", "mjs", "cjs"];

/** How Node says that it cannot load TypeScript, or not this TypeScript, by itself. */
const BEYOND_NODE = /^ERR_(UNKNOWN_FILE_EXTENSION|MODULE_NOT_FOUND|UNSUPPORTED_)/;

/** An app's module, with the `runCli` of the copy of setpoint that it was declared with. */
export async function loadApp(given: string | undefined): Promise<[App, typeof runCli]> {
  const name = given ?? findDefault();
  const path = resolve(name);
  if (!existsSync(path)) throw new Failure(`There is no module ${name}.`);
  if (statSync(path).isDirectory()) throw new Failure("--app takes a module, not a folder.");

  const exported = own(await importApp(path), "default");
  // TypeScript that was compiled to CommonJS has its default export one level further in.
  const app = (own(exported, "table") ? exported : own(exported, "default")) as App | undefined;
  if (!own(own(app, "table"), "kind")) {
    throw new Failure(`${name} must have { table, sources } as its default export.`);
  }
  if (app?.table instanceof Definition) return [app, runCli];

  // One copy of setpoint does not know the tables and errors of another.
  const copy = resolveFrom(path, "setpoint");
  const tools = resolveFrom(path, "setpoint/tools");
  if (copy && tools) {
    const { t } = await import(copy);
    if (app?.table instanceof t.string().constructor)
      return [app as App, (await import(tools)).runCli];
  }
  throw new Failure(
    `${name} has a copy of setpoint of its own, perhaps bundled in. Leave setpoint out of the bundle, or call runCli from the app.`,
    1,
  );
}

function findDefault(): string {
  const found = EXTENSIONS.map((extension) => `setpoint.config.${extension}`).find(existsSync);
  if (found) return found;
  throw new Failure(
    "There is no setpoint.config.ts or .js in this folder. Name the module that exports { table, sources } with --app.",
  );
}

/** The URL of a package's module, as a file would find it. */
function resolveFrom(file: string, specifier: string): string | undefined {
  try {
    return pathToFileURL(createRequire(file).resolve(specifier)).href;
  } catch {
    return undefined;
  }
}

async function importApp(path: string): Promise<unknown> {
  try {
    return await import(pathToFileURL(path).href);
  } catch (error) {
    const beyond = error instanceof SyntaxError || BEYOND_NODE.test(`${own(error, "code")}`);
    if (!beyond || !/\.[cm]?tsx?$/.test(path)) throw error;
    const jiti = resolveFrom(path, "jiti") ?? resolveFrom(import.meta.url, "jiti");
    if (!jiti) {
      throw new Failure(
        `Node cannot load this TypeScript module by itself (${(error as Error).message.split("\n")[0]}). Install jiti, or give --app the compiled JavaScript.`,
        1,
      );
    }
    const { createJiti } = (await import(jiti)).default as typeof import("jiti");
    return createJiti(path, { interopDefault: false }).import(path);
  }
}
