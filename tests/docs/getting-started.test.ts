import { spawn } from "node:child_process";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { checkout, linkedProject, run, tool, writeFiles } from "../support/project.js";
import { fencesOf } from "./pages.js";

// Follows the lesson from top to bottom. A fence with a title is a file to save, a "console" fence
// is commands with what they print, and one marked "service" is the first terminal. Installing is
// left to tests/package.

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** The commands of a console fence, each with what it prints. */
const commandsIn = (content) =>
  content
    .split(/^\$ /m)
    .slice(1)
    .map((step) => /^(.*)\n([\s\S]*)$/.exec(step).slice(1));

/** A linked project has no commands for npx to find. */
const withoutNpx = (command) =>
  command
    .replace("npx jiti", `"${tool("jiti")}"`)
    .replace("npx setpoint", `"${process.execPath}" "${join(checkout, "dist/bin.js")}"`);

async function outputOf(command, folder) {
  const address = /^curl (\S+)$/.exec(command)?.[1];
  if (address) return (await fetch(`http://${address}`)).text();
  return run("sh", ["-c", withoutNpx(command)], folder).output;
}

/** Starts a command that goes on running. Returns a function that gives all it has printed. */
function start(command, folder) {
  const child = spawn("sh", ["-c", `exec ${withoutNpx(command)} 2>&1`], { cwd: folder });
  onTestFinished(() => void child.kill());
  let printed = "";
  child.stdout.on("data", (chunk) => {
    printed += chunk;
  });
  return () => printed;
}

it("gives the output that the lesson shows", async () => {
  const folder = linkedProject();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const port = await freePort();
  let printed: () => string;
  let expected = "";

  for (const { language, marks, title, ...fence } of fencesOf("docs/getting-started.md")) {
    const content = fence.content.replaceAll("8080", port);
    if (title) {
      writeFiles(folder, { [title]: content });
    } else if (marks.includes("service")) {
      const [command, output = content] = commandsIn(content)[0] ?? [];
      if (command) printed = start(command, folder);
      expected += output;
      await expect.poll(printed, { timeout: 20_000 }).toBe(expected);
    } else if (language === "console") {
      for (const [command, output] of commandsIn(content)) {
        // The port's length moves the columns of a table.
        const columns = (text) => text.replace(/ {2,}/g, "  ");
        expect(columns(await outputOf(command, folder)), command).toBe(columns(output));
      }
    }
  }
  expect(printed()).toBe(expected);
});
