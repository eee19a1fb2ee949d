import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { build, type Plugin } from "rolldown";

// Node pays for each module that it loads, so the package ships as a few files, not as many.

const PARSERS = "lib/formats/parsers";

const entryPoints = readdirSync("lib").filter((folder) => existsSync(`lib/${folder}/index.ts`));

/** Bundling would turn the namespace `t` into an object, from which nothing can be dropped. */
const keepNamespace: Plugin = {
  name: "keep-namespace",
  resolveId: (id) => (id === "./schema/fields/index.js" ? { id: "./t.js", external: true } : null),
};

/** The parsers' loaders stay CommonJS, the only form that is lazy, synchronous and bundles. */
const copyLoaders: Plugin = {
  name: "copy-loaders",
  resolveId: (id) =>
    id.endsWith(".cjs") ? { id: `./parsers/${basename(id)}`, external: true } : null,
  generateBundle() {
    for (const name of readdirSync(PARSERS).filter((file) => file.endsWith(".cjs"))) {
      const loader = readFileSync(`${PARSERS}/${name}`, "utf8");
      const source = loader.replace('require("yaml")', 'require("./yaml-portable.cjs")');
      this.emitFile({ type: "asset", fileName: `parsers/${name}`, source });
    }
  },
};

rmSync("dist", { recursive: true, force: true });

await build([
  {
    input: {
      index: "lib/index.ts",
      t: "lib/schema/fields/index.ts",
      ...Object.fromEntries(entryPoints.map((name) => [name, `lib/${name}/index.ts`])),
      ...(existsSync("lib/tools/bin.ts") && { bin: "lib/tools/bin.ts" }),
    },
    platform: "neutral",
    external: (id) => !/^(\.|\/|[A-Z]:|lib\/)/.test(id),
    plugins: [keepNamespace, copyLoaders],
    preserveEntrySignatures: "strict",
    output: {
      dir: "dist",
      chunkFileNames: "shared-[name].js",
      minifyInternalExports: false,
      codeSplitting: {
        groups: [
          {
            name: "core",
            test: /lib[\\/](issues|data|schema|load|save|store|sources)[\\/](?!fields[\\/]index)/,
          },
        ],
      },
    },
  },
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
