// The Dictionary view: the trie so far or the Huffman tree, with the current path.

/** @import { Content, NodeId, Row, Scene, StepIndex, View } from "./content.js" */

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
 * Scrolls `area` so that `target` is in sight.
 * @param {HTMLElement} area
 * @param {Element} target
 */
function bringIntoSight(area, target) {
  const [frame, box] = [area.getBoundingClientRect(), target.getBoundingClientRect()];
  /** @type {(start: number, length: number, room: number) => number} */
  const shift = (start, length, room) =>
    start >= 0 && start + length <= room ? 0 : start + length / 2 - room / 2;
  area.scrollBy(
    shift(box.left - frame.left, box.width, area.clientWidth),
    shift(box.top - frame.top, box.height, area.clientHeight),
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
  let room = 0;
  /** What the picture depends on. A Huffman tree is drawn once, and then only marked. */
  let drawn = "";

  /** @type {(scene: Scene, row: Row) => Element} */
  function draw(scene, row) {
    if (row.nodes > 0) return picture(excerpt(scene, row), scene, content.symbols, room);
    return element("p", "faint", "The file has no whole tree or trie to draw.");
  }

  /** @type {(scene: Scene, row: Row) => void} */
  function mark(scene, row) {
    const onPath = new Set(pathsOf(scene, row)[0]);
    for (const group of area.querySelectorAll("[data-node]")) {
      const id = Number(group.getAttribute("data-node"));
      const marks = { "on-path": onPath.has(id), used: id === row.used, added: id === row.added };
      const className = classes(marks);
      if (className !== (group.getAttribute("class") ?? "")) group.setAttribute("class", className);
      // What is marked is painted last, over the edges of its siblings.
      if (className) group.parentNode?.append(group);
    }
    for (const box of ['[data-node="0"]', ".added", ".used"]) {
      const target = area.querySelector(`${box} > :is(rect, circle)`);
      if (target) bringIntoSight(area, target);
    }
  }

  onClick(area, "node", (node) => go(stepOfNode(content, current, node) ?? current));
  return {
    fit() {
      room = area.clientHeight / Number.parseFloat(getComputedStyle(area).fontSize);
      drawn = "";
    },
    show(step) {
      current = step;
      const row = content.rows[step];
      const scene = content.scenes[row.scene];
      const wanted = `${row.scene} ${scene.isHuffman ? row.nodes : step}`;
      if (wanted !== drawn) area.replaceChildren(draw(scene, row));
      drawn = wanted;
      mark(scene, row);
      showKey("dictionary-caption", caption(scene, row));
      showKey("used-key", scene.isHuffman ? "the code's leaf" : "the code's word");
    },
  };
}
