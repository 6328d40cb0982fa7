// Draws a trie or a Huffman tree as SVG. A trie grows to the right, so that each path reads as its
// word. A Huffman tree grows downwards, so that 0 is left and 1 is right.

/** @import { NodeId, Section } from "./content.js" */
/** @import { VisibleNode } from "./visible-nodes.js" */

import { svg } from "./dom.js";
import { layOutTree } from "./layout.js";

// Sizes in SVG user units.
const EM = 12;
const [CHAR_WIDTH, BOX_HEIGHT, DOT_SIZE, GAP, MARGIN] = [7.3, 18, 8, 4, 14];
const TRIE_EDGE_LENGTH = 22;
const [MIN_LEVEL_HEIGHT, MAX_LEVEL_HEIGHT] = [28, 44];

/**
 * @typedef {object} Picture
 * @property {SVGElement} image
 * @property {Map<NodeId, DrawnNode>} nodes
 */

/**
 * @typedef {object} DrawnNode A node, with the edge that leads to it.
 * @property {SVGElement} group
 * @property {number} x The node's centre, in em.
 * @property {number} y
 */

/**
 * @typedef {object} Box A node with its text and size, ready for `layOutTree`.
 * @property {VisibleNode} node
 * @property {string} label
 * @property {string} code
 * @property {number} width
 * @property {number} breadth The space that the node needs along its level.
 * @property {Box[]} children
 */

/**
 * @param {VisibleNode} node
 * @param {Section} section
 * @param {string[]} symbols
 * @returns {Box}
 */
function boxOf(node, section, symbols) {
  const { id } = node;
  const name = id === null ? null : section.names[id];
  /** @type {(byte: number) => string} */
  const leafLabel = (byte) => (byte === 32 ? "␣" : symbols[byte]);
  let label = node.note;
  if (section.isHuffman) label = name === null ? "" : leafLabel(name);
  else if (id === 0) label = name === null ? "" : "empty";
  else if (id !== null) label = `'${symbols[section.edges[id]]}'`;
  const code = section.isHuffman || name === null ? "" : ` ${name}`;
  const width = label ? CHAR_WIDTH * (label.length + code.length + 1.4) : DOT_SIZE;
  const breadth = section.isHuffman ? Math.max(width, BOX_HEIGHT) + 2 * GAP : BOX_HEIGHT + GAP;
  const children = node.children.map((child) => boxOf(child, section, symbols));
  return { node, label, code, width, breadth, children };
}

/**
 * Draws one node: a dot, a labelled box, or the text of a placeholder.
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 * @returns {SVGElement[]}
 */
function drawNode({ node, label, code, width }, x, y) {
  if (!label) return [svg("circle", { cx: x, cy: y, r: DOT_SIZE / 2 })];
  const text = svg("text", { x, y }, label, svg("tspan", {}, code));
  if (node.id === null) return [text];
  const corner = { x: x - width / 2, y: y - BOX_HEIGHT / 2 };
  return [svg("rect", { ...corner, width, height: BOX_HEIGHT, rx: 4 }), text];
}

/**
 * @param {VisibleNode} root
 * @param {Section} section
 * @param {string[]} symbols
 * @param {number} availableHeight The height in em that a Huffman tree should fit if possible.
 * @returns {Picture}
 */
export function drawTree(root, section, symbols, availableHeight) {
  const positions = layOutTree(boxOf(root, section, symbols));
  /** @type {number[]} The widest box of each level. */
  const widths = [];
  for (const [{ width }, { level }] of positions)
    widths[level] = Math.max(widths[level] ?? 0, width);
  const heightToFit =
    (EM * availableHeight - 2 * MARGIN - BOX_HEIGHT) / Math.max(1, widths.length - 1);
  const levelHeight = Math.min(MAX_LEVEL_HEIGHT, Math.max(MIN_LEVEL_HEIGHT, heightToFit));

  /** @type {(box: Box) => {x: number, y: number}} */
  function centre(box) {
    const { level, middle } = positions.get(box) ?? { level: 0, middle: 0 };
    if (section.isHuffman) return { x: MARGIN + middle, y: MARGIN + level * levelHeight };
    const left = widths
      .slice(0, level)
      .reduce((sum, width) => sum + width + TRIE_EDGE_LENGTH, MARGIN);
    return { x: left + box.width / 2, y: MARGIN + middle };
  }

  /** @type {(parent: Box, child: Box, bit: number) => SVGElement[]} */
  function drawEdge(parent, child, bit) {
    const [from, to] = [centre(parent), centre(child)];
    if (section.isHuffman) {
      const end = to.y - (child.label ? BOX_HEIGHT : DOT_SIZE) / 2;
      const midpoint = { x: (from.x + to.x) / 2, y: (from.y + DOT_SIZE / 2 + end) / 2 };
      const line = svg("path", { d: `M${from.x} ${from.y + DOT_SIZE / 2}L${to.x} ${end}` });
      return [line, svg("text", { ...midpoint, class: "bit" }, String(bit))];
    }
    const [start, end] = [from.x + parent.width / 2, to.x - child.width / 2];
    return [svg("path", { d: `M${start} ${from.y}H${end - TRIE_EDGE_LENGTH / 2}V${to.y}H${end}` })];
  }

  /** @type {Map<Box, SVGElement[]>} */
  const edges = new Map();
  /** @type {Picture["nodes"]} */
  const nodes = new Map();
  let [width, height] = [0, 0];
  const groups = [...positions.keys()].map((box) => {
    for (const [index, child] of box.children.entries())
      edges.set(child, drawEdge(box, child, index));
    const { x, y } = centre(box);
    width = Math.max(width, x + box.width / 2 + MARGIN);
    height = Math.max(height, y + BOX_HEIGHT / 2 + MARGIN);
    const { id, isOnPath } = box.node;
    const note = { class: isOnPath ? "note on-path" : "note" };
    const parts = [...(edges.get(box) ?? []), ...drawNode(box, x, y)];
    const group = svg("g", id === null ? note : { "data-node": id }, ...parts);
    if (id !== null) nodes.set(id, { group, x: x / EM, y: y / EM });
    return group;
  });
  const size = { width: `${width / EM}em`, height: `${height / EM}em` };
  const kind = section.isHuffman ? "huffman" : "trie";
  const viewBox = `0 0 ${width} ${height}`;
  return { image: svg("svg", { ...size, viewBox, class: kind }, ...groups), nodes };
}
