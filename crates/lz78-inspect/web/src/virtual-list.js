// A long list of lines of equal height, in which only the visible lines have elements. This keeps
// the cost of a step independent of the size of the page.

import { element } from "./dom.js";

/**
 * @typedef {object} LineSource
 * @property {(columns: number) => number} wrap Wraps to a width, and returns the line count.
 * @property {(line: number) => HTMLElement} draw Creates the element for one line.
 */

export class VirtualList {
  #scroller;
  #list;
  #source;
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** The lines that contain the current step's highlights. */
  #highlighted = { first: 0, last: -1 };
  #columns = -1;
  #count = 0;
  // These are cached, because reading them from the DOM forces the browser to lay out the page.
  #lineHeight = 1;
  #visibleHeight = 0;
  #scrollOffset = 0;

  /**
   * @param {HTMLElement} scroller The scrolling area. It may have a sticky heading above `list`.
   * @param {HTMLElement} list
   * @param {LineSource} source
   */
  constructor(scroller, list, source) {
    this.#scroller = scroller;
    this.#list = list;
    this.#source = source;
    scroller.addEventListener("scroll", () => {
      this.#scrollOffset = scroller.scrollTop;
      this.#drawVisibleLines();
    });
  }

  /** Measures the list. Call this at the start and after each resize, before `highlight`. */
  measure() {
    const probe = element("div", "line probe", "0".repeat(100));
    this.#drawn.clear();
    this.#list.replaceChildren(probe);
    const { width, height } = probe.getBoundingClientRect();
    const columns = Math.floor((100 * this.#scroller.clientWidth) / width);
    if (columns !== this.#columns) this.#count = this.#source.wrap(columns);
    this.#columns = columns;
    this.#lineHeight = height;
    this.#list.style.height = `${this.#count * height}px`;
    this.#visibleHeight = this.#scroller.clientHeight - this.#list.offsetTop;
    this.#scrollOffset = this.#scroller.scrollTop;
    probe.remove();
  }

  /**
   * Scrolls the lines from `first` to `last` into view, and redraws the lines whose highlights
   * change.
   * @param {number} first
   * @param {number} last
   */
  highlight(first, last) {
    const [top, bottom] = [first * this.#lineHeight, (last + 1) * this.#lineHeight];
    if (top < this.#scrollOffset || bottom > this.#scrollOffset + this.#visibleHeight) {
      const spareLines = Math.max(0, this.#visibleHeight - (bottom - top)) / this.#lineHeight;
      this.#scroller.scrollTop = top - Math.floor(spareLines / 2) * this.#lineHeight;
      this.#scrollOffset = this.#scroller.scrollTop;
    }
    const stale = [this.#highlighted, { first, last }];
    this.#removeLines((line) => stale.some(({ first, last }) => first <= line && line <= last));
    this.#highlighted = { first, last };
    this.#drawVisibleLines();
  }

  /** @param {(line: number) => boolean} shouldRemove */
  #removeLines(shouldRemove) {
    for (const [line, drawn] of this.#drawn) {
      if (!shouldRemove(line)) continue;
      drawn.remove();
      this.#drawn.delete(line);
    }
  }

  /** Draws the lines that have become visible, and removes those that no longer are. */
  #drawVisibleLines() {
    const first = Math.max(0, Math.floor(this.#scrollOffset / this.#lineHeight));
    const end = Math.min(
      this.#count,
      Math.ceil((this.#scrollOffset + this.#visibleHeight) / this.#lineHeight),
    );
    this.#removeLines((line) => line < first || line >= end);
    for (let line = end - 1; line >= first; line--) {
      if (this.#drawn.has(line)) continue;
      const drawn = this.#source.draw(line);
      drawn.style.top = `${line * this.#lineHeight}px`;
      this.#list.insertBefore(drawn, this.#drawn.get(line + 1) ?? null);
      this.#drawn.set(line, drawn);
    }
  }
}
