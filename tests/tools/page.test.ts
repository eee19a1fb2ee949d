import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout } from "../support/project.js";
import { node, projectWith } from "./support.js";

const path = join(checkout, "docs/tools.md");
const COMMAND = /^(?:echo (\S+) \| )?(?:(\w+)=(\S+) )?(setpoint|cat) (.*)$/;

// `npx vitest run tests/tools/page -u` writes the present output into the page.
test("each terminal session on the page shows what its commands print", async () => {
  const page = readFileSync(path, "utf8");
  const files = [...page.matchAll(/^```\w+ title="([^"]+)"\n(.*?)^```$/gms)];
  const cwd = projectWith(Object.fromEntries(files.map(([, name, text]) => [name, text])));

  function run(line) {
    const [, input, name, value, program, words] = COMMAND.exec(line);
    if (program === "cat") return readFileSync(join(cwd, words), "utf8");
    const options = { cwd, input, env: name && { [name]: value } };
    const { out, err } = node([join(checkout, "dist/bin.js"), ...words.split(" ")], options);
    return out + err;
  }

  let commands = 0;
  const replayed = page.replace(/(?<=^```console\n).*?(?=^```$)/gms, (session) => {
    const lines = [...session.matchAll(/^\$ (.*)$/gm)].map(([, line]) => line);
    commands += lines.length;
    return lines.map((line) => `$ ${line}\n${run(line)}`).join("");
  });
  expect(commands).toBeGreaterThan(10);
  await expect(replayed).toMatchFileSnapshot(path);
}, 120_000);
