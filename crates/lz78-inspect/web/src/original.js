// The Original view: shows the decoded text, divided into the phrases that the steps produce.

/** @import { Content, StepIndex, View } from "./content.js" */

import { findLastBefore } from "./content.js";
import { byId, classes, element, onClick, showLegend } from "./dom.js";
import { VirtualList } from "./virtual-list.js";

/** @type {Record<string, [prefix: string, symbol: string]>} The legend for each format. */
const LEGENDS = {
  LZ78: ["known prefix", "new symbol"],
  ".Z": ["known word", "new symbol"],
};

/** The columns of a line that are taken by the space around its offset and its text. */
const PADDING_COLUMNS = 3;

/**
 * @typedef {object} Glyph One byte as text, or a placeholder for the middle of a long word.
 * @property {string} text
 * @property {StepIndex} step
 * @property {number} offset
 * @property {boolean} isNewSymbol
 */

/**
 * @param {Content} content
 * @returns {Glyph[]}
 */
function glyphsOf({ rows, symbols }) {
  return rows.flatMap(({ text: { bytes, omitted, newSymbolIndex }, original: start }, step) => {
    const middle = bytes.length / 2;
    const glyphs = bytes.map((byte, index) => ({
      text: symbols[byte],
      step,
      offset: start + index + (index < middle ? 0 : omitted),
      isNewSymbol: index === newSymbolIndex,
    }));
    const placeholder = { text: ` … ${omitted} bytes … `, step, offset: start + middle };
    if (omitted > 0) glyphs.splice(middle, 0, { ...placeholder, isNewSymbol: false });
    return glyphs;
  });
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} goTo
 * @returns {View}
 */
export function originalView(content, goTo) {
  const glyphs = glyphsOf(content);
  const gutterWidth = String(glyphs.at(-1)?.offset ?? 0).length;
  const firstDifference = content.fault?.firstDifference ?? Infinity;
  /** @type {number[]} The index of the first glyph of each line. */
  let lineStarts = [];
  let current = 0;

  /** @type {(columns: number) => number} */
  function wrap(columns) {
    lineStarts = [0];
    const textColumns = columns - gutterWidth - PADDING_COLUMNS;
    let usedColumns = 0;
    glyphs.forEach(({ text }, index) => {
      const isTooLong = usedColumns + text.length > textColumns;
      if (usedColumns > 0 && (isTooLong || glyphs[index - 1].text === "\\n")) {
        lineStarts.push(index);
        usedColumns = 0;
      }
      usedColumns += text.length;
    });
    return lineStarts.length;
  }

  /** @type {(line: number) => HTMLElement} */
  function draw(line) {
    if (glyphs.length === 0) return element("div", "line faint", "These steps produce no text.");
    const offset = String(glyphs[lineStarts[line]].offset).padStart(gutterWidth);
    const drawn = element("div", "line", element("span", "gutter", offset));
    let run = element("span", "");
    for (let index = lineStarts[line]; index < (lineStarts[line + 1] ?? glyphs.length); index++) {
      const { text, step, offset, isNewSymbol } = glyphs[index];
      const className = classes({
        // Shade every second phrase. Huffman steps are single bytes, and need no shading.
        odd: step % 2 === 1 && content.rows[step].kind !== "symbol",
        escape: text.length > 1,
        incorrect: offset >= firstDifference,
        // The prefix has the colour that the File view gives to the code that stands for it.
        "mark-code": step === current && !isNewSymbol,
        "mark-symbol": step === current && isNewSymbol,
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
  const lineOf = (offset) => findLastBefore(lineStarts, (start) => glyphs[start].offset > offset);

  const lines = new VirtualList(byId("original"), byId("original-lines"), { wrap, draw });
  onClick(byId("original"), "step", goTo);
  byId("incorrect-legend").hidden = firstDifference === Infinity;
  return {
    measure: () => lines.measure(),
    show(step) {
      current = step;
      const { section, original: start, text } = content.rows[step];
      const [prefix, symbol] = LEGENDS[content.sections[section].format ?? ""] ?? ["", "symbol"];
      showLegend("prefix-legend", prefix);
      showLegend("symbol-legend", symbol);
      const end = start + Math.max(1, text.bytes.length + text.omitted);
      lines.highlight(lineOf(start), lineOf(end - 1));
    },
  };
}
