// The data that `decode --html` embeds in the page. The script only draws this data, and contains
// no decoder. `src/render/page/content.rs` has the same types in Rust.

/**
 * @typedef {object} Content
 * @property {string} name The page's title.
 * @property {string | null} remark Text from the program that made the page, such as `lz78-check`.
 * @property {{text: string, isError: boolean}[]} notes Messages to show above the views.
 * @property {FaultPanel | null} fault The diagnosis, if it found a wrong step.
 * @property {string[]} symbols The text to show for each byte value.
 * @property {Section[]} sections
 * @property {{offset: number, bytes: number[]}[]} file The parts of the file that the rows cover.
 * @property {Row[]} rows One for each step. Never empty.
 * @property {StepIndex} focus The step at which the page opens.
 */

/** @typedef {number} StepIndex An index into `Content.rows`. */
/** @typedef {number} NodeId An index into the arrays of a `Section`. The root is 0. */

/**
 * @typedef {object} Row
 * @property {string} id The step's name in the URL.
 * @property {"header" | "tree" | "pair" | "code" | "symbol" | "reset" | "trailer" | "end"} kind
 * @property {number} bit The position of the step's first bit in the file.
 * @property {string[]} cells The step's row in `--dump`. Empty if `--dump` has no such row.
 * @property {string} label The text to show if `cells` is empty.
 * @property {string} explanation What the step does, in a sentence or two.
 * @property {Span[]} spans The step's fields in the file.
 * @property {number} original The offset in the original at which `text` starts.
 * @property {StepText} text The bytes of the original that the step produces.
 * @property {number} section An index into `Content.sections`.
 * @property {number} nodes The number of the section's nodes that exist after the step.
 * @property {NodeId | null} used The node that the step's code refers to.
 * @property {NodeId | null} added The node that the step adds.
 */

/**
 * @typedef {object} StepText
 * @property {number[]} bytes
 * @property {number} omitted The number of bytes left out of the middle of a long word.
 * @property {number | null} newSymbolIndex The index in `bytes` of the new symbol.
 */

/**
 * @typedef {object} Field A header field, a code or a symbol.
 * @property {string} name
 * @property {string} bits The characters 0 and 1, in the order in which they are read.
 * @property {boolean} isNumber Whether `bits` is a binary number, least significant bit first.
 * @property {string} value
 */

/** @typedef {Field & {start: number, end: number}} Span A field and its bit range in the file. */

/**
 * @typedef {object} Section The trie or tree that consecutive steps share. Parents come first.
 * @property {string | null} format
 * @property {boolean} isHuffman
 * @property {NodeId[]} parents
 * @property {number[]} edges The symbol or the bit that leads to each node.
 * @property {(number | null)[]} names The word's code in a trie, or the leaf's symbol in a tree.
 */

/**
 * @typedef {object} FaultPanel
 * @property {string} title
 * @property {StepIndex | null} step The wrong step, if it is on the page.
 * @property {number | null} firstDifference The offset at which the decoded text goes wrong.
 * @property {FaultSide} expected
 * @property {FaultSide} found
 * @property {string[]} lines Further sentences of the diagnosis.
 * @property {[name: string, fix: string][]} causes The known bugs that explain the file.
 */

/** @typedef {{description: string, fields: Field[]}} FaultSide */

/**
 * @typedef {object} View A part of the page that follows the current step.
 * @property {() => void} measure Measures the view, at the start and after each resize.
 * @property {(step: StepIndex) => void} show Draws the view for a step.
 */

/** @returns {Content} */
export function readContent() {
  return JSON.parse(document.getElementById("content")?.textContent ?? "");
}

/**
 * Binary search. Returns the index of the last item for which `isPast` is false, or 0 if none is.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => boolean} isPast Must be true for every item after one that it is true for.
 * @returns {number}
 */
export function findLastBefore(items, isPast) {
  let [low, high] = [0, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle])) high = middle;
    else low = middle;
  }
  return low;
}
