// Saves a screenshot of each kind of page in the folder that the first argument names.

import { fixture, LAPTOP, launch, open, PHONE, PROJECTOR, run, save } from "./harness.js";

const TEXT = `how much wood would a woodchuck chuck
if a woodchuck could chuck wood?
a woodchuck would chuck as much wood
as a woodchuck could chuck
if a woodchuck could chuck wood.
`;
const SCREENS = /** @type {const} */ ([
  ["laptop", { viewport: LAPTOP }],
  ["phone", { viewport: PHONE }],
  ["projector-dark", { viewport: PROJECTOR, colorScheme: "dark" }],
]);

/** @type {(format: string) => Buffer} */
function validPage(format) {
  const file = save(`woodchuck.${format}`, run("encode", ["--format", format], TEXT));
  return run("decode", ["--html", "--offset", "117", file]);
}

const original = save("prose", fixture("inputs/prose").subarray(0, 12_000));
const wrong = save("mine.lz78", fixture("mistakes/block-not-cleared.lz78"));
const pages = {
  ...Object.fromEntries(
    ["lz78", "huffman", "hc", "z"].map((format) => [format, validPage(format)]),
  ),
  diagnosis: run("decode", ["--html", "--diagnose", original, wrong]),
};

const browser = await launch();
for (const [name, html] of Object.entries(pages)) {
  for (const [screen, options] of SCREENS) {
    const { page, problems } = await open(browser, html, options);
    if (problems.length > 0) throw new Error(problems.join("\n"));
    await page.screenshot({ path: `${process.argv[2]}/${name}-${screen}.png`, fullPage: true });
    await page.close();
  }
}
await browser.close();
