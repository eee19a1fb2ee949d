import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { ConfigError, createStore } from "setpoint";
import { Service, sourcesIn } from "./config.js";
import { serve } from "./server.js";

// As for a systemd service, CONFIGURATION_DIRECTORY says where its files are.
const etc = process.env.CONFIGURATION_DIRECTORY ?? fileURLToPath(new URL("etc", import.meta.url));
const folder = relative("", etc);

const keepGoing = (error: Error): void =>
  console.error(`${error.message}\n\nThe last good settings stay in force.`);

try {
  const config = createStore(Service, {
    sources: sourcesIn(folder, process.env, process.argv.slice(2)),
    watch: true,
    onError: keepGoing,
  });
  config.onChange((changes) => {
    for (const { path, previous, value } of changes) {
      console.log(`${path}: ${JSON.stringify(previous)} → ${JSON.stringify(value)}`);
    }
  });

  // setpoint installs no signal handlers. This line is all that a reload on SIGHUP takes.
  process.on("SIGHUP", () => config.reload().then(() => console.log("Reloaded."), keepGoing));

  const { url } = await serve(config);
  console.log(`Try     curl '${url}?name=Ada'`);
  console.log(`Edit    ${join(folder, "service.toml")}, and the service follows`);
  console.log(`Reload  kill -HUP ${process.pid}`);
} catch (error) {
  const portTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
  if (!(error instanceof ConfigError) && !portTaken) throw error;
  console.error(
    portTaken ? "The port is taken. Choose another with --port." : (error as Error).message,
  );
  process.exitCode = 1;
}
