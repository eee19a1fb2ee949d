import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigError, createStore, effect } from "setpoint";
import { Service, sourcesIn } from "./config.js";
import { heading, say, showFile } from "./print.js";
import { serve } from "./server.js";

// The tour edits its files, so it works on a copy.
const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), "setpoint-tour-"))];
cpSync(fileURLToPath(new URL("etc", import.meta.url)), folder, { recursive: true });
process.chdir(folder);
process.on("exit", () => {
  process.chdir(home);
  rmSync(folder, { recursive: true });
});

heading("Load four layers into one typed store");
showFile("service.toml");
showFile("local.json5");
say("variable", "GREETER_MAINTENANCE=no");
say("flag", "--port 0");

const config = createStore(Service, {
  sources: sourcesIn(".", { GREETER_MAINTENANCE: "no" }, ["--port", "0"]),
  watch: true,
  onError: (error) => say("onError", error.message),
});
const { server, url } = await serve(config);

async function ask(): Promise<void> {
  const response = await fetch(`${url}?name=Ada`);
  say("GET", `${response.status} ${await response.text()}`);
}

/** Edits service.toml as a person would, and waits until the store has dealt with it. */
async function edit(old: string, replacement: string): Promise<void> {
  say("edit", `service.toml: ${replacement}`);
  const before = config.status.value;
  writeFileSync("service.toml", readFileSync("service.toml", "utf8").replace(old, replacement));
  await new Promise<void>((resolve) => {
    const stop = config.status.subscribe((status) => {
      if (status === before) return;
      stop();
      resolve();
    });
  });
}

heading("Ask where each value came from");
for (const path of ["greeting", "limits.nameLength", "maintenance", "port"] as const) {
  const { shadowed, ...origin } = config.explain(path);
  const [winner, ...losers] = [origin, ...shadowed].map(
    ({ value, source, line, key }) =>
      `${JSON.stringify(value)} from ${line ? `${source}:${line}` : [source, key].join(" ").trim()}`,
  );
  say("explain", [`${path} is ${winner}`, ...losers.map((loser) => `  over ${loser}`)].join("\n"));
}

heading("Subscribe to entries");
effect(() => say("effect", `greeting is "${config.entries.greeting.value}"`));
effect(() => say("effect", `style is "${config.entries.style.value}"`));
await ask();

heading("A loud change wakes the effects of what changed, and no others");
say("code", 'config.set("style", "shout")');
config.set("style", "shout");
await ask();

heading("A silent change is in force at once, and wakes nobody");
say("code", 'config.setSilently("style", "plain")');
config.setSilently("style", "plain");
await ask();
say("code", "config.notify()");
config.notify();

heading("A refused change leaves everything as it was");
say("code", 'config.modify((draft) => { draft.greeting = "Hi"; draft.limits.nameLength = 0; })');
try {
  config.modify((draft) => {
    draft.greeting = "Hi";
    draft.limits.nameLength = 0;
  });
} catch (error) {
  if (!(error instanceof ConfigError)) throw error;
  say("throws", error.message);
}
await ask();

heading("The service follows its file");
await edit('greeting = "Hello"', 'greeting = "Welcome"');
await ask();

heading("It survives a bad edit");
await edit('cache_for = "30s"', 'cache_fro = "1m"');
await ask();
await edit('cache_fro = "1m"', 'cache_for = "1m"');
say("status", config.status.value.error ? "still broken" : "good again");

heading("A save writes what the program set, and keeps the rest of the file");
say("code", 'config.revert(); config.set("limits.nameLength", 16); await config.save()');
config.revert();
config.set("limits.nameLength", 16);
await config.save();
showFile("local.json5");

await config.close();
server.close();
console.log("\nNext: npm run demo:service keeps this service running while you edit its files.\n");
