// What stands above the views: the file's name, notes on it, and the diagnosis.

/** @import { Content, Fault, Field, Side } from "./content.js" */

import { element, part } from "./dom.js";

/**
 * @param {Field} field
 * @param {Field | undefined} other What it is held against.
 * @returns {HTMLElement}
 */
function compared({ name, bits }, other) {
  /** @type {(at: number) => boolean} */
  const differs = (at) => other !== undefined && other.bits[at] !== bits[at];
  const digits = [...bits].flatMap((bit, at) => [
    at > 0 && at % 8 === 0 && bits.length > 16 ? " " : "",
    differs(at) ? element("mark", "", bit) : bit,
  ]);
  return element("span", "field", element("small", "", name), " ", element("code", "", ...digits));
}

/**
 * @param {"expected" | "found"} name
 * @param {Side} side
 * @param {Side} other
 */
function showSide(name, { words, fields }, other) {
  part(`${name}-words`).textContent = words;
  part(`${name}-bits`).append(...fields.map((field, at) => compared(field, other.fields[at])));
}

/** @param {Fault} fault */
function showFault({ title, expected, found, lines, causes }) {
  /** @type {(text: string) => string} */
  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  part("fault").hidden = false;
  part("fault-title").textContent = capitalised(title);
  showSide("expected", expected, found);
  showSide("found", found, expected);
  part("causes").append(
    ...causes.map(([name, cure]) =>
      element("p", "", element("strong", "", `Likely cause: ${name}. `), cure),
    ),
    element("p", "", lines.map((line) => `${capitalised(line)}.`).join(" ")),
  );
}

/** @param {Content} content */
export function showReport({ name, scenes, remark, notes, fault }) {
  const formats = new Set(scenes.flatMap((scene) => scene.format ?? []));
  document.title = name;
  part("name").textContent = name;
  part("formats").textContent = [...formats].join(", ");
  if (remark !== null) part("notes").append(element("p", "remark bad", remark));
  part("notes").append(...notes.map(({ text, isBad }) => element("p", isBad ? "bad" : "", text)));
  if (fault !== null) showFault(fault);
}
