import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** These keep Chromium from calling anything but the test's own server. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(
    (path) => existsSync(path),
  );
  if (!executablePath) {
    throw new Error("These tests need Chromium on PATH. On Debian: sudo apt-get install chromium");
  }
  return chromium.launch({ executablePath, args: FLAGS });
}

/**
 * Runs Chromium for a test file. Returns a function that makes a profile for one test: its tabs
 * share their storage, and an uncaught error or a complaint in the console fails the test.
 */
export function withChromium() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  return async (options: BrowserContextOptions = {}) => {
    const profile = await browser.newContext(options);
    const complaints: string[] = [];
    profile.on("weberror", (error) => complaints.push(String(error.error())));
    profile.on("console", (message) => {
      if (["error", "warning"].includes(message.type())) complaints.push(message.text());
    });
    onTestFinished(async () => {
      await profile.close();
      expect(complaints).toEqual([]);
    });
    const open = async (url: string) => {
      const tab = await profile.newPage();
      await tab.goto(url);
      return tab;
    };
    return { open, complaints };
  };
}

/** `expect.poll`, with time enough for a busy machine. */
export const eventually = <T>(read: () => T) => expect.poll(read, { timeout: 15_000 });
