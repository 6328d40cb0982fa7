// Fills in the top of the page: the file's name, any notes, and the diagnosis.

/** @import { Content, FaultPanel, Field, FaultSide } from "./content.js" */

import { byId, element } from "./dom.js";

/**
 * Draws the bits of `field`, and highlights those that differ from `other`.
 * @param {Field} field
 * @param {Field | undefined} other
 * @returns {HTMLElement}
 */
function drawComparison({ name, bits }, other) {
  /** @type {(index: number) => boolean} */
  const differs = (index) => other !== undefined && other.bits[index] !== bits[index];
  const digits = [...bits].flatMap((bit, index) => [
    index > 0 && index % 8 === 0 && bits.length > 16 ? " " : "",
    differs(index) ? element("mark", "", bit) : bit,
  ]);
  return element("span", "field", element("small", "", name), " ", element("code", "", ...digits));
}

/**
 * @param {"expected" | "found"} name
 * @param {FaultSide} side
 * @param {FaultSide} other
 */
function showSide(name, { description, fields }, other) {
  byId(`${name}-description`).textContent = description;
  byId(`${name}-bits`).append(
    ...fields.map((field, index) => drawComparison(field, other.fields[index])),
  );
}

/** @param {FaultPanel} fault */
function showFault({ title, expected, found, lines, causes }) {
  /** @type {(text: string) => string} */
  const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
  byId("fault").hidden = false;
  byId("fault-title").textContent = capitalised(title);
  showSide("expected", expected, found);
  showSide("found", found, expected);
  byId("causes").append(
    ...causes.map(([name, fix]) =>
      element("p", "", element("strong", "", `Likely cause: ${name}. `), fix),
    ),
    element("p", "", lines.map((line) => `${capitalised(line)}.`).join(" ")),
  );
}

/** @param {Content} content */
export function showSummary({ name, sections, remark, notes, fault }) {
  const formats = new Set(sections.flatMap((section) => section.format ?? []));
  document.title = name;
  byId("name").textContent = name;
  byId("formats").textContent = [...formats].join(", ");
  if (remark !== null) byId("notes").append(element("p", "remark bad", remark));
  byId("notes").append(
    ...notes.map(({ text, isError }) => element("p", isError ? "bad" : "", text)),
  );
  if (fault !== null) showFault(fault);
}
