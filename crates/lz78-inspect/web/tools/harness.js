// Runs `encode`, `decode` and a browser for the tests, the benchmark and the screenshots.
// `cargo xtask page` passes their paths in environment variables.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

/** @import { Browser, BrowserContextOptions, Page } from "playwright-core" */

const { CHROMIUM, LZ78_BIN_DIR } = process.env;
if (!CHROMIUM || !LZ78_BIN_DIR) throw new Error("run this through cargo xtask page");

const scratch = mkdtempSync(join(tmpdir(), "lz78-page-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
let pageCount = 0;

export const PHONE = { width: 360, height: 720 };
export const LAPTOP = { width: 1280, height: 720 };
export const PROJECTOR = { width: 1920, height: 1080 };

/**
 * @param {string} name
 * @returns {Buffer}
 */
export function fixture(name) {
  return readFileSync(new URL(`../../../../fixtures/${name}`, import.meta.url));
}

/**
 * Writes a file into the folder that the programs run in.
 * @param {string} name
 * @param {Buffer | string} bytes
 * @returns {string} The name.
 */
export function save(name, bytes) {
  mkdirSync(dirname(join(scratch, name)), { recursive: true });
  writeFileSync(join(scratch, name), bytes);
  return name;
}

/**
 * Runs a program and returns its standard output. The exit status is ignored, because a damaged
 * file also gives a page.
 * @param {"encode" | "decode"} program
 * @param {string[]} flags
 * @param {Buffer | string} input
 * @returns {Buffer}
 */
export function run(program, flags, input = "") {
  const options = { input, cwd: scratch, maxBuffer: 1 << 30 };
  const { stdout, stderr, error } = spawnSync(`${LZ78_BIN_DIR}/${program}`, flags, options);
  if (!stdout?.length) throw new Error(`${program} ${flags.join(" ")}: ${error ?? stderr}`);
  return stdout;
}

/** @returns {Promise<Browser>} */
export function launch() {
  return chromium.launch({ executablePath: CHROMIUM });
}

/**
 * Opens `html` from a file.
 * @param {Browser} browser
 * @param {Buffer} html
 * @param {BrowserContextOptions & {fragment?: string}} options
 * @returns {Promise<{page: Page, problems: string[]}>} `problems` collects console messages,
 *   uncaught errors, dialogs, and requests for anything other than the page.
 */
export async function open(browser, html, { fragment = "", ...options } = {}) {
  const url = pathToFileURL(join(scratch, save(`${pageCount++}.html`, html))).href;
  const page = await browser.newPage({ viewport: LAPTOP, ...options });
  /** @type {string[]} */
  const problems = [];
  page.on("console", (message) => problems.push(message.text()));
  page.on("pageerror", (error) => problems.push(String(error)));
  page.on("dialog", (dialog) => problems.push(`a dialog: ${dialog.message()}`));
  page.on("request", (request) => request.url() === url || problems.push(request.url()));
  await page.goto(url + fragment);
  return { page, problems };
}
