import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { checkout, run, tsconfig, writeFiles } from "../support/project.js";
import { install, pack, scratch, succeed } from "./install.js";

const app = scratch();
const guide = readFileSync(join(checkout, "docs/nestjs.md"), "utf8");
const guideFiles = Object.fromEntries(
  [...guide.matchAll(/^```\w+ title="(.+?)".*\n([\s\S]*?)^```$/gm)].map((match) => match.slice(1)),
);

const MAIN = `import { writeFileSync } from "node:fs";
  import { Module } from "@nestjs/common";
  import { NestFactory } from "@nestjs/core";
  import { ConfigModule } from "./config.module.js";
  import { Greeter } from "./greeter.js";
  import { Config } from "./settings.js";

  @Module({ imports: [ConfigModule], providers: [Greeter] })
  class AppModule {}

  async function main() {
    const app = await NestFactory.createApplicationContext(AppModule, { logger: ["error"] });
    const config = app.get<Config>(Config);
    console.log(app.get(Greeter).greet("Ada"));

    // Watching keeps no process alive.
    const alive = setTimeout(() => process.exit(2), 30_000);
    await new Promise((changed) => {
      config.onChange(changed);
      writeFileSync("app.toml", 'greeting = "Welcome"\\n');
    });
    clearTimeout(alive);
    console.log(app.get(Greeter).greet("Ada"));

    const { close } = config;
    config.close = () => close().then(() => console.log("closed"));
    await app.close();
  }
  void main();`;

beforeAll(() => {
  const nest = ["common", "core", "testing"].map((name) => `@nestjs/${name}@11`);
  install(app, pack(app), ...nest, "reflect-metadata", "rxjs", "typescript@5.9", "@types/node@20");
});

describe.each([
  { type: "module", module: "nodenext" },
  { type: "commonjs", module: "nodenext" },
  { type: "commonjs", module: "commonjs" },
])("the guide's app, as $type compiled for $module", ({ type, module }) => {
  const folder = join(app, `${type}-${module}`);
  const node = (args, env) => run(process.execPath, args, folder, env);

  beforeAll(() => {
    writeFiles(folder, {
      ...guideFiles,
      "main.ts": MAIN,
      "app.toml": 'greeting = "Good day"\n',
      "package.json": JSON.stringify({ type }),
      "tsconfig.json": tsconfig({
        module,
        noEmit: false,
        outDir: "dist",
        declaration: true,
        isolatedModules: true,
        esModuleInterop: true,
        experimentalDecorators: true,
        emitDecoratorMetadata: true,
      }),
    });
    succeed(join(app, "node_modules/.bin/tsc"), [], folder);
  });

  it("injects the store, follows the file, and closes the store with the app", () => {
    expect(node(["dist/main.js"], { APP_TOKEN: "hunter2" })).toMatchObject({
      output: "Good day, Ada\nWelcome, Ada\nclosed\n",
      status: 0,
    });
  });

  it("does not start without a required value", () => {
    const { status, output } = node(["dist/main.js"], { APP_TOKEN: undefined });
    expect(output).toContain("APP_TOKEN");
    expect(status).toBe(1);
  });

  it("takes another store in a test", () => {
    const script = 'import("./dist/greeter.spec.js").then((spec) => spec.greets())';
    expect(node(["-e", script])).toMatchObject({ output: "", status: 0 });
  });
});
