// The Steps view: a table with the same rows as `decode --dump`.

/** @import { Content, Row, StepIndex, View } from "./content.js" */

import { byId, classes, element, onClick } from "./dom.js";
import { VirtualList } from "./virtual-list.js";

const PHRASE_COLUMNS = ["#", "bit", "width", "code", "symbol", "defines", "word"];
const HUFFMAN_COLUMNS = ["#", "bit", "symbol", "count", "width", "code"];
/** The space between two cells, in characters. */
const GAP = 1.5;

/**
 * @param {Row} row
 * @returns {string[]}
 */
function cellsOf({ cells, bit, label }) {
  return cells.length > 0 ? cells : ["", String(bit), label];
}

/** @typedef {{columns: string[], widths: number[], length: number}} Table Sizes in characters. */

/**
 * @param {string[]} columns
 * @param {Row[]} rows
 * @returns {Table}
 */
function measureTable(columns, rows) {
  // The last cell of a row is not padded, so it does not affect the column widths.
  const all = [columns, ...rows.map(cellsOf)];
  const padded = all.map((cells) => cells.slice(0, -1));
  const widths = columns.map((_, index) =>
    Math.max(...padded.map((cells) => cells[index]?.length ?? 0)),
  );
  /** @type {(cells: string[]) => number} */
  const lengthOf = (cells) =>
    cells.reduce((sum, text, index) => sum + GAP + Math.max(text.length, widths[index]), GAP);
  return { columns, widths, length: Math.max(...all.map(lengthOf)) };
}

/**
 * Creates a row's cells, right-aligned with spaces.
 * @param {string[]} cells
 * @param {Table} table
 * @param {"td" | "th"} tag
 * @returns {HTMLElement[]}
 */
function alignedCells(cells, { widths }, tag) {
  const padded = cells.map((text, index) =>
    text.padStart(index < cells.length - 1 ? widths[index] : 0),
  );
  return padded.map((text) => element(tag, "cell", text));
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} goTo
 * @returns {View}
 */
export function stepsView(content, goTo) {
  const { rows, sections } = content;
  /** @type {(row: Row) => boolean} */
  const isHuffman = (row) => sections[row.section].isHuffman;
  const huffman = measureTable(HUFFMAN_COLUMNS, rows.filter(isHuffman));
  const phrases = measureTable(
    PHRASE_COLUMNS,
    rows.filter((row) => !isHuffman(row)),
  );
  /** @type {(step: StepIndex) => Table} */
  const tableAt = (step) => (isHuffman(rows[step]) ? huffman : phrases);
  const wrongStep = content.fault?.step ?? null;
  let current = 0;
  /** @type {Table | null} */
  let headingTable = null;

  const lines = new VirtualList(byId("steps"), byId("steps-lines"), {
    wrap: () => rows.length,
    draw(step) {
      const cells = alignedCells(cellsOf(rows[step]), tableAt(step), "td");
      const className = classes({
        line: true,
        current: step === current,
        wrong: step === wrongStep,
      });
      const line = element("tr", className, ...cells);
      line.dataset.step = String(step);
      line.setAttribute("aria-rowindex", String(step + 2));
      line.setAttribute("aria-current", String(step === current));
      return line;
    },
  });
  byId("table").setAttribute("aria-rowcount", String(rows.length + 1));
  onClick(byId("steps"), "step", goTo);
  return {
    measure: () => lines.measure(),
    show(step) {
      current = step;
      lines.highlight(step, step);
      const table = tableAt(step);
      if (table === headingTable) return;
      byId("columns").replaceChildren(...alignedCells(table.columns, table, "th"));
      byId("table").style.width = `${table.length}ch`;
      headingTable = table;
    },
  };
}
