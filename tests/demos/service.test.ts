import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout, start, tempFolder } from "../support/files.js";

const etc = join(checkout, "demos/service/etc");

const demo = (name, args, variables) =>
  start(process.execPath, ["--import", "tsx", `demos/service/${name}.ts`, ...args], {
    env: { ...process.env, ...variables },
  });

test("the tour shows each step, ends by itself and leaves nothing behind", async () => {
  const contents = () => readdirSync(etc).map((name) => readFileSync(join(etc, name), "utf8"));
  const before = contents();
  const scratch = tempFolder();
  const output = await demo("tour", [], { TMPDIR: scratch.root }).result();
  const [, , origins, , loud, silent, refused, reload, bad, saved] = `\n${output}`
    .replace(/ +/g, " ")
    .split(/\n\d\. .*\n/);

  expect(origins).toContain(
    "limits.nameLength is 12 from local.json5:4\n over 20 from service.toml:6",
  );
  expect(loud.match(/effect .*/g)).toEqual(['effect style is "shout"']);
  expect(loud).toContain("200 HELLO, ADA!");
  expect(silent).toMatch(/"plain"\)\n GET 200 Hello, Ada!\n code config.notify\(\)\n effect style/);
  expect(refused).toMatch(/limits.nameLength: expected.*\n GET 200 Hello, Ada!/);
  expect(reload).toContain('effect greeting is "Welcome"\n GET 200 Welcome, Ada!');
  expect(bad).toMatch(/service.toml:7:1 .*Did you mean.*\n GET 200 Welcome, Ada![\s\S]*good again/);
  expect(saved).toContain("nameLength: 16, // our screens are narrow");
  expect(contents()).toEqual(before);
  expect(scratch.list().filter((name) => name.startsWith("setpoint"))).toEqual([]);
});

test("the service follows its file, survives a bad edit and reloads on SIGHUP", async () => {
  const folder = tempFolder();
  cpSync(etc, folder.root, { recursive: true });
  const run = demo("main", ["--port", "0"], { CONFIGURATION_DIRECTORY: folder.root });
  await run.printed(`kill -HUP ${run.child.pid}`);
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(run.output);
  const ask = async (name = "Ada") => {
    const response = await fetch(`${url}?name=${name}`);
    return `${response.status} ${(await response.text()).trim()}`;
  };
  expect(await ask()).toBe("200 Hello, Ada!");
  expect(await ask("x".repeat(13))).toBe("400 A name may have 12 characters.");

  folder.replace("service.toml", folder.read("service.toml").replace("Hello", "Hi"));
  await run.printed('greeting: "Hello" → "Hi"');
  folder.replace("local.json5", "{ maintenance: ");
  await run.printed(/local.json5:1:\d+.*last good settings stay/s);
  expect(await ask()).toBe("200 Hi, Ada!");

  folder.replace("local.json5", "{ maintenance: true }");
  run.child.kill("SIGHUP");
  await run.printed("Reloaded.");
  expect(await ask()).toBe("503 Down for maintenance.");
});

test("the service explains a bad start", async () => {
  const run = demo("main", ["--port", "80a"]);
  expect((await run.ended)[0]).toBe(1);
  expect(run.output).toMatch(/^1 problem in the configuration\n\n.*expected a port.*\n$/);
});
