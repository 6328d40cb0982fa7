// The Dictionary view: the trie so far or the Huffman tree, with the current path.

/** @import { Content, NodeId, Row, Scene, StepIndex, View } from "./content.js" */
/** @import { Picture } from "./picture.js" */

import { classes, element, onClick, part, showKey } from "./dom.js";
import { excerpt, isWhole, pathsOf } from "./excerpt.js";
import { picture } from "./picture.js";

/**
 * Where a click on a node leads: to the step that added a word, or to the next use of a leaf.
 * @param {Content} content
 * @param {StepIndex} current
 * @param {NodeId} node
 * @returns {StepIndex | undefined}
 */
function stepOfNode({ rows, scenes }, current, node) {
  const { scene } = rows[current];
  const steps = rows.map((_, at) => (current + 1 + at) % rows.length);
  /** @type {(role: "used" | "added") => StepIndex | undefined} */
  const next = (role) => steps.find((at) => rows[at].scene === scene && rows[at][role] === node);
  return scenes[scene].isHuffman
    ? (next("used") ?? next("added"))
    : (next("added") ?? next("used"));
}

/**
 * @param {Scene} scene
 * @param {Row} row
 * @returns {string}
 */
function caption(scene, row) {
  if (row.nodes === 0) return "";
  if (scene.isHuffman) return `${(row.nodes + 1) / 2} leaves`;
  return isWhole(scene, row) ? "" : `${row.nodes} nodes: the path and its neighbours`;
}

/**
 * Where a view of `room` has to start to show each of `points` in turn, if it starts at `start`.
 * @param {number} start
 * @param {number} room
 * @param {number[]} points
 * @param {number} margin What has to be in sight on either side of a point.
 * @returns {number}
 */
function panned(start, room, points, margin) {
  return points.reduce(
    (at, point) => Math.max(0, point + margin - room, Math.min(at, point - margin)),
    start,
  );
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} go
 * @returns {View}
 */
export function dictionaryView(content, go) {
  const area = part("dictionary");
  let current = 0;
  /** The area's size in em, and the pixels of one. */
  let room = { width: 0, height: 0, em: 1 };
  let scrolled = { left: 0, top: 0 };
  /** What the picture depends on. A Huffman tree is drawn once, and then only marked. */
  let subject = "";
  /** @type {Picture["nodes"]} */
  let nodes = new Map();

  /** @type {(scene: Scene, row: Row) => void} */
  function draw(scene, row) {
    const drawn =
      row.nodes > 0 ? picture(excerpt(scene, row), scene, content.symbols, room.height) : null;
    area.replaceChildren(drawn?.image ?? element("p", "faint", "There is no whole tree to draw."));
    nodes = drawn?.nodes ?? new Map();
  }

  /** @type {(scene: Scene, row: Row) => void} */
  function mark(scene, row) {
    const onPath = new Set(pathsOf(scene, row)[0]);
    for (const [id, { group }] of nodes) {
      const marks = classes({
        "on-path": onPath.has(id),
        used: id === row.used,
        added: id === row.added,
      });
      if (marks === (group.getAttribute("class") ?? "")) continue;
      group.setAttribute("class", marks);
      // The edges of a trie share their first part, so a marked one is painted last.
      if (!scene.isHuffman) group.parentNode?.append(group);
    }
  }

  /** @type {(row: Row) => void} */
  function bringIntoSight({ used, added }) {
    // The later a node, the more it matters.
    const figures = [0, added, used].flatMap((id) => (id === null ? [] : (nodes.get(id) ?? [])));
    const { width, height, em } = room;
    const left = panned(
      scrolled.left,
      width * em,
      figures.map(({ x }) => x * em),
      5 * em,
    );
    const top = panned(
      scrolled.top,
      height * em,
      figures.map(({ y }) => y * em),
      1.5 * em,
    );
    // Scrolling makes the browser lay out the page in mid-step.
    if (left !== scrolled.left || top !== scrolled.top) area.scrollTo(left, top);
    scrolled = { left, top };
  }

  area.addEventListener("scroll", () => {
    scrolled = { left: area.scrollLeft, top: area.scrollTop };
  });
  onClick(area, "node", (node) => go(stepOfNode(content, current, node) ?? current));
  return {
    fit() {
      const em = Number.parseFloat(getComputedStyle(area).fontSize);
      room = { width: area.clientWidth / em, height: area.clientHeight / em, em };
      subject = "";
    },
    show(step) {
      current = step;
      const row = content.rows[step];
      const scene = content.scenes[row.scene];
      const wanted = scene.isHuffman ? `scene ${row.scene}` : `step ${step}`;
      if (wanted !== subject) draw(scene, row);
      subject = wanted;
      mark(scene, row);
      bringIntoSight(row);
      showKey("dictionary-caption", caption(scene, row));
      showKey("used-key", scene.isHuffman ? "the code's leaf" : "the code's word");
    },
  };
}
