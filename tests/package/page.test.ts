import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, it } from "vitest";
import { checkout, tool, writeFiles } from "../support/project.js";
import { install, pack, scratch, succeed } from "./install.js";

/** The most bytes that the typical page may have, gzipped. docs/performance.md states it. */
const CEILING = 53_200;

const app = scratch();
const page = readFileSync(join(checkout, "bench/size/page.js"), "utf8");
const mistakes = readFileSync(new URL("mistakes.js", import.meta.url), "utf8");

beforeAll(() => {
  install(app, pack(app));
  const rollupOptions = { input: "page.js", output: { entryFileNames: "page.js" } };
  writeFiles(app, {
    "vite.config.js": `export default ${JSON.stringify({ build: { rollupOptions } })};`,
  });
});

/** Vite runs in a process of its own, as it takes the export conditions from NODE_ENV. */
function vite(source, NODE_ENV = "production") {
  writeFiles(app, { "page.js": source });
  succeed(tool("vite"), ["build", "--mode", NODE_ENV], app, { NODE_ENV });
  return readFileSync(join(app, "dist/page.js"), "utf8");
}

function esbuild(contents, options = {}) {
  const stdin = { contents, resolveDir: app };
  return buildSync({ stdin, bundle: true, minify: true, format: "esm", write: false, ...options })
    .outputFiles[0].text;
}

const size = (code) => gzipSync(code).length;

describe("a page", () => {
  let typical;
  beforeAll(() => {
    typical = vite(page);
  });

  it("stays under its ceiling, without the fields that it does not use", () => {
    expect(size(typical)).toBeLessThanOrEqual(CEILING);
    expect(typical).toContain("true or false");
    expect(typical).not.toMatch(/a duration|["'`]node:|TOML/);
  });

  it("leaves out the checks of a table's shape", () => {
    expect(vite(page, "development")).toContain("table() takes an object of fields");
    expect(typical).not.toContain("table() takes an object of fields");
  });

  it("is one file, so that it can be built as a script or a worker", () => {
    expect(typical).not.toMatch(/\bimport\s*\(/);
  });

  it("is at most a tenth larger from esbuild, with setpoint/t", () => {
    const apart = `import * as t from "setpoint/t";\n${page.replace(" t, ", " ")}`;
    expect(size(esbuild(apart))).toBeLessThanOrEqual(size(typical) * 1.1);
  });

  it("holds fork only if it imports it", () => {
    const withFork = vite(`${page}\nimport { fork } from "setpoint"; console.log(fork);`);
    // One text from each of the function, its store and its state: minifying keeps these.
    for (const text of ["fork takes a store", "A fork has nowhere to save", ".inherited("]) {
      expect(withFork).toContain(text);
      expect(typical).not.toContain(text);
    }
  });

  it("holds only the format that it uses", () => {
    const code = vite('import { toml } from "setpoint/formats"; console.log(toml.parse("a = 1"));');
    expect(code).toContain("Invalid TOML document");
    expect(code).not.toMatch(/JSON5: invalid|YAMLParseError/);
  });
});

describe("the issues that a program gets", () => {
  function issuesFrom(code, ...flags) {
    writeFiles(app, { "run.js": code });
    const env = { NODE_ENV: "production" };
    return JSON.parse(succeed(process.execPath, [...flags, "run.js"], app, env));
  }

  let full;
  beforeAll(() => {
    full = issuesFrom(mistakes);
  });

  it("are the same in a production page, but for the library's advice", () => {
    const short = issuesFrom(vite(mistakes));
    expect(short.map(({ message }) => message)).toEqual([
      "host is required.",
      "thme is not a setting.",
      'timeout: expected a duration, such as "30s" or "1h30m", got "5".',
      'theme: expected "light" or "dark", got "drak".',
      "token is a secret, which this source may not hold.",
      "tags cannot be saved: the item that was edited is one of env.",
      "name: Too plain. Try again.",
      "nick: x is taken. Pick another.",
      'level: expected false or a value, got "x". x is taken. Pick another.',
      'allowSecrets must be true or false, not "false".',
      expect.stringContaining("maxBytes must be"),
    ]);
    expect(short).toEqual(full.map((issue) => ({ ...issue, message: expect.any(String) })));
    const starts = full.map(({ message }, index) => message.slice(0, short[index].message.length));
    expect(starts).toEqual(short.map(({ message }) => message));
  });

  it("have their advice in Node, whatever its conditions", () => {
    expect(full[1].message).toBe("thme is not a setting. Did you mean theme?");
    expect(issuesFrom(mistakes, "--conditions=browser", "--conditions=production")).toEqual(full);
  });

  it("have their advice in a page that is being developed", () => {
    expect(issuesFrom(vite(mistakes, "development"))).toEqual(full);
  });

  it.each(["worker", "edge-light"])("have their advice on a server built for %s", (condition) => {
    const conditions = [condition, "production", "module"];
    expect(issuesFrom(esbuild(mistakes, { conditions }))).toEqual(full);
  });
});
