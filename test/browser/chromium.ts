// What the browser tests share: finding and starting Chromium, and serving files to it on loopback.

import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { chromium, type Browser, type BrowserContextOptions } from "playwright-core";
import { describe, onTestFinished, test } from "vitest";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome"];
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((directory) => PROGRAMS.map((program) => join(directory, program)));

/** The browser named by the CHROMIUM environment variable, or else the one on PATH, if it exists. */
const chromiumPath: string | undefined = (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find((path) =>
  existsSync(path),
);

/** Starts a headless browser that makes no connections of its own. */
export function launchChromium(): Promise<Browser> {
  if (!chromiumPath) throw new Error("No Chromium was found. Put it on PATH, or set CHROMIUM to its path.");
  const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
  return chromium.launch({ executablePath: chromiumPath, args });
}

export interface Site {
  /** Ends with a slash. */
  readonly url: string;
  close(): Promise<void>;
}

/** A static host for a directory, which adds `headers` to every file. */
export async function serveDirectory(directory: string, headers: Record<string, string> = {}): Promise<Site> {
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url!, "http://127.0.0.1");
    const file = join(directory, pathname.endsWith("/") ? `${pathname}index.html` : pathname);
    const type = TYPES[extname(file)] ?? "application/octet-stream";
    readFile(file).then(
      (body) => response.writeHead(200, { "content-type": type, ...headers }).end(body),
      // Chromium asks for an icon by itself, and logs an error if it gets a 404.
      () => response.writeHead(pathname === "/favicon.ico" ? 204 : 404).end(),
    );
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}

/** A suite that needs Chromium. Without one it lists its tests as skipped, or fails if LAYERPOT_REQUIRE_BROWSER=1. */
export function describeInBrowser(name: string, body: () => void): void {
  if (chromiumPath) describe(name, body);
  else if (process.env.LAYERPOT_REQUIRE_BROWSER === "1") test(name, launchChromium);
  else {
    const suite = describe.skip(name, () => {
      body();
      const lines = suite.tasks.map((task) => `  - ${task.name}\n`);
      process.stderr.write(`No Chromium on PATH or in CHROMIUM, so "${name}" skips:\n${lines.join("")}`);
    });
  }
}

/** A new page, with the errors and the warnings that it logs or throws. */
export async function openPage(browser: Browser, url: string, options?: BrowserContextOptions) {
  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  const errors: string[] = [];
  const warnings: string[] = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => {
    if (message.type() === "error") errors.push(message.text());
    if (message.type() === "warning") warnings.push(message.text());
  });
  await page.goto(url);
  return { page, errors, warnings };
}
