import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { createServer } from "node:net";
import { basename, join } from "node:path";
import { beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { eventually, withChromium } from "../browser/chromium.js";
import { checkout, run, writeFiles } from "../support/project.js";
import { pack, scratch, succeed } from "./install.js";

const outer = scratch();
const app = join(outer, "next");
const etc = realpathSync(scratch());
const newProfile = withChromium();

const SECRET = "key-4f9a1c77";
const variables = {
  NEXT_TELEMETRY_DISABLED: "1",
  NODE_ENV: undefined,
  CONFIG_FILE: join(etc, "shop.toml"),
  HOSTNAME: "127.0.0.1",
};
const next = "node_modules/next/dist/bin/next";
const standalone = ".next/standalone/server.js";
const read = (name) => readFileSync(join(app, name), "utf8");
const filesIn = (folder) =>
  readdirSync(join(app, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((name) => statSync(join(app, name)).isFile());

/** Writes the demo's configuration file, with one piece of it replaced. */
const configure = (from = "", to = "") =>
  writeFiles(etc, { "shop.toml": read("shop.toml").replace(from, to) });

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return String(port);
}

/** Runs a server for one test. */
async function serve(args, more = {}) {
  configure();
  const PORT = await freePort();
  const env = { ...process.env, ...variables, PORT, SHOP_PAYMENTS_API_KEY: SECRET, ...more };
  // In a group of its own, as `next dev` has children.
  const child = spawn(process.execPath, args, { cwd: app, env, detached: true });
  const server = { url: `http://127.0.0.1:${PORT}`, output: "" };
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (text) => {
      server.output += text;
    });
  }
  const closed = once(child, "close");
  onTestFinished(async () => {
    if (child.exitCode === null) process.kill(-child.pid, "SIGKILL");
    await closed;
  });
  await expect.poll(() => server.output, { timeout: 60_000 }).toContain("Ready");
  return server;
}

beforeAll(() => {
  // In the checkout too, the demo lies below another project.
  writeFiles(outer, { "package.json": "{}", "package-lock.json": "{}" });
  const filter = (path) => !["node_modules", ".next"].includes(basename(path));
  cpSync(join(checkout, "demos/next"), app, { recursive: true, filter });
  cpSync(new URL("fixtures/next", import.meta.url), app, { recursive: true });
  const manifest = JSON.parse(read("package.json"));
  manifest.dependencies.setpoint = `file:${pack(app)}`;
  writeFiles(app, { "package.json": JSON.stringify(manifest) });
  succeed("npm", ["install", "--no-audit", "--no-fund"], app, variables);
}, 600_000);

