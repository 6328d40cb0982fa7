// The File view: bytes in hex over their bits, and how the current bits make their values.

/** @import { Content, Field, Span, StepIndex, View } from "./content.js" */

import { lastBefore } from "./content.js";
import { classes, element, onClick, part } from "./dom.js";
import { Lines } from "./lines.js";

/** A byte's eight bits and the gap after them. */
const BYTE_COLUMNS = 9;

/** @typedef {Span & {step: StepIndex}} OwnedSpan */

/**
 * @param {Field} field
 * @returns {"mark-symbol" | "mark-code"}
 */
function markOf(field) {
  return field.name === "symbol" ? "mark-symbol" : "mark-code";
}

/**
 * One row of the table under the bytes.
 * @param {Field} field
 * @returns {HTMLElement}
 */
function reading(field) {
  const { name, bits, isNumber, value } = field;
  const reversed = isNumber ? [...bits].reverse().join("") : "";
  const cells = [element("span", markOf(field), bits), reversed, value];
  return element("tr", "", element("th", "", name), ...cells.map((it) => element("td", "", it)));
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} go
 * @returns {View}
 */
export function fileView({ rows, file, symbols }, go) {
  const spans = rows.flatMap((row, step) => row.spans.map((span) => ({ ...span, step })));
  const bytes = new Map(
    file.flatMap(({ offset, bytes }) => bytes.map((byte, at) => [offset + at, byte])),
  );
  const gutter = String(Math.max(0, ...file.map((run) => run.offset + run.bytes.length))).length;
  const margin = " ".repeat(gutter + 1);
  let perLine = 1;
  /** @type {number[]} The offset of each line. */
  let offsets = [];
  let current = 0;

  /** @type {(bit: number) => OwnedSpan | undefined} */
  function spanAt(bit) {
    const span = spans[lastBefore(spans, (span) => span.start > bit)];
    return span?.start <= bit && bit < span.end ? span : undefined;
  }

  /**
   * @param {HTMLElement} run Is given all that it needs to stand for `span` from `bit` on.
   * @param {OwnedSpan} span
   * @param {number} bit
   */
  function claim(run, span, bit) {
    const [isCurrent, isFirst] = [span.step === current, bit === span.start];
    const isHeader = rows[span.step].kind === "header";
    run.className = classes({ odd: span.step % 2 === 1, [markOf(span)]: isCurrent });
    run.dataset.step = String(span.step);
    if (isFirst && (isCurrent || isHeader)) {
      // A short code has room for only a letter before the name of its symbol.
      const isCrowded = span.end - bit < span.name.length && spanAt(span.end)?.step === span.step;
      run.dataset.name = isCrowded ? span.name[0] : span.name;
    }
  }

  /** @type {(offset: number) => (HTMLElement | string)[]} */
  function bitsOf(offset) {
    const byte = bytes.get(offset);
    if (byte === undefined) return [" ".repeat(BYTE_COLUMNS)];
    const runs = [];
    for (let place = 0; place < 8; ) {
      const [bit, span] = [8 * offset + place, spanAt(8 * offset + place)];
      let digits = "";
      do digits += (byte >> place++) & 1;
      while (place < 8 && spanAt(8 * offset + place) === span);
      const run = element("span", "faint", digits);
      run.dataset.bit = String(bit);
      if (span) claim(run, span, bit);
      runs.push(run);
    }
    return [...runs, " "];
  }

  /** @type {(offset: number) => HTMLElement | string} */
  function hexOf(offset) {
    const [byte, span] = [bytes.get(offset), spanAt(8 * offset + 3)];
    if (byte === undefined) return " ".repeat(BYTE_COLUMNS);
    const hex = byte.toString(16).padStart(2, "0");
    // In LZ78's text form a whole byte spells one bit.
    const isSpelled = span !== undefined && span.end - span.start > span.bits.length;
    const text = isSpelled ? ` ${hex} '${symbols[byte]}'` : `   ${hex}`;
    const cell = element("span", "", text.padEnd(BYTE_COLUMNS));
    if (span) cell.dataset.step = String(span.step);
    return cell;
  }

  const lines = new Lines(part("file"), part("file-lines"), {
    wrap(columns) {
      perLine = Math.max(1, Math.floor((columns - gutter - 2) / BYTE_COLUMNS));
      offsets = [...new Set([...bytes.keys()].map((offset) => offset - (offset % perLine)))];
      part("ruler").textContent = margin + "01234567 ".repeat(perLine);
      return offsets.length;
    },
    draw(line) {
      const label = element("span", "gutter", String(offsets[line]).padStart(gutter));
      const all = Array.from({ length: perLine }, (_, at) => offsets[line] + at);
      const [hex, bits] = [all.map(hexOf), all.flatMap(bitsOf)];
      return element("div", "line", label, ...hex, `\n${margin}`, ...bits);
    },
  });
  /** @type {(bit: number) => number} */
  const lineOf = (bit) => lastBefore(offsets, (offset) => 8 * offset > bit);

  onClick(part("file"), "step", go);
  return {
    fit: () => lines.fit(),
    show(step) {
      current = step;
      const { bit, spans } = rows[step];
      lines.mark(lineOf(spans[0]?.start ?? bit), lineOf((spans.at(-1)?.end ?? bit + 1) - 1));
      part("reading").replaceChildren(...spans.map(reading));
      part("reversed").textContent = spans.some((span) => span.isNumber) ? "reversed" : "";
    },
  };
}
