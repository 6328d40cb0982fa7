// Helpers for finding and creating elements. Strings are only ever inserted as text, never as HTML.

/**
 * Returns the element with this id, and checks that it has the given type.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byIdAs(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return byIdAs(id, HTMLElement);
}

/**
 * Creates an HTML element.
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
export function element(tag, className, ...children) {
  const created = document.createElement(tag);
  if (className) created.className = className;
  created.append(...children);
  return created;
}

/**
 * Creates an SVG element.
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const created = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) created.setAttribute(name, String(value));
  created.append(...children);
  return created;
}

/**
 * Returns a class attribute with each name whose value is true.
 * @param {Record<string, boolean>} names
 * @returns {string}
 */
export function classes(names) {
  return Object.keys(names)
    .filter((name) => names[name])
    .join(" ");
}

/**
 * Sets the text of a legend in a view's heading. An empty text hides the legend.
 * @param {string} id
 * @param {string} text
 */
export function showLegend(id, text) {
  const legend = byId(id);
  if (legend.textContent !== text) legend.textContent = text;
  legend.hidden = text === "";
}

/**
 * When an element with the attribute `data-KEY` is clicked inside `area`, calls `callback` with the
 * attribute's numeric value.
 * @param {HTMLElement} area
 * @param {string} key
 * @param {(value: number) => void} callback
 */
export function onClick(area, key, callback) {
  area.addEventListener("click", ({ target }) => {
    const clicked = target instanceof Element ? target.closest(`[data-${key}]`) : null;
    if (clicked) callback(Number(clicked.getAttribute(`data-${key}`)));
  });
}
