// The Steps view: the rows of `--dump`.

/** @import { Content, Row, StepIndex, View } from "./content.js" */

import { classes, element, onClick, part } from "./dom.js";
import { Lines } from "./lines.js";

const PHRASE_COLUMNS = ["#", "bit", "width", "code", "symbol", "defines", "word"];
const HUFFMAN_COLUMNS = ["#", "bit", "symbol", "count", "width", "code"];
/** The characters between two cells. */
const GAP = 1.5;

/**
 * @param {Row} row
 * @returns {string[]}
 */
function cellsOf({ cells, bit, label }) {
  return cells.length > 0 ? cells : ["", String(bit), label];
}

/** @typedef {{columns: string[], widths: number[], length: number}} Table In characters. */

/**
 * @param {string[]} columns
 * @param {Row[]} rows
 * @returns {Table}
 */
function tableOf(columns, rows) {
  // A row's last cell may be as long as it likes.
  const all = [columns, ...rows.map(cellsOf)];
  const padded = all.map((cells) => cells.slice(0, -1));
  const widths = columns.map((_, at) => Math.max(...padded.map((it) => it[at]?.length ?? 0)));
  /** @type {(cells: string[]) => number} */
  const lengthOf = (cells) =>
    cells.reduce((sum, text, at) => sum + GAP + Math.max(text.length, widths[at]), GAP);
  return { columns, widths, length: Math.max(...all.map(lengthOf)) };
}

/**
 * @param {string[]} cells
 * @param {Table} table
 * @param {"td" | "th"} tag
 * @returns {HTMLElement[]}
 */
function aligned(cells, { widths }, tag) {
  const padded = cells.map((text, at) => text.padStart(at < cells.length - 1 ? widths[at] : 0));
  return padded.map((text) => element(tag, "cell", text));
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} go
 * @returns {View}
 */
export function stepsView(content, go) {
  const { rows, scenes } = content;
  /** @type {(row: Row) => boolean} */
  const isHuffman = (row) => scenes[row.scene].isHuffman;
  const huffman = tableOf(HUFFMAN_COLUMNS, rows.filter(isHuffman));
  const phrases = tableOf(
    PHRASE_COLUMNS,
    rows.filter((row) => !isHuffman(row)),
  );
  /** @type {(step: StepIndex) => Table} */
  const tableAt = (step) => (isHuffman(rows[step]) ? huffman : phrases);
  const wrong = content.fault?.step ?? null;
  let current = 0;
  /** @type {Table | null} */
  let headed = null;

  const lines = new Lines(part("steps"), part("steps-lines"), {
    wrap: () => rows.length,
    draw(step) {
      const cells = aligned(cellsOf(rows[step]), tableAt(step), "td");
      const marks = classes({ line: true, current: step === current, wrong: step === wrong });
      const line = element("tr", marks, ...cells);
      line.dataset.step = String(step);
      line.setAttribute("aria-rowindex", String(step + 2));
      line.setAttribute("aria-current", String(step === current));
      return line;
    },
  });
  part("table").setAttribute("aria-rowcount", String(rows.length + 1));
  onClick(part("steps"), "step", go);
  return {
    fit: () => lines.fit(),
    show(step) {
      current = step;
      lines.mark(step, step);
      const table = tableAt(step);
      if (table === headed) return;
      part("columns").replaceChildren(...aligned(table.columns, table, "th"));
      part("table").style.width = `${table.length}ch`;
      headed = table;
    },
  };
}
