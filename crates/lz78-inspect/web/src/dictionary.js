// The Dictionary view: draws the trie so far or the Huffman tree, and highlights the current path.

/** @import { Content, NodeId, Row, Section, StepIndex, View } from "./content.js" */
/** @import { DrawnNode, Picture } from "./picture.js" */

import { byId, classes, element, onClick, showLegend } from "./dom.js";
import { drawTree } from "./picture.js";
import { allNodes, nodesNearPaths, pathsOf } from "./visible-nodes.js";

/**
 * A trie of up to this many nodes is drawn in full, provided that the step's nodes fit on screen.
 */
const MAX_FULL_TRIE_NODES = 64;
/** The space that must be visible on each side of a node's centre, in em. */
const MARGIN = { x: 5, y: 1.5 };

/**
 * @param {Picture["nodes"]} nodes
 * @param {(NodeId | null)[]} ids
 * @returns {DrawnNode[]}
 */
function drawnNodesOf(nodes, ids) {
  return ids.flatMap((id) => (id === null ? [] : (nodes.get(id) ?? [])));
}

/**
 * Returns the step that a click on `node` goes to. For a word, that is the step that added it. For
 * a Huffman leaf, or a word that was added before the page's first step, it is the next use.
 * @param {Content} content
 * @param {StepIndex} current
 * @param {NodeId} node
 * @returns {StepIndex | undefined}
 */
function stepOfNode({ rows, sections }, current, node) {
  const { section } = rows[current];
  const steps = rows.map((_, index) => (current + 1 + index) % rows.length);
  /** @type {(role: "used" | "added") => StepIndex | undefined} */
  const next = (role) =>
    steps.find((index) => rows[index].section === section && rows[index][role] === node);
  return sections[section].isHuffman
    ? (next("used") ?? next("added"))
    : (next("added") ?? next("used"));
}

/**
 * Returns the scroll position, along one axis, that brings `points` into view with the least
 * movement. If they do not all fit, later points win.
 * @param {number} start The current scroll position.
 * @param {number} viewport The size of the visible area.
 * @param {number[]} points
 * @param {number} margin The space that must be visible on each side of a point.
 * @returns {number}
 */
function scrollPositionFor(start, viewport, points, margin) {
  return points.reduce(
    (position, point) => Math.max(0, point + margin - viewport, Math.min(position, point - margin)),
    start,
  );
}

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} goTo
 * @returns {View}
 */
export function dictionaryView(content, goTo) {
  const area = byId("dictionary");
  let current = 0;
  /** The size of the visible area in em, and the size of one em in pixels. */
  let viewport = { width: 0, height: 0, em: 1 };
  let scrolled = { left: 0, top: 0 };
  /**
   * Identifies the current picture. A trie is redrawn at each step, but a Huffman tree only once.
   */
  let pictureKey = "";
  /** @type {Picture["nodes"]} */
  let nodes = new Map();

  /**
   * Draws the whole tree if it fits, and otherwise only the current paths.
   * @type {(section: Section, row: Row) => [drawn: Picture, caption: string]}
   */
  function choosePicture(section, row) {
    if (section.isHuffman || row.nodes <= MAX_FULL_TRIE_NODES) {
      const drawn = drawTree(allNodes(section, row), section, content.symbols, viewport.height);
      if (section.isHuffman) return [drawn, `${(row.nodes + 1) / 2} leaves`];
      const [first, last = first] = drawnNodesOf(drawn.nodes, [row.used, row.added]);
      if (!first || Math.abs(first.y - last.y) + 2 * MARGIN.y <= viewport.height)
        return [drawn, ""];
    }
    const drawn = drawTree(nodesNearPaths(section, row), section, content.symbols, viewport.height);
    return [drawn, `${row.nodes} nodes: the path and its neighbours`];
  }

  /** @type {(section: Section, row: Row) => void} */
  function draw(section, row) {
    const [drawn, caption] = row.nodes > 0 ? choosePicture(section, row) : [null, ""];
    area.replaceChildren(drawn?.image ?? element("p", "faint", "There is no valid tree to draw."));
    nodes = drawn?.nodes ?? new Map();
    showLegend("dictionary-caption", caption);
  }

  /** @type {(section: Section, row: Row) => void} */
  function highlight(section, row) {
    const onPath = new Set(pathsOf(section, row)[0]);
    for (const [id, { group }] of nodes) {
      const className = classes({
        "on-path": onPath.has(id),
        used: id === row.used,
        added: id === row.added,
      });
      if (className === (group.getAttribute("class") ?? "")) continue;
      group.setAttribute("class", className);
      // Edges to siblings overlap in a trie, so move a highlighted edge to the top.
      if (!section.isHuffman) group.parentNode?.append(group);
    }
  }

  /** @type {(row: Row) => void} */
  function scrollIntoView({ used, added }) {
    // In rising priority: the root, the used node, the added node.
    const drawnNodes = drawnNodesOf(nodes, [0, used, added]);
    const { width, height, em } = viewport;
    const [xs, ys] = [drawnNodes.map(({ x }) => x * em), drawnNodes.map(({ y }) => y * em)];
    const left = scrollPositionFor(scrolled.left, width * em, xs, MARGIN.x * em);
    const top = scrollPositionFor(scrolled.top, height * em, ys, MARGIN.y * em);
    // Scroll only when necessary, because scrolling forces the browser to lay out the page.
    if (left !== scrolled.left || top !== scrolled.top) area.scrollTo(left, top);
    scrolled = { left, top };
  }

  area.addEventListener("scroll", () => {
    scrolled = { left: area.scrollLeft, top: area.scrollTop };
  });
  /** @type {(node: NodeId) => void} */
  const goToNode = (node) => goTo(stepOfNode(content, current, node) ?? current);
  onClick(area, "node", goToNode);
  area.addEventListener("keydown", ({ key }) => {
    const { used } = content.rows[current];
    if (key === "Enter" && used !== null) goToNode(used);
  });
  return {
    measure() {
      const em = Number.parseFloat(getComputedStyle(area).fontSize);
      viewport = { width: area.clientWidth / em, height: area.clientHeight / em, em };
      pictureKey = "";
    },
    show(step) {
      current = step;
      const row = content.rows[step];
      const section = content.sections[row.section];
      const key = section.isHuffman ? `section ${row.section}` : `step ${step}`;
      if (key !== pictureKey) draw(section, row);
      pictureKey = key;
      highlight(section, row);
      scrollIntoView(row);
      showLegend("used-legend", section.isHuffman ? "the code's leaf" : "the code's word");
    },
  };
}
