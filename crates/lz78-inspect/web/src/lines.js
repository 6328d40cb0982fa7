// A long list of equally high lines, of which only those in sight exist. That is why a step costs
// the same on any page.

import { element } from "./dom.js";

/**
 * @typedef {object} LineSource
 * @property {(columns: number) => number} wrap Fits the lines to a width, and counts them.
 * @property {(line: number) => HTMLElement} draw
 */

export class Lines {
  #scroller;
  #source;
  #list;
  #columns = -1;
  #count = 0;
  #lineHeight = 1;
  /** The height in which lines can be seen. */
  #room = 0;
  #drawnTop = 0;

  /**
   * @param {HTMLElement} scroller What it holds before the list stays in sight, as a heading.
   * @param {HTMLElement} list
   * @param {LineSource} source
   */
  constructor(scroller, list, source) {
    this.#scroller = scroller;
    this.#list = list;
    this.#source = source;
    scroller.addEventListener("scroll", () => {
      if (scroller.scrollTop !== this.#drawnTop) this.#draw(scroller.scrollTop);
    });
  }

  /** Wraps the lines anew. Call it before the first `reveal`, and when the size has changed. */
  fit() {
    const probe = element("div", "line probe", "0".repeat(100));
    this.#list.replaceChildren(probe);
    const { width, height } = probe.getBoundingClientRect();
    this.#lineHeight = height;
    const columns = Math.floor((100 * this.#scroller.clientWidth) / width);
    if (columns !== this.#columns) this.#count = this.#source.wrap(columns);
    this.#columns = columns;
    this.#room = this.#scroller.clientHeight - this.#list.offsetTop;
    this.#list.style.height = `${this.#count * height}px`;
  }

  /**
   * Draws the lines anew, with those from `first` to `last` in sight.
   * @param {number} first
   * @param {number} last
   */
  reveal(first, last) {
    const [top, bottom] = [first * this.#lineHeight, (last + 1) * this.#lineHeight];
    const spare = Math.max(0, this.#room - (bottom - top));
    const seen = this.#scroller.scrollTop;
    if (top < seen || bottom > seen + this.#room) {
      const linesAbove = Math.floor(spare / 2 / this.#lineHeight);
      this.#scroller.scrollTop = top - linesAbove * this.#lineHeight;
    }
    this.#draw(this.#scroller.scrollTop);
  }

  /** @param {number} top */
  #draw(top) {
    const first = Math.max(0, Math.floor(top / this.#lineHeight) - 1);
    const end = Math.min(this.#count, Math.ceil((top + this.#room) / this.#lineHeight) + 1);
    const lines = Array.from({ length: end - first }, (_, at) => this.#source.draw(first + at));
    this.#list.style.paddingTop = `${first * this.#lineHeight}px`;
    this.#list.replaceChildren(...lines);
    this.#drawnTop = top;
  }
}
