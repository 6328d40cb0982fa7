// What `decode --html` has worked out. The script draws it, and decodes nothing itself.

/**
 * @typedef {object} Content
 * @property {string} name
 * @property {string | null} remark Lines from whoever asked for the page.
 * @property {{text: string, isBad: boolean}[]} notes
 * @property {Fault | null} fault
 * @property {string[]} symbols Each byte value as text.
 * @property {Scene[]} scenes
 * @property {{offset: number, bytes: number[]}[]} file The parts that the rows lie in, in order.
 * @property {Row[]} rows At least one.
 * @property {StepIndex} focus Where the page opens.
 */

/** @typedef {number} StepIndex A place in `Content.rows`. */
/** @typedef {number} NodeId A place in the arrays of a `Scene`. The root is 0. */

/**
 * @typedef {object} Row
 * @property {string} id Its name in the address.
 * @property {"header" | "tree" | "pair" | "code" | "symbol" | "reset" | "trailer" | "end"} kind
 * @property {number} bit Where it starts in the file.
 * @property {string[]} cells Those of `--dump`, if that has a row for it.
 * @property {string} label What stands in their place otherwise.
 * @property {string} says
 * @property {Span[]} spans
 * @property {number} original How many bytes of the original come before it.
 * @property {Word} text The bytes of the original that it gives.
 * @property {number} scene A place in `Content.scenes`.
 * @property {number} nodes How many of the scene's nodes exist after it.
 * @property {NodeId | null} used The node that its code names.
 * @property {NodeId | null} added
 */

/**
 * @typedef {object} Word
 * @property {number[]} bytes
 * @property {number} omitted How many are left out of their middle.
 * @property {number | null} fresh Which of them is the new symbol.
 */

/**
 * @typedef {object} Field
 * @property {string} name
 * @property {string} bits In the order in which they are read.
 * @property {boolean} isNumber Whether they are the digits of a number, lowest first.
 * @property {string} value
 */

/** @typedef {Field & {start: number, end: number}} Span A field, and the bits that hold it. */

/**
 * @typedef {object} Scene One trie or tree. Each node comes after its parent.
 * @property {string | null} format
 * @property {boolean} isHuffman
 * @property {NodeId[]} parents
 * @property {number[]} edges The symbol or the bit that leads to each node.
 * @property {(number | null)[]} names A word's code, or a leaf's symbol.
 */

/**
 * @typedef {object} Fault
 * @property {string} title
 * @property {StepIndex | null} step The wrong one, if the page reaches it.
 * @property {number | null} departsAt The offset from which the text is not the original's.
 * @property {Side} expected
 * @property {Side} found
 * @property {string[]} lines
 * @property {[name: string, cure: string][]} causes
 */

/** @typedef {{words: string, fields: Field[]}} Side */

/**
 * @typedef {object} View
 * @property {() => void} fit Takes the view's measure: before the first step, and after a resize.
 * @property {(step: StepIndex) => void} show
 */

/** @returns {Content} */
export function readContent() {
  return JSON.parse(document.getElementById("content")?.textContent ?? "");
}

/**
 * The last of `items` that is not past some point, or 0.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} isPast False for some first items, and true for the rest.
 * @returns {number}
 */
export function lastBefore(items, isPast) {
  let [low, high] = [0, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle])) high = middle;
    else low = middle;
  }
  return low;
}
