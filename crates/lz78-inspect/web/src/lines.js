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
  #list;
  #source;
  /** @type {Map<number, HTMLElement>} */
  #drawn = new Map();
  /** The lines that hold the marks of the current step. */
  #marked = { first: 0, last: -1 };
  #columns = -1;
  #count = 0;
  // Asking the browser for any of these would make it lay out the page in mid-step.
  #lineHeight = 1;
  #room = 0;
  #top = 0;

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
      this.#top = scroller.scrollTop;
      this.#fill();
    });
  }

  /** Call it before the first `mark`, and between a change of size and the next. */
  fit() {
    const probe = element("div", "line probe", "0".repeat(100));
    this.#drawn.clear();
    this.#list.replaceChildren(probe);
    const { width, height } = probe.getBoundingClientRect();
    const columns = Math.floor((100 * this.#scroller.clientWidth) / width);
    if (columns !== this.#columns) this.#count = this.#source.wrap(columns);
    this.#columns = columns;
    this.#lineHeight = height;
    this.#list.style.height = `${this.#count * height}px`;
    this.#room = this.#scroller.clientHeight - this.#list.offsetTop;
    this.#top = this.#scroller.scrollTop;
    probe.remove();
  }

  /**
   * Brings the lines from `first` to `last` into sight, and draws anew those whose marks change.
   * @param {number} first
   * @param {number} last
   */
  mark(first, last) {
    const [top, bottom] = [first * this.#lineHeight, (last + 1) * this.#lineHeight];
    if (top < this.#top || bottom > this.#top + this.#room) {
      const spareLines = Math.max(0, this.#room - (bottom - top)) / this.#lineHeight;
      this.#scroller.scrollTop = top - Math.floor(spareLines / 2) * this.#lineHeight;
      this.#top = this.#scroller.scrollTop;
    }
    const stale = [this.#marked, { first, last }];
    this.#forget((line) => stale.some(({ first, last }) => first <= line && line <= last));
    this.#marked = { first, last };
    this.#fill();
  }

  /** @param {(line: number) => boolean} isUnwanted */
  #forget(isUnwanted) {
    for (const [line, drawn] of this.#drawn) {
      if (!isUnwanted(line)) continue;
      drawn.remove();
      this.#drawn.delete(line);
    }
  }

  #fill() {
    const first = Math.max(0, Math.floor(this.#top / this.#lineHeight));
    const end = Math.min(this.#count, Math.ceil((this.#top + this.#room) / this.#lineHeight));
    this.#forget((line) => line < first || line >= end);
    for (let line = end - 1; line >= first; line--) {
      if (this.#drawn.has(line)) continue;
      const drawn = this.#source.draw(line);
      drawn.style.top = `${line * this.#lineHeight}px`;
      this.#list.insertBefore(drawn, this.#drawn.get(line + 1) ?? null);
      this.#drawn.set(line, drawn);
    }
  }
}
