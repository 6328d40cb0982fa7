// The File view: shows each byte in hex above its bits, and a table of the current step's values.

/** @import { Content, Field, Span, StepIndex, View } from "./content.js" */

import { findLastBefore } from "./content.js";
import { byId, classes, element, onClick } from "./dom.js";
import { VirtualList } from "./virtual-list.js";

/** The width of one byte in characters: eight bits and a space. */
const BYTE_COLUMNS = 9;

/** @typedef {Span & {step: StepIndex}} StepSpan */

/**
 * @param {Field} field
 * @returns {"mark-symbol" | "mark-code"}
 */
function highlightClass(field) {
  return field.name === "symbol" ? "mark-symbol" : "mark-code";
}

/**
 * Creates the row for one field in the table of values.
 * @param {Field} field
 * @returns {HTMLElement}
 */
function valueRow(field) {
  const { name, bits, isNumber, value } = field;
  const reversed = isNumber ? [...bits].reverse().join("") : "";
  const cells = [element("span", highlightClass(field), bits), reversed, value];
  return element(
    "tr",
    "",
    element("th", "", name),
    ...cells.map((cell) => element("td", "", cell)),
  );
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} goTo
 * @returns {View}
 */
export function fileView({ rows, file, symbols }, goTo) {
  const spans = rows.flatMap((row, step) => row.spans.map((span) => ({ ...span, step })));
  const bytes = new Map(
    file.flatMap(({ offset, bytes }) => bytes.map((byte, index) => [offset + index, byte])),
  );
  const gutterWidth = String(
    Math.max(0, ...file.map((chunk) => chunk.offset + chunk.bytes.length)),
  ).length;
  const margin = " ".repeat(gutterWidth + 1);
  let perLine = 1;
  /** @type {number[]} The offset of each line. */
  let offsets = [];
  let current = 0;

  /** @type {(bit: number) => StepSpan | undefined} */
  function spanAt(bit) {
    const span = spans[findLastBefore(spans, (span) => span.start > bit)];
    return span?.start <= bit && bit < span.end ? span : undefined;
  }

  /**
   * Makes an element clickable, and highlights and labels it if its span is the current step's.
   * @param {HTMLElement} run Shows the bits of `span` that start at `bit`.
   * @param {StepSpan} span
   * @param {number} bit
   */
  function decorate(run, span, bit) {
    const [isCurrent, isFirst] = [span.step === current, bit === span.start];
    const isHeader = rows[span.step].kind === "header";
    run.className = classes({ odd: span.step % 2 === 1, [highlightClass(span)]: isCurrent });
    run.dataset.step = String(span.step);
    if (isFirst && (isCurrent || isHeader)) {
      // If a short code is followed by its symbol, only one letter of its label fits.
      const isCrowded = span.end - bit < span.name.length && spanAt(span.end)?.step === span.step;
      run.dataset.name = isCrowded ? span.name[0] : span.name;
    }
  }

  /**
   * Draws the bits of one byte, with one element for each run of bits in the same span.
   * @type {(offset: number) => (HTMLElement | string)[]}
   */
  function bitsOf(offset) {
    const byte = bytes.get(offset);
    if (byte === undefined) return [" ".repeat(BYTE_COLUMNS)];
    const runs = [];
    for (let bitIndex = 0; bitIndex < 8; ) {
      const [bit, span] = [8 * offset + bitIndex, spanAt(8 * offset + bitIndex)];
      let digits = "";
      do digits += (byte >> bitIndex++) & 1;
      while (bitIndex < 8 && spanAt(8 * offset + bitIndex) === span);
      const run = element("span", "faint", digits);
      run.dataset.bit = String(bit);
      if (span) decorate(run, span, bit);
      runs.push(run);
    }
    return [...runs, " "];
  }

  /** @type {(offset: number) => HTMLElement | string} */
  function hexOf(offset) {
    const [byte, span] = [bytes.get(offset), spanAt(8 * offset + 3)];
    if (byte === undefined) return " ".repeat(BYTE_COLUMNS);
    const hex = byte.toString(16).padStart(2, "0");
    // In LZ78's text form each byte is the character for one bit, so show that character too.
    const isTextForm = span !== undefined && span.end - span.start > span.bits.length;
    const text = isTextForm ? ` ${hex} '${symbols[byte]}'` : `   ${hex}`;
    const cell = element("span", "", text.padEnd(BYTE_COLUMNS));
    if (span) cell.dataset.step = String(span.step);
    return cell;
  }

  const lines = new VirtualList(byId("file"), byId("file-lines"), {
    wrap(columns) {
      perLine = Math.max(1, Math.floor((columns - gutterWidth - 2) / BYTE_COLUMNS));
      offsets = [...new Set([...bytes.keys()].map((offset) => offset - (offset % perLine)))];
      byId("ruler").textContent = margin + "01234567 ".repeat(perLine);
      return offsets.length;
    },
    draw(line) {
      const label = element("span", "gutter", String(offsets[line]).padStart(gutterWidth));
      const all = Array.from({ length: perLine }, (_, index) => offsets[line] + index);
      const [hex, bits] = [all.map(hexOf), all.flatMap(bitsOf)];
      return element("div", "line", label, ...hex, `\n${margin}`, ...bits);
    },
  });
  /** @type {(bit: number) => number} */
  const lineOf = (bit) => findLastBefore(offsets, (offset) => 8 * offset > bit);

  onClick(byId("file"), "step", goTo);
  return {
    measure: () => lines.measure(),
    show(step) {
      current = step;
      const { bit, spans } = rows[step];
      lines.highlight(lineOf(spans[0]?.start ?? bit), lineOf((spans.at(-1)?.end ?? bit + 1) - 1));
      byId("value-rows").replaceChildren(...spans.map(valueRow));
      byId("reversed").textContent = spans.some((span) => span.isNumber) ? "reversed" : "";
    },
  };
}
