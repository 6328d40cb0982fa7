// Measures how long the largest pages take to answer a key and a drag, beside the smallest.

import { fixture, launch, open, run } from "./harness.js";

const SAMPLES = 200;

/** @type {(original: Buffer | string, format: string, offset: number) => Buffer} */
function pageOf(original, format, offset) {
  const file = run("encode", ["--format", format], original);
  return run("decode", ["--html", "--offset", String(offset)], file);
}

const noise = fixture("inputs/noise");
const PAGES = {
  "LZ78 of `abab`": pageOf("abab", "lz78", 0),
  "LZ78, text": pageOf(fixture("inputs/prose"), "lz78", 30_000),
  "LZ78, across a reset": pageOf(noise, "lz78", 153_000),
  "`.Z`, full dictionary": pageOf(noise, "z", 150_000),
  "`.Z`, words of 20 KB": pageOf(Buffer.alloc(200e6), "z", 199e6),
  "Huffman, 256 leaves": pageOf(noise, "huffman", 150_000),
  "Huffman, 255 levels": run("decode", ["--html"], fixture("readable/deepest-tree.huff")),
};

/**
 * In the browser: the milliseconds from each event to the end of the frame that shows its step.
 * @param {number} samples
 * @returns {Promise<number[]>}
 */
async function measure(samples) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
  const press = () =>
    slider.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight", bubbles: true }));
  /** @type {(sample: number) => void} */
  const drag = (sample) => {
    slider.valueAsNumber = Math.floor(Number(slider.max) * ((sample * 0.618) % 1));
    slider.dispatchEvent(new Event("input"));
  };
  const times = [];
  for (let sample = 0; sample < samples; sample++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    (sample < samples / 2 ? press : drag)(sample);
    // A task runs only after this frame's layout and paint.
    await new Promise((done) => setTimeout(done));
    times.push(performance.now() - start);
  }
  return times;
}

const browser = await launch();
console.log("| Page | Size, MB | Load, ms | Step, ms | 95th percentile | Step, × the first row |");
console.log("|---|--:|--:|--:|--:|--:|");
let smallest = 0;
for (const [name, html] of Object.entries(PAGES)) {
  const { page } = await open(browser, html);
  const load = await page.evaluate(() => performance.getEntriesByType("navigation")[0].duration);
  const times = (await page.evaluate(measure, SAMPLES)).sort((a, b) => a - b);
  const [median, high] = [times[SAMPLES * 0.5], times[SAMPLES * 0.95]];
  smallest ||= median;
  const figures = [median, high, median / smallest].map((figure) => figure.toFixed(1));
  console.log(
    `| ${[name, (html.length / 1e6).toFixed(2), load.toFixed(), ...figures].join(" | ")} |`,
  );
  await page.close();
}
await browser.close();
