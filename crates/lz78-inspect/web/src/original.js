// The Original view: the text, cut into the phrases of the steps.

/** @import { Content, StepIndex, View } from "./content.js" */

import { lastBefore } from "./content.js";
import { classes, element, onClick, part, showKey } from "./dom.js";
import { Lines } from "./lines.js";

/** @type {Record<string, [prefix: string, symbol: string]>} What the marks mean in a format. */
const KEYS = {
  LZ78: ["known prefix", "new symbol"],
  ".Z": ["known word", "new symbol"],
};

/**
 * @typedef {object} Glyph One byte as text, or the note that stands for many.
 * @property {string} text
 * @property {StepIndex} step
 * @property {number} offset
 * @property {boolean} isFresh
 */

/**
 * @param {Content} content
 * @returns {Glyph[]}
 */
function glyphsOf({ rows, symbols }) {
  return rows.flatMap(({ text: { bytes, omitted, fresh }, original }, step) => {
    const middle = bytes.length / 2;
    const glyphs = bytes.map((byte, at) => ({
      text: symbols[byte],
      step,
      offset: original + at + (at < middle ? 0 : omitted),
      isFresh: at === fresh,
    }));
    const note = { text: ` … ${omitted} bytes … `, step, offset: original + middle };
    if (omitted > 0) glyphs.splice(middle, 0, { ...note, isFresh: false });
    return glyphs;
  });
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} go
 * @returns {View}
 */
export function originalView(content, go) {
  const glyphs = glyphsOf(content);
  const gutter = String(glyphs.at(-1)?.offset ?? 0).length;
  const departsAt = content.fault?.departsAt ?? Infinity;
  /** @type {number[]} The first glyph of each line. */
  let starts = [];
  let current = 0;

  /** @type {(columns: number) => number} */
  function wrap(columns) {
    starts = [0];
    let used = 0;
    glyphs.forEach(({ text }, at) => {
      if (
        used > 0 &&
        (used + text.length > columns - gutter - 3 || glyphs[at - 1].text === "\\n")
      ) {
        starts.push(at);
        used = 0;
      }
      used += text.length;
    });
    return starts.length;
  }

  /** @type {(line: number) => HTMLElement} */
  function draw(line) {
    if (glyphs.length === 0) return element("div", "line faint", "No step gives any text.");
    const offset = String(glyphs[starts[line]].offset).padStart(gutter);
    const drawn = element("div", "line", element("span", "gutter", offset));
    let run = element("span", "");
    for (let at = starts[line]; at < (starts[line + 1] ?? glyphs.length); at++) {
      const { text, step, offset, isFresh } = glyphs[at];
      const className = classes({
        // Stripes tell phrases apart, which single symbols do not need.
        odd: step % 2 === 1 && content.rows[step].kind !== "symbol",
        escape: text.length > 1,
        astray: offset >= departsAt,
        "mark-code": step === current && !isFresh,
        "mark-symbol": step === current && isFresh,
      });
      if (run.dataset.step !== String(step) || run.className !== className) {
        run = drawn.appendChild(element("span", className));
        run.dataset.step = String(step);
      }
      run.textContent += text;
    }
    return drawn;
  }

  /** @type {(offset: number) => number} */
  const lineOf = (offset) => lastBefore(starts, (start) => glyphs[start].offset > offset);

  const lines = new Lines(part("original"), part("original-lines"), { wrap, draw });
  onClick(part("original"), "step", go);
  part("astray-key").hidden = departsAt === Infinity;
  return {
    fit: () => lines.fit(),
    show(step) {
      current = step;
      const { scene, original, text } = content.rows[step];
      const [prefix, symbol] = KEYS[content.scenes[scene].format ?? ""] ?? ["", "symbol"];
      showKey("prefix-key", prefix);
      showKey("symbol-key", symbol);
      const end = original + Math.max(1, text.bytes.length + text.omitted);
      lines.mark(lineOf(original), lineOf(end - 1));
    },
  };
}
