import { existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { afterAll, describe, expect, it } from "vitest";
import { checkout, linkedProject, run, tool, tsconfig, writeFiles } from "../support/project.js";
import { anchorOf, fencesOf, pages, proseOf, textOf } from "./pages.js";

// A fence with title="name" is a file. A ts or tsx fence is compiled, and run unless it is marked
// no-run. A "text output" fence is what the block before it prints.

function blocksOf(page) {
  const fences = fencesOf(page);
  return fences.flatMap(({ language, marks, content, title }, index) => {
    const isCode = language === "ts" || language === "tsx";
    const next = fences[index + 1];
    const output = next?.marks.includes("output") ? next.content : undefined;
    const name = title ?? `block-${index}.${language}`;
    return title || isCode
      ? [{ name, content, output, isCode, runs: isCode && !marks.includes("no-run") }]
      : [];
  });
}

const project = linkedProject();
afterAll(() => rmSync(project, { recursive: true }));

it("has code that compiles", () => {
  for (const page of pages) {
    for (const { name, content, isCode } of blocksOf(page)) {
      if (isCode) writeFiles(join(project, "compiled", page), { [name]: `${content}\nexport {};` });
    }
  }
  writeFiles(project, { "compiled/tsconfig.json": tsconfig({ jsx: "react-jsx" }) });
  expect(run(tool("tsc"), [], join(project, "compiled"))).toMatchObject({ output: "", status: 0 });
});

describe.each(pages)("%s", (page) => {
  const blocks = blocksOf(page);

  it.runIf(blocks.some(({ runs }) => runs))(
    "has code that runs, and prints what the page says",
    () => {
      const folder = join(project, "run", page);
      for (const { name, content, output, isCode, runs } of blocks) {
        const script = name.replace(/\.tsx?$/, ".js");
        const options = {
          loader: name.endsWith("x") ? "tsx" : "ts",
          jsx: "automatic",
          target: "node20",
        };
        writeFiles(folder, { [script]: isCode ? transformSync(content, options).code : content });
        if (!runs) continue;
        // A page's examples must not find, or write to, the real home folder.
        const home = { HOME: folder, XDG_CONFIG_HOME: undefined };
        const result = name.includes(".test.")
          ? run(tool("vitest"), ["run", "--root", folder, script], folder, home)
          : run(process.execPath, [script], folder, home);
        expect(result, `${name}\n${content}`).toMatchObject({
          status: 0,
          ...(output && { output }),
        });
      }
    },
  );

  it("links only to pages and headings that exist", () => {
    const broken = [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
      ([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        if (!existsSync(join(checkout, target))) return true;
        return (
          anchor &&
          ![...proseOf(target).matchAll(/^#+ (.*)$/gm)].some(
            ([, heading]) => anchorOf(heading) === anchor,
          )
        );
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});

it("lists every page in the README", () => {
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
