// A trie or a tree as SVG. A trie grows to the right, so that a path reads as its word. A Huffman
// tree grows downwards, so that 0 is left and 1 is right.

/** @import { NodeId, Scene } from "./content.js" */
/** @import { Twig } from "./excerpt.js" */

import { svg } from "./dom.js";
import { arrange } from "./layout.js";

// In the picture's own units.
const EM = 12;
const [CHARACTER, BOX_HEIGHT, DOT, GAP, MARGIN] = [7.3, 18, 8, 4, 14];
const TRIE_EDGE = 22;
const [LOWEST_LEVEL, HIGHEST_LEVEL] = [28, 44];

/**
 * @typedef {object} Picture
 * @property {SVGElement} image
 * @property {Map<NodeId, Figure>} nodes
 */

/**
 * @typedef {object} Figure A node, with the edge that leads to it.
 * @property {SVGElement} group
 * @property {number} x Its middle, in em.
 * @property {number} y
 */

/**
 * @typedef {object} Box
 * @property {Twig} twig
 * @property {string} label
 * @property {string} code
 * @property {number} width
 * @property {number} breadth
 * @property {Box[]} children
 */

/**
 * @param {Twig} twig
 * @param {Scene} scene
 * @param {string[]} symbols
 * @returns {Box}
 */
function boxOf(twig, scene, symbols) {
  const { id } = twig;
  const name = id === null ? null : scene.names[id];
  /** @type {(byte: number) => string} */
  const leaf = (byte) => (byte === 32 ? "␣" : symbols[byte]);
  let label = twig.note;
  if (scene.isHuffman) label = name === null ? "" : leaf(name);
  else if (id === 0) label = name === null ? "" : "empty";
  else if (id !== null) label = `'${symbols[scene.edges[id]]}'`;
  const code = scene.isHuffman || name === null ? "" : ` ${name}`;
  const width = label ? CHARACTER * (label.length + code.length + 1.4) : DOT;
  const breadth = scene.isHuffman ? Math.max(width, BOX_HEIGHT) + 2 * GAP : BOX_HEIGHT + GAP;
  const children = twig.children.map((child) => boxOf(child, scene, symbols));
  return { twig, label, code, width, breadth, children };
}

/**
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 * @returns {SVGElement[]}
 */
function body({ twig, label, code, width }, x, y) {
  if (!label) return [svg("circle", { cx: x, cy: y, r: DOT / 2 })];
  const text = svg("text", { x, y }, label, svg("tspan", {}, code));
  if (twig.id === null) return [text];
  const corner = { x: x - width / 2, y: y - BOX_HEIGHT / 2 };
  return [svg("rect", { ...corner, width, height: BOX_HEIGHT, rx: 4 }), text];
}

/**
 * @param {Twig} root
 * @param {Scene} scene
 * @param {string[]} symbols
 * @param {number} room The height, in em, that a Huffman tree tries to fit.
 * @returns {Picture}
 */
export function picture(root, scene, symbols, room) {
  const places = arrange(boxOf(root, scene, symbols));
  /** @type {number[]} The widest box of each level. */
  const widths = [];
  for (const [{ width }, { level }] of places) widths[level] = Math.max(widths[level] ?? 0, width);
  const fitting = (EM * room - 2 * MARGIN - BOX_HEIGHT) / Math.max(1, widths.length - 1);
  const levelHeight = Math.min(HIGHEST_LEVEL, Math.max(LOWEST_LEVEL, fitting));

  /** @type {(box: Box) => {x: number, y: number}} */
  function centre(box) {
    const { level, middle } = places.get(box) ?? { level: 0, middle: 0 };
    if (scene.isHuffman) return { x: MARGIN + middle, y: MARGIN + level * levelHeight };
    const left = widths.slice(0, level).reduce((sum, width) => sum + width + TRIE_EDGE, MARGIN);
    return { x: left + box.width / 2, y: MARGIN + middle };
  }

  /** @type {(parent: Box, child: Box, bit: number) => SVGElement[]} */
  function edge(parent, child, bit) {
    const [from, to] = [centre(parent), centre(child)];
    if (scene.isHuffman) {
      const end = to.y - (child.label ? BOX_HEIGHT : DOT) / 2;
      const spot = { x: (from.x + to.x) / 2, y: (from.y + DOT / 2 + end) / 2 };
      const line = svg("path", { d: `M${from.x} ${from.y + DOT / 2}L${to.x} ${end}` });
      return [line, svg("text", { ...spot, class: "bit" }, String(bit))];
    }
    const [start, end] = [from.x + parent.width / 2, to.x - child.width / 2];
    return [svg("path", { d: `M${start} ${from.y}H${end - TRIE_EDGE / 2}V${to.y}H${end}` })];
  }

  /** @type {Map<Box, SVGElement[]>} */
  const edges = new Map();
  /** @type {Picture["nodes"]} */
  const nodes = new Map();
  let [width, height] = [0, 0];
  const groups = [...places.keys()].map((box) => {
    for (const [at, child] of box.children.entries()) edges.set(child, edge(box, child, at));
    const { x, y } = centre(box);
    width = Math.max(width, x + box.width / 2 + MARGIN);
    height = Math.max(height, y + BOX_HEIGHT / 2 + MARGIN);
    const { id, isOnPath } = box.twig;
    const note = { class: isOnPath ? "note on-path" : "note" };
    const parts = [...(edges.get(box) ?? []), ...body(box, x, y)];
    const group = svg("g", id === null ? note : { "data-node": id }, ...parts);
    if (id !== null) nodes.set(id, { group, x: x / EM, y: y / EM });
    return group;
  });
  const size = { width: `${width / EM}em`, height: `${height / EM}em` };
  const kind = scene.isHuffman ? "huffman" : "trie";
  const viewBox = `0 0 ${width} ${height}`;
  return { image: svg("svg", { ...size, viewBox, class: kind }, ...groups), nodes };
}
