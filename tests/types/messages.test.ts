import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { checkout, linkedProject, run, tool, tsconfig, writeFiles } from "../support/project.js";

const APP = `import { createStore, env, t, table } from "setpoint";
  export const App = table({
    port: t.port({ default: 80 }),
    db: table({ pool: t.integer(), timeout: t.duration(), password: t.secret(t.string()) }),
  });
  export const config = createStore(App);`;

const MISSPELT = {
  get: 'get("db.pol")',
  entry: 'entry("db.pol")',
  explain: 'explain("db.pol")',
  set: 'set("db.pol", 1)',
  setSilently: 'setSilently("db.pol", 1)',
  revert: 'revert("db.pol")',
  unset: 'unset("db.pol")',
};

const folder = linkedProject();
afterAll(() => rmSync(folder, { recursive: true }));
let errors;
const errorsIn = (name) => errors.filter((error) => error.startsWith(`${name}.ts(`)).join("");

function compile(project, files) {
  const options = { declaration: true, noEmit: false, outDir: "out", types: [] };
  writeFiles(join(folder, project), { ...files, "tsconfig.json": tsconfig(options) });
  return run(tool("tsc"), [], join(folder, project));
}

beforeAll(() => {
  // Through a link, the compiler could name the package's inner files, which an app's cannot.
  const installed = join(folder, "node_modules/setpoint");
  rmSync(installed);
  for (const name of ["package.json", "dist"]) {
    cpSync(join(checkout, name), join(installed, name), { recursive: true });
  }
  const calls = Object.entries(MISSPELT).map(([name, call]) => [
    `${name}.ts`,
    `${APP} config.${call};`,
  ]);
  errors = compile("wrong", {
    ...Object.fromEntries(calls),
    "literal.ts": `${APP} table({ db: { host: t.string() } });`,
    "variable.ts": `${APP} const db = { host: t.string() }; table({ db });`,
    "deep.ts": `${APP} table({ a: table({ db: { host: t.string() } }) });`,
  }).output.split(/^(?=\S)/m);
});

it.each(Object.keys(MISSPELT))("lists the paths when %s is given a misspelt one", (name) => {
  const error = errorsIn(name);
  for (const path of ["port", "db.pool", "db.timeout"]) expect(error).toContain(`"${path}"`);
  expect(error).not.toContain("<");
  expect(error.length).toBeLessThan(200);
});

it.each(["literal", "variable", "deep"])("asks for table() around a nested object: %s", (name) => {
  expect(errorsIn(name)).toContain("table({ ... }) around a nested object");
});

it("declares every member of a store and of an entry that a module exports", () => {
  const result = compile("right", {
    "store.ts": `${APP}
      export const { value, entries, status, saveStatus, entry, get, explain, toJSON, set, modify,
        revert, unset, setSilently, modifySilently, silently, notify, stub, onChange, derive,
        reload, save, close } = config;
      export const json = config.toJSON();
      export const db = json.db;
      export const { with: configure } = App;
      export const { vars } = {} as Parameters<typeof env>[0];`,
    "entry.ts": `${APP}
      export const { set, modify, onChange, explain, peek } = config.entry("db");`,
    "generic.ts": `import type { Store, Table } from "setpoint";
      export const parts = <T extends Table>({ get, toJSON }: Store<T>) => ({ get, toJSON });`,
  });
  expect(result).toMatchObject({ output: "", status: 0 });
});
