import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const lib = fileURLToPath(new URL("lib", import.meta.url));

/** Suites that need a system package or minutes of time. Each has its own npm script. */
const heavySuites = ["browser", "etcd", "faults", "package", "shells", "vault"];

export default defineConfig({
  resolve: {
    // Tests import the public entry points by name, and get their source.
    alias: [
      { find: /^setpoint$/, replacement: `${lib}/index.ts` },
      { find: /^setpoint\/t$/, replacement: `${lib}/schema/fields/index.ts` },
      { find: /^setpoint\/(\w+)$/, replacement: `${lib}/$1/index.ts` },
    ],
  },
  test: {
    testTimeout: 60_000,
    hookTimeout: 120_000,
    coverage: { include: ["lib/**/*.ts"], reporter: ["text"], thresholds: { branches: 90 } },
    projects: [
      {
        extends: true,
        test: {
          name: "unit",
          include: ["tests/**/*.test.ts"],
          exclude: heavySuites.map((name) => `tests/${name}/**`),
        },
      },
      ...heavySuites.map((name) => ({
        extends: true as const,
        test: { name, include: [`tests/${name}/**/*.test.ts`] },
      })),
    ],
  },
});
