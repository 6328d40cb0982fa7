// Places the nodes of a tree so that no two on a level overlap, and each parent is in the middle.

/**
 * @typedef {object} Branch
 * @property {number} breadth The room that it needs on its level.
 * @property {Branch[]} children
 */

/** @typedef {[low: number, high: number][]} Outline A subtree's extent on each of its levels. */

/**
 * @template {Branch & {children: T[]}} T
 * @param {T} root
 * @returns {Map<T, {level: number, middle: number}>} Parents come first. The tree starts at 0.
 */
export function arrange(root) {
  /** @type {Map<Branch, number>} How far each node lies beside its parent. */
  const shifts = new Map();

  /** @type {(branch: Branch) => Outline} */
  function pack({ breadth, children }) {
    /** @type {Outline} */
    const below = [];
    const places = children.map((child) => {
      const outline = pack(child);
      const gaps = outline.slice(0, below.length).map(([low], level) => below[level][1] - low);
      const place = Math.max(0, ...gaps);
      outline.forEach(([low, high], level) => {
        below[level] = [below[level]?.[0] ?? low + place, high + place];
      });
      return place;
    });
    const middle = (places.at(-1) ?? 0) / 2;
    for (const [at, child] of children.entries()) shifts.set(child, places[at] - middle);
    /** @type {Outline} */
    const centred = below.map(([low, high]) => [low - middle, high - middle]);
    return [[-breadth / 2, breadth / 2], ...centred];
  }

  const left = Math.min(...pack(root).map(([low]) => low));
  const places = new Map([[root, { level: 0, middle: -left }]]);
  for (const [{ children }, { level, middle }] of places) {
    for (const child of /** @type {T[]} */ (children)) {
      places.set(child, { level: level + 1, middle: middle + (shifts.get(child) ?? 0) });
    }
  }
  return places;
}
