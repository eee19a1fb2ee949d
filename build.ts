import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { type BuildOptions, build, type OutputOptions, type Plugin } from "rolldown";
import { type ESTree, parseSync, Visitor } from "rolldown/utils";

// Four builds: dist/*.js for Node's import, dist/*.cjs for require, dist/split for bundlers, and
// dist/page for production pages.
// Node pays for each module that it loads, so its two builds keep most code in one file.

const PARSERS = "lib/formats/parsers";
const SIGNALS = "@preact/signals-core";
const FOLDERS = ["formats", "node", "browser", "react", "vue", "etcd", "tools"];
const CORE = /lib[\\/](issues|data|schema|load|save|store|sources)[\\/](?!fields[\\/]index)/;
const FLAT = /lib[\\/](?!(browser|react|vue|etcd|tools)[\\/])/;

const entries = {
  index: "lib/index.ts",
  t: "lib/schema/fields/index.ts",
  ...Object.fromEntries(FOLDERS.map((name) => [name, `lib/${name}/index.ts`])),
};

/** Leaves an import out of the bundle, under the path that `to` gives for it. */
const redirect = (to: (id: string) => string | false): Plugin => ({
  name: "redirect",
  resolveId(id) {
    const path = to(id);
    return path ? { id: path, external: true } : null;
  },
});

/** The parsers' loaders stay CommonJS, the only form that is lazy, synchronous and bundles. */
const loaders = (folder: string) =>
  redirect((id) => id.endsWith(".cjs") && `${folder}/${basename(id)}`);

const bundle = (
  input: Record<string, string>,
  plugins: Plugin[],
  shared: RegExp,
  output: OutputOptions,
): BuildOptions => ({
  input,
  plugins: [...plugins, redirect((id) => !/^(\.|\/|[A-Z]:|lib\/)/.test(id) && id)],
  platform: "neutral",
  makeAbsoluteExternalsRelative: false,
  preserveEntrySignatures: "strict",
  output: {
    dir: "dist",
    chunkFileNames: "shared-[name].js",
    minifyInternalExports: false,
    codeSplitting: { groups: [{ name: "core", test: shared }] },
    ...output,
  },
});

/** Bundling would turn the namespace `t` into an object, from which nothing can be dropped. */
const fieldsApart = redirect((id) => id === "./schema/fields/index.js" && "./t.js");

/** The functions and classes of a module whose doc comments end with the tag `@notInPages`. */
function taggedIn(path: string): string[] {
  const tagged = /(?<=@notInPages\s+\*\/\s+(export )?(function|class) )\w+/g;
  return readFileSync(path, "utf8").match(tagged) ?? [];
}

/** Puts `""` in place of each call of a tagged function, and of a tagged class's arguments. */
const withoutTagged: Plugin = {
  name: "without-tagged",
  transform(code, id) {
    if (!id.endsWith(".ts")) return null;
    const { program, module } = parseSync(id, code);
    const imported = module.staticImports.flatMap(({ moduleRequest: { value: from }, entries }) => {
      if (!/^\..*\.js$/.test(from)) return [];
      const theirs = taggedIn(resolve(dirname(id), from.replace(/js$/, "ts")));
      return entries.filter(({ importName }) => theirs.includes(importName.name ?? ""));
    });
    const tagged = [...taggedIn(id), ...imported.map(({ localName }) => localName.value)];
    let [kept, position] = ["", 0];
    const blank = ({ type, callee, start, end }: ESTree.CallExpression | ESTree.NewExpression) => {
      if (start < position || callee.type !== "Identifier" || !tagged.includes(callee.name)) return;
      kept += `${code.slice(position, type === "NewExpression" ? callee.end : start)}("")`;
      position = end;
    };
    new Visitor({ CallExpression: blank, NewExpression: blank }).visit(program);
    return kept + code.slice(position);
  },
};

rmSync("dist", { recursive: true, force: true });

await build([
  bundle({ ...entries, bin: "lib/tools/bin.ts" }, [loaders("./parsers")], FLAT, {
    comments: false,
  }),
  bundle(
    entries,
    [loaders("./parsers"), redirect((id) => id === SIGNALS && "./parsers/signals-core.cjs")],
    FLAT,
    {
      format: "cjs",
      strict: true,
      entryFileNames: "[name].cjs",
      chunkFileNames: "shared-[name].cjs",
      comments: false,
    },
  ),
  bundle(entries, [loaders("../parsers"), fieldsApart], CORE, { dir: "dist/split" }),
  bundle(entries, [withoutTagged, loaders("../parsers"), fieldsApart], CORE, { dir: "dist/page" }),
  // The Node build of yaml calls require("process"), which fails once it is in an ESM bundle.
  {
    input: "node_modules/yaml/browser/index.js",
    output: {
      file: "dist/parsers/yaml-portable.cjs",
      format: "cjs",
      exports: "named",
      banner: `/*! The yaml package.\n\n${readFileSync("node_modules/yaml/LICENSE", "utf8")}*/`,
    },
  },
]);

for (const name of readdirSync(PARSERS).filter((file) => file.endsWith(".cjs"))) {
  const loader = readFileSync(`${PARSERS}/${name}`, "utf8");
  writeFileSync(`dist/parsers/${name}`, loader.replace('("yaml")', '("./yaml-portable.cjs")'));
}

// One set of declarations serves both module systems, so a table has one type in a mixed program.
mkdirSync("dist/types");
writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
for (const [name, source] of Object.entries(entries)) {
  const types = source.replace(/^lib(.*)ts$/, "./types$1js");
  writeFileSync(`dist/${name}.d.ts`, `export * from "${types}";\n`);
}
