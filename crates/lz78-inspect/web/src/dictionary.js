// The Dictionary view: the trie so far or the Huffman tree, with the current path.

/** @import { Content, NodeId, Row, Scene, StepIndex, View } from "./content.js" */
/** @import { Figure, Picture } from "./picture.js" */

import { classes, element, onClick, part, showKey } from "./dom.js";
import { excerpt, pathsOf, whole } from "./excerpt.js";
import { picture } from "./picture.js";

/** A trie is drawn whole up to this many nodes, if those of the step can be seen together. */
const WHOLE_TRIE = 64;
/** What has to be in sight on either side of a node's middle, in em. */
const MARGIN = { x: 5, y: 1.5 };

/**
 * @param {Picture["nodes"]} nodes
 * @param {(NodeId | null)[]} ids
 * @returns {Figure[]}
 */
function figuresOf(nodes, ids) {
  return ids.flatMap((id) => (id === null ? [] : (nodes.get(id) ?? [])));
}

/**
 * Where a click on a node leads: to the step that added a word, or to the next use of a leaf or of
 * a word that is older than the page's window.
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

  /** @type {(scene: Scene, row: Row) => [drawn: Picture, caption: string]} */
  function choose(scene, row) {
    if (scene.isHuffman || row.nodes <= WHOLE_TRIE) {
      const drawn = picture(whole(scene, row), scene, content.symbols, room.height);
      if (scene.isHuffman) return [drawn, `${(row.nodes + 1) / 2} leaves`];
      const [first, last = first] = figuresOf(drawn.nodes, [row.used, row.added]);
      if (!first || Math.abs(first.y - last.y) + 2 * MARGIN.y <= room.height) return [drawn, ""];
    }
    const drawn = picture(excerpt(scene, row), scene, content.symbols, room.height);
    return [drawn, `${row.nodes} nodes: the path and its neighbours`];
  }

  /** @type {(scene: Scene, row: Row) => void} */
  function draw(scene, row) {
    const [drawn, caption] = row.nodes > 0 ? choose(scene, row) : [null, ""];
    area.replaceChildren(drawn?.image ?? element("p", "faint", "There is no whole tree to draw."));
    nodes = drawn?.nodes ?? new Map();
    showKey("dictionary-caption", caption);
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
    const figures = figuresOf(nodes, [0, used, added]);
    const { width, height, em } = room;
    const [xs, ys] = [figures.map(({ x }) => x * em), figures.map(({ y }) => y * em)];
    const left = panned(scrolled.left, width * em, xs, MARGIN.x * em);
    const top = panned(scrolled.top, height * em, ys, MARGIN.y * em);
    // Scrolling makes the browser lay out the page in mid-step.
    if (left !== scrolled.left || top !== scrolled.top) area.scrollTo(left, top);
    scrolled = { left, top };
  }

  area.addEventListener("scroll", () => {
    scrolled = { left: area.scrollLeft, top: area.scrollTop };
  });
  /** @type {(node: NodeId) => void} */
  const follow = (node) => go(stepOfNode(content, current, node) ?? current);
  onClick(area, "node", follow);
  area.addEventListener("keydown", ({ key }) => {
    const { used } = content.rows[current];
    if (key === "Enter" && used !== null) follow(used);
  });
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
      showKey("used-key", scene.isHuffman ? "the code's leaf" : "the code's word");
    },
  };
}
