import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { build, type Plugin } from "esbuild";
import { compile } from "svelte/compiler";
import { afterAll, beforeAll } from "vitest";

const svelte: Plugin = {
  name: "svelte",
  setup(bundler) {
    bundler.onLoad({ filter: /\.svelte$/ }, async ({ path }) => ({
      contents: compile(await readFile(path, "utf8"), { filename: path }).js.code,
    }));
  },
};

/** A script of pages/, with the built package and the frameworks' development builds. */
async function bundle(script: string) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL(`pages/${script}`, import.meta.url))],
    bundle: true,
    write: false,
    jsx: "automatic",
    alias: { vue: "vue/dist/vue.esm-bundler.js" },
    define: {
      "process.env.NODE_ENV": '"development"',
      __VUE_OPTIONS_API__: "true",
      __VUE_PROD_DEVTOOLS__: "false",
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "true",
    },
    plugins: [svelte],
  });
  return outputFiles[0].text;
}

/** Serves one page on loopback for a test file. At `/rendered`, it has what `render` gives. */
export function withSite(script: string, render = async () => "") {
  const site = { url: "" };
  let code = "";
  const server = createServer(async ({ url = "" }, response) => {
    if (url === "/page.js") {
      response.writeHead(200, { "content-type": "text/javascript; charset=utf-8" }).end(code);
      return;
    }
    response.writeHead(200, {
      "content-type": "text/html; charset=utf-8",
      // A sandboxed page is refused storage, like one whose user has blocked site data.
      ...(url.startsWith("/blocked") && { "content-security-policy": "sandbox allow-scripts" }),
    });
    const markup = url.startsWith("/rendered") ? await render() : "";
    response.end(
      `<!doctype html><link rel="icon" href="data:,"><div id="app">${markup}</div><script src="/page.js"></script>`,
    );
  });

  beforeAll(async () => {
    code = await bundle(script);
    await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
    site.url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  });
  afterAll(() => {
    server.close();
    server.closeAllConnections();
  });
  return site;
}
