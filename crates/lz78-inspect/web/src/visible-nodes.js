// Selects the nodes of a trie or tree to draw. A trie can have 65,000 nodes, so a large one is
// reduced to the paths of the current step and a few neighbours.

/** @import { NodeId, Row, Section } from "./content.js" */

/** How many nodes are drawn at the start and at the end of a long path. */
const [PATH_HEAD, PATH_TAIL] = [3, 8];
/** How many siblings are drawn beside each node of a path. */
const NEIGHBOURS = 3;

/**
 * @typedef {object} VisibleNode A node to draw, or a placeholder for nodes that are left out.
 * @property {NodeId | null} id Null for a placeholder.
 * @property {string} note A placeholder's text, such as "5 more".
 * @property {boolean} isOnPath Whether a placeholder replaces the middle of a path.
 * @property {VisibleNode[]} children
 */

/** @type {WeakMap<Section, NodeId[][]>} */
const childrenCache = new WeakMap();

/**
 * @param {Section} section
 * @returns {NodeId[][]} The children of each node, in the order of their edges.
 */
function childrenIn(section) {
  const cached = childrenCache.get(section);
  if (cached) return cached;
  /** @type {NodeId[][]} */
  const children = section.parents.map(() => []);
  for (let id = 1; id < children.length; id++) children[section.parents[id]].push(id);
  for (const ids of children) ids.sort((a, b) => section.edges[a] - section.edges[b]);
  childrenCache.set(section, children);
  return children;
}

/**
 * @param {Section} section
 * @param {Row} row
 * @returns {NodeId[][]} The paths from the root to the word that this step refers to, and to the
 * word that it defines.
 */
export function pathsOf(section, { used, added }) {
  const ends = [used, added].filter((id) => id !== null);
  return ends.map((end) => {
    const path = [end];
    for (let id = end; id !== 0; id = section.parents[id]) path.push(section.parents[id]);
    return path.reverse();
  });
}

/**
 * @param {Section} section
 * @param {Row} row
 * @param {NodeId} id
 * @returns {NodeId[]} The children of the node that already exist at `row`.
 */
function childrenAt(section, row, id) {
  const nodeCount = row.nodes;
  return childrenIn(section)[id].filter((child) => child < nodeCount);
}

/** @type {(id: NodeId, children: VisibleNode[]) => VisibleNode} */
const visibleNode = (id, children) => ({ id, note: "", isOnPath: false, children });

/**
 * Selects all nodes that exist at `row`. There must be at least one.
 * @param {Section} section
 * @param {Row} row
 * @returns {VisibleNode}
 */
export function allNodes(section, row) {
  /** @type {(id: NodeId) => VisibleNode} */
  const subtree = (id) => visibleNode(id, childrenAt(section, row, id).map(subtree));
  return subtree(0);
}

/**
 * Selects only the paths of `row` and their neighbours.
 * @param {Section} section
 * @param {Row} row
 * @returns {VisibleNode}
 */
export function nodesNearPaths(section, row) {
  const paths = pathsOf(section, row);
  const kept = new Set(paths.flatMap((path) => shortenPath(path)));
  /**
   * Selects a node, its children that are on a path, and a few of its other children.
   * @type {(id: NodeId, level: number) => VisibleNode}
   */
  function withNeighbours(id, level) {
    const pathsBelow = paths.filter((path) => path[level] === id && level + 1 < path.length);
    const all = childrenAt(section, row, id);
    const anchor = Math.max(0, all.indexOf(pathsBelow[0]?.[level + 1]));
    const start = Math.max(0, Math.min(anchor - 1, all.length - NEIGHBOURS - 1));
    const children = all.flatMap((child, index) => {
      const pathsToChild = pathsBelow.filter((path) => path[level + 1] === child);
      if (pathsToChild.length > 0) return followPaths(level + 1, pathsToChild);
      return index >= start && index <= start + NEIGHBOURS ? visibleNode(child, []) : [];
    });
    const more = all.length - children.length;
    if (more > 0) children.push({ id: null, note: `${more} more`, isOnPath: false, children: [] });
    return visibleNode(id, children);
  }

  /**
   * Continues along `paths` from the node at `level`, which they all share. A run of nodes that are
   * left out becomes one placeholder.
   * @type {(level: number, paths: NodeId[][]) => VisibleNode}
   */
  function followPaths(level, paths) {
    let next = level;
    const isShared = () => paths.every((path) => path[next + 1] === paths[0][next + 1]);
    while (!kept.has(paths[0][next]) && isShared()) next++;
    const rest = withNeighbours(paths[0][next], next);
    if (next === level) return rest;
    return { id: null, note: `… ${next - level} …`, isOnPath: true, children: [rest] };
  }
  return withNeighbours(0, 0);
}

/**
 * Returns the nodes of `path` that are drawn: all of a short path, or both ends of a long one.
 * @param {NodeId[]} path
 * @returns {NodeId[]}
 */
function shortenPath(path) {
  const isShort = path.length <= PATH_HEAD + PATH_TAIL + 1;
  return isShort ? path : [...path.slice(0, PATH_HEAD), ...path.slice(-PATH_TAIL)];
}
