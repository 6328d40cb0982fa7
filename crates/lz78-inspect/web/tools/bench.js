// Measures how long the largest pages take to respond to a key press and to a drag of the slider,
// compared with the smallest page.

import { fixture, launch, open, run } from "./harness.js";

const SAMPLES = 100;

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
 * Runs in the browser. Returns the sorted times, in milliseconds, from each event to the end of the
 * frame that shows the new step.
 * @param {{samples: number, isDrag: boolean}} what
 * @returns {Promise<number[]>}
 */
async function measure({ samples, isDrag }) {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById("slider"));
  const times = [];
  for (let sample = 0; sample < samples; sample++) {
    await new Promise(requestAnimationFrame);
    const start = performance.now();
    if (isDrag) {
      // The golden ratio spreads the jumps evenly.
      slider.valueAsNumber = Math.floor(Number(slider.max) * ((sample * 0.618) % 1));
      slider.dispatchEvent(new Event("input"));
    } else {
      const key = slider.value === slider.max ? "Home" : "ArrowRight";
      slider.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    }
    // A timer fires only after this frame's layout and paint.
    await new Promise((done) => setTimeout(done));
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

const browser = await launch();
console.log("| Page | MB | Load, ms | Step, ms | × `abab` | 95th percentile, ms | Jump, ms |");
console.log("|---|--:|--:|--:|--:|--:|--:|");
let baselineMs = 0;
for (const [name, html] of Object.entries(PAGES)) {
  const { page, problems } = await open(browser, html);
  const load = await page.evaluate(() => performance.getEntriesByType("navigation")[0].duration);
  const steps = await page.evaluate(measure, { samples: SAMPLES, isDrag: false });
  const jumps = await page.evaluate(measure, { samples: SAMPLES, isDrag: true });
  if (problems.length > 0) throw new Error(problems.join("\n"));
  const [step, slow, jump] = [steps[SAMPLES / 2], steps[SAMPLES * 0.95], jumps[SAMPLES / 2]];
  baselineMs ||= step;
  const megabytes = (html.length / 1e6).toFixed(2);
  const times = [step.toFixed(), (step / baselineMs).toFixed(1), slow.toFixed(), jump.toFixed()];
  console.log(`| ${[name, megabytes, load.toFixed(), ...times].join(" | ")} |`);
  await page.close();
}
await browser.close();
