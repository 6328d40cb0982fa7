// What the tests share. Every page that they open has to stay silent.

import assert from "node:assert/strict";
import { launch, open, run } from "../tools/harness.js";

/** Gives `visit`, which opens a page for a test, and closes the browser after the `suite`. */
export async function visitor(suite) {
  const browser = await launch();
  suite.after(() => browser.close());
  return async (html, options, test) => {
    const { page, trouble } = await open(browser, html, options);
    await test(page, trouble);
    await page.evaluate(() => new Promise(requestAnimationFrame));
    assert.deepEqual(trouble, []);
    await page.close();
  };
}

export const pageOf = (file, ...flags) => run("decode", ["--html", ...flags], file);

/** What each view marks. A bit is its offset in the file and its digit, such as "64:1". */
export function marks(page) {
  return page.evaluate(() => {
    const all = (selector) => [...document.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((it) => it.textContent);
    const bits = (selector) =>
      all(selector).flatMap((run) =>
        [...run.textContent].map((digit, at) => `${Number(run.dataset.bit) + at}:${digit}`),
      );
    return {
      code: bits("#file .mark-code"),
      symbol: bits("#file .mark-symbol"),
      text: texts("#original :is(.mark-code, .mark-symbol)").join(""),
      fresh: texts("#original .mark-symbol").join(""),
      row: texts("#steps .current td").map((cell) => cell.trim()),
      used: texts("#dictionary .used > text:last-child")[0],
      added: texts("#dictionary .added > text:last-child")[0],
      turns: all("#dictionary .on-path .bit")
        .sort((a, b) => a.getAttribute("y") - b.getAttribute("y"))
        .map((it) => it.textContent)
        .join(""),
      fragment: location.hash,
    };
  });
}

/** The bits that spell `digits` from `start` on, in the form of `marks`. */
export const placed = (digits, start) => [...digits].map((digit, at) => `${start + at}:${digit}`);

export const lowestFirst = (value, width) =>
  [...Number(value).toString(2).padStart(Number(width), "0")].reverse().join("");
