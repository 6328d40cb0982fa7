// Helpers for the browser tests.

import assert from "node:assert/strict";
import { launch, open, run } from "../tools/harness.js";

/**
 * Starts a browser for `suite`, and returns `visit(html, options, test)`. That function opens a
 * page, runs `test` on it, and fails if the page logged anything or made a request.
 */
export async function startBrowser(suite) {
  const browser = await launch();
  suite.after(() => browser.close());
  return async (html, options, test) => {
    const { page, problems } = await open(browser, html, options);
    await test(page, problems);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    assert.deepEqual(problems, []);
    await page.close();
  };
}

export const pageOf = (file, ...flags) => run("decode", ["--html", ...flags], file);

/**
 * Returns what each view highlights. A bit is given as its position and its digit, such as "64:1".
 */
export function readHighlights(page) {
  return page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((item) => item.textContent);
    const bits = (selector) =>
      all(selector).flatMap((run) =>
        [...run.textContent].map((digit, index) => `${Number(run.dataset.bit) + index}:${digit}`),
      );
    return {
      code: bits("#file .mark-code"),
      symbol: bits("#file .mark-symbol"),
      text: texts("#original :is(.mark-code, .mark-symbol)").join(""),
      newSymbol: texts("#original .mark-symbol").join(""),
      row: texts("#steps .current td").map((cell) => cell.trim()),
      used: texts("#dictionary .used > text:last-child")[0],
      added: texts("#dictionary .added > text:last-child")[0],
      pathBits: all("#dictionary .on-path .bit")
        .sort((a, b) => a.getAttribute("y") - b.getAttribute("y"))
        .map((item) => item.textContent)
        .join(""),
      fragment: location.hash,
    };
  });
}

/** Returns `digits` as bits from position `start` on, in the form that `readHighlights` uses. */
export const bitsAt = (digits, start) =>
  [...digits].map((digit, index) => `${start + index}:${digit}`);

export const lsbFirst = (value, width) =>
  [...Number(value).toString(2).padStart(Number(width), "0")].reverse().join("");