describe("the standalone build", () => {
  let log;
  beforeAll(() => {
    // There is no secret yet, and no file at CONFIG_FILE.
    const { status, output } = run("npm", ["run", "build"], app, variables);
    expect(status, output).toBe(0);
    log = output;
  }, 600_000);

  it("is made without a warning", () => {
    expect(log).not.toMatch(/warning/i);
  });

  it("does not start without the secret, and says how to give it", async () => {
    configure();
    const env = { ...variables, PORT: await freePort() };
    const { status, output } = run(process.execPath, [standalone], app, env);
    expect(output).toMatch(/payments\.apiKey is required.*SHOP_PAYMENTS_API_KEY/);
    expect(status).toBe(1);
  });

  it("renders the file and the variables on the server", async () => {
    const { url } = await serve([standalone], { SHOP_PUBLIC_BASKET_LIMIT: "7" });
    const tab = await (await newProfile({ javaScriptEnabled: false })).open(url);
    expect(await tab.textContent("h1")).toBe("Free delivery this week");
    expect(await tab.textContent("p")).toBe("Up to 7 items in one order.");
  });

  it("has an open page follow edits of the file, and sit out a bad one", async () => {
    const server = await serve([standalone]);
    const tab = await (await newProfile()).open(server.url);
    const heading = await tab.$("h1"); // This handle would not outlive a navigation.

    configure("Free delivery", "<b>Sale</b>");
    await eventually(() => heading.textContent()).toBe("<b>Sale</b> this week");

    configure("basketLimit = 5", "basketLimit = 0");
    await eventually(() => server.output).toContain("public.basketLimit");
    expect(await tab.textContent("main")).toBe("<b>Sale</b> this weekUp to 5 items in one order.");

    configure("basketLimit = 5");
    await eventually(() => tab.textContent("p")).toBe("Up to 10 items in one order.");
  });

  it("has nothing but the public table in any response or bundle", async () => {
    const { url } = await serve([standalone]);
    const events = (await fetch(`${url}/live`)).body
      .pipeThrough(new TextDecoderStream())
      .getReader();
    const first = (await events.read()).value;
    configure(/Free delivery([\s\S]*)payments\.internal/, "Sale$1other.internal");
    const second = (await events.read()).value;
    await events.cancel();
    expect([first, second]).toEqual([
      'data: {"banner":"Free delivery this week","basketLimit":5}\n\n',
      'data: {"banner":"Sale this week","basketLimit":5}\n\n',
    ]);

    const get = async (path, headers) => (await fetch(url + path, { headers })).text();
    const pages = [await get("/"), await get("/", { RSC: "1" })];
    for (const page of pages) expect(page).toContain("Sale this week");
    const bundles = filesIn(".next/standalone/.next/static").map(read).join("\n");
    expect(bundles).toContain("The line at the top of the page.");

    const sent = [...pages, await get("/missing"), bundles].join("\n");
    const hidden = [
      SECRET,
      "other.internal",
      "payments",
      "sandbox-account",
      "apiKey",
      "shop.toml",
      etc,
    ];
    expect(hidden.filter((text) => sent.includes(text))).toEqual([]);
  });

  it("shares one store between the copies of setpoint in a page and a route handler", async () => {
    const { url } = await serve([standalone]);
    const tab = await (await newProfile()).open(`${url}/copies`);
    const page = JSON.parse(await tab.textContent("output"));
    const route = await (await fetch(`${url}/copies-route`)).json();
    const works = { effectRan: true, isConfigError: true, secretAccepted: true, isSecret: true };
    expect({ page, route }).toEqual({ page: works, route: works });
  });
});

it("keeps one watcher through hot reloads", { timeout: 300_000 }, async () => {
  const { url } = await serve([next, "dev", "-H", "127.0.0.1"], {
    NODE_OPTIONS: `--require ${JSON.stringify(join(app, "count-watchers.cjs"))}`,
  });
  const source = read("config/server.ts");
  onTestFinished(() => writeFiles(app, { "config/server.ts": source }));
  const state = async () => (await fetch(`${url}/watchers`)).json();
  expect(await state()).toEqual({ watchers: 1 });

  for (const edit of [1, 2, 3]) {
    const mark = `Object.assign(globalThis, { edit: ${edit} });\n`;
    writeFiles(app, { "config/server.ts": source + mark });
    await expect.poll(state, { timeout: 60_000 }).toEqual({ edit, watchers: 1 });
  }
});

it("builds and runs edge middleware that imports only toml, with webpack", {
  timeout: 600_000,
}, async () => {
  writeFiles(app, {
    "middleware.ts": `
      import { createStore, t, table, text } from "setpoint";
      import { toml } from "setpoint/formats";

      const Edge = table({ region: t.string() });
      const store = createStore(Edge, { sources: [text('region = "eu"', toml)] });

      export const middleware = () => Response.json(store.value);
    `,
  });
  onTestFinished(() => rmSync(join(app, "middleware.ts")));
  succeed(process.execPath, [next, "build", "--webpack"], app, variables);

  const { url } = await serve([standalone]);
  expect(await (await fetch(url)).json()).toEqual({ region: "eu" });
});
