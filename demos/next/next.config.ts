import type { NextConfig } from "next";

export default {
  output: "standalone",
  // Next would take the checkout around this folder for the root, as that has a lockfile.
  outputFileTracingRoot: process.cwd(),
} satisfies NextConfig;
