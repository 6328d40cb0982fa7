// Lays out a tree so that no two nodes on a level overlap, and each parent is centred on its
// children. Each subtree is placed as close to its earlier siblings as their outlines allow.

/**
 * @typedef {object} LayoutNode
 * @property {number} breadth The space that the node needs along its level.
 * @property {LayoutNode[]} children
 */

/** @typedef {[low: number, high: number][]} Outline A subtree's extent on each of its levels. */

/**
 * @template {LayoutNode & {children: T[]}} T
 * @param {T} root
 * @returns {Map<T, {level: number, middle: number}>} Each node's depth, and its centre measured
 *   from the edge of the tree. Parents come before their children.
 */
export function layOutTree(root) {
  /** @type {Map<LayoutNode, number>} Each node's offset from its parent's centre. */
  const offsets = new Map();

  /**
   * Positions the children of a node, and returns the outline of its subtree.
   * @type {(node: LayoutNode) => Outline}
   */
  function pack({ breadth, children }) {
    /** @type {Outline} */
    const below = [];
    const positions = children.map((child) => {
      const outline = pack(child);
      const overlaps = outline.slice(0, below.length).map(([low], level) => below[level][1] - low);
      const position = Math.max(0, ...overlaps);
      outline.forEach(([low, high], level) => {
        below[level] = [below[level]?.[0] ?? low + position, high + position];
      });
      return position;
    });
    const middle = (positions.at(-1) ?? 0) / 2;
    for (const [index, child] of children.entries()) offsets.set(child, positions[index] - middle);
    /** @type {Outline} */
    const centred = below.map(([low, high]) => [low - middle, high - middle]);
    return [[-breadth / 2, breadth / 2], ...centred];
  }

  const left = Math.min(...pack(root).map(([low]) => low));
  const positions = new Map([[root, { level: 0, middle: -left }]]);
  for (const [{ children }, { level, middle }] of positions) {
    for (const child of /** @type {T[]} */ (children)) {
      positions.set(child, { level: level + 1, middle: middle + (offsets.get(child) ?? 0) });
    }
  }
  return positions;
}
