import { expect, test } from "vitest";
import { script, tempFolder } from "../support/files.js";
import { DOCUMENTS, filled, TABLE } from "./large-documents.js";

const NO_ROOM = "There is not enough memory for this much data.";

/** One of each way to fill a heap. All of them take minutes, and run with ALL_DOCUMENTS=1. */
const USUAL = [
  ...["wrong.json", "tables.json", "numbered.json", "line.json5"],
  ...["wrong.toml", "numbered.toml", "deep.toml", "line.toml"],
  ...["keys.yaml", "line.yaml", "block.yaml", "mistakes.yaml", "brackets.yaml", "deep.yaml"],
  ...["unknown.ini", "deep.ini", "embedded.ini", "keys.env", "name.env"],
];

/** Runs code in a process with a heap of some megabytes. `load()` there gives a load's outcome. */
async function inHeap(megabytes: number, name: string, content: string, code = "print(load());") {
  const path = tempFolder({ [name]: content }).path(name);
  const options = name.endsWith(".env") ? { prefix: "APP" } : {};
  const run = script(
    `
    const print = (outcome) => console.log(JSON.stringify(outcome));
    const sources = [file(${JSON.stringify(path)}, ${JSON.stringify(options)})];
    const open = () => createStore(${TABLE}, { sources, onWarning() {} });
    function load() {
      try {
        const { value } = open();
        return { keys: Object.keys(value.map ?? {}).length, text: value.text?.length };
      } catch (error) {
        if (error.name !== "ConfigError") throw error;
        return { issue: error.issues[0], count: error.issues.length };
      }
    }
    ${code}`,
    { flags: [`--max-old-space-size=${megabytes}`] },
  );
  return JSON.parse(await run.result());
}

const yamlKeys = (size: number) => filled("map:\n", (key) => ` ${key}: 1\n`, "", size);
const linesIn = (text: string) => text.split("\n").length - 1;

test.each(process.env.ALL_DOCUMENTS ? Object.keys(DOCUMENTS) : USUAL)(
  "%s loads or is refused in a heap of 384 MB",
  async (name) => {
    const { issue, count = 0 } = await inHeap(384, name, DOCUMENTS[name]());
    expect(count).toBeLessThanOrEqual(1001);
    expect(issue?.message ?? "").not.toMatch(/is larger than|call stack|Could not be loaded/);
  },
);

test.each(["line.json", "plain.yaml"])("the one long line of %s loads", async (name) => {
  expect((await inHeap(384, name, DOCUMENTS[name]())).text).toBeGreaterThan(8_000_000);
});

test.each(["located.json", "located.yaml"])(
  "an error at the end of %s has its line",
  async (name) => {
    const content = DOCUMENTS[name]();
    const { issue } = await inHeap(384, name, content);
    expect(issue).toMatchObject({
      code: "invalid",
      path: "port",
      line: content.lastIndexOf("\n") + (name.endsWith("json") ? 1 : 2),
    });
  },
);

test("a document that one heap refuses loads in a larger one", async () => {
  const content = yamlKeys(600_000);
  const { issue } = await inHeap(64, "app.yaml", content);
  expect(issue).toMatchObject({ code: "limit", source: expect.stringContaining("app.yaml") });
  expect(issue.message).toContain(NO_ROOM);
  expect(await inHeap(384, "app.yaml", content)).toEqual({ keys: linesIn(content) - 1 });
});

test("garbage does not count against a document", async () => {
  const content = yamlKeys(100_000);
  const code = `
    let junk = Array.from({ length: 100 }, () => new Array(125_000).fill(0.5));
    junk = undefined;
    print({ ...load(), gc: typeof gc });`;
  expect(await inHeap(128, "app.yaml", content, code)).toEqual({
    keys: linesIn(content) - 1,
    gc: "undefined",
  });
});

test("an app whose heap is nearly full still loads a small document", async () => {
  const content = yamlKeys(1000);
  const code = `
    globalThis.held = Array.from({ length: 100 }, () => new Array(125_000).fill(0.5));
    print(load());`;
  expect(await inHeap(128, "app.yaml", content, code)).toEqual({ keys: linesIn(content) - 1 });
});

test("a reload that does not fit keeps the values, and the next one works", async () => {
  const code = `
    const path = sources[0].name;
    const config = open();
    fs.writeFileSync(path, '{"list":[' + "1,".repeat(1_500_000) + "1]}");
    const code = await config.reload().catch((error) => error.issues[0].code);
    const kept = config.value.port;
    fs.writeFileSync(path, '{"port":82}');
    await config.reload();
    print([code, kept, config.value.port]);`;
  expect(await inHeap(96, "app.json", '{"port":81}', code)).toEqual(["limit", 81, 82]);
});
