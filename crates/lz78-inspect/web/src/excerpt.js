// Which nodes of a trie or tree are drawn.

/** @import { NodeId, Row, Scene } from "./content.js" */

/** How many nodes a long path keeps at its start and at its end. */
const [PATH_HEAD, PATH_TAIL] = [3, 8];
/** How many children of a node are drawn beside those on a path. */
const NEIGHBOURS = 3;

/**
 * @typedef {object} Twig
 * @property {NodeId | null} id Null where it stands for nodes that are left out.
 * @property {string} note What those are.
 * @property {boolean} isOnPath Set only where it is no node.
 * @property {Twig[]} children
 */

/** @type {WeakMap<Scene, NodeId[][]>} */
const families = new WeakMap();

/**
 * @param {Scene} scene
 * @returns {NodeId[][]} The children of each node, in the order of their edges.
 */
function childrenIn(scene) {
  const known = families.get(scene);
  if (known) return known;
  /** @type {NodeId[][]} */
  const children = scene.parents.map(() => []);
  for (let id = 1; id < children.length; id++) children[scene.parents[id]].push(id);
  for (const ids of children) ids.sort((a, b) => scene.edges[a] - scene.edges[b]);
  families.set(scene, children);
  return children;
}

/**
 * @param {Scene} scene
 * @param {Row} row
 * @returns {NodeId[][]} From the root to the node that the row uses, and to the one that it adds.
 */
export function pathsOf(scene, { used, added }) {
  const ends = [used, added].filter((id) => id !== null);
  return ends.map((end) => {
    const path = [end];
    for (let id = end; id !== 0; id = scene.parents[id]) path.push(scene.parents[id]);
    return path.reverse();
  });
}

/**
 * @param {Scene} scene
 * @param {Row} row
 * @param {NodeId} id
 * @returns {NodeId[]} Those of the node's children that exist at `row`.
 */
function childrenAt(scene, row, id) {
  return childrenIn(scene)[id].filter((child) => child < row.nodes);
}

/** @type {(id: NodeId, children: Twig[]) => Twig} */
const twig = (id, children) => ({ id, note: "", isOnPath: false, children });

/**
 * All nodes that exist at `row`, of which there is at least one.
 * @param {Scene} scene
 * @param {Row} row
 * @returns {Twig}
 */
export function whole(scene, row) {
  /** @type {(id: NodeId) => Twig} */
  const from = (id) => twig(id, childrenAt(scene, row, id).map(from));
  return from(0);
}

/**
 * Only the paths of `row`, and their neighbours.
 * @param {Scene} scene
 * @param {Row} row
 * @returns {Twig}
 */
export function excerpt(scene, row) {
  const paths = pathsOf(scene, row);
  const kept = new Set(paths.flatMap((path) => keptOf(path)));
  /** @type {(id: NodeId, level: number) => Twig} */
  function withNeighbours(id, level) {
    const through = paths.filter((path) => path[level] === id && level + 1 < path.length);
    const all = childrenAt(scene, row, id);
    const anchor = Math.max(0, all.indexOf(through[0]?.[level + 1]));
    const start = Math.max(0, Math.min(anchor - 1, all.length - NEIGHBOURS - 1));
    const children = all.flatMap((child, at) => {
      const onward = through.filter((path) => path[level + 1] === child);
      if (onward.length > 0) return follow(level + 1, onward);
      return at >= start && at <= start + NEIGHBOURS ? twig(child, []) : [];
    });
    const more = all.length - children.length;
    if (more > 0) children.push({ id: null, note: `${more} more`, isOnPath: false, children: [] });
    return twig(id, children);
  }

  /**
   * The node at `level` that `paths` share, or a note for the part of them that is left out.
   * @type {(level: number, paths: NodeId[][]) => Twig}
   */
  function follow(level, paths) {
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
 * @param {NodeId[]} path
 * @returns {NodeId[]}
 */
function keptOf(path) {
  const isShort = path.length <= PATH_HEAD + PATH_TAIL + 1;
  return isShort ? path : [...path.slice(0, PATH_HEAD), ...path.slice(-PATH_TAIL)];
}
