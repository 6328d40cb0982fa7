// Finding and making elements. Strings only ever become text nodes, never markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function byId(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function part(id) {
  return byId(id, HTMLElement);
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 * @returns {HTMLElement}
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {SVGElement}
 */
export function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * The names whose values are true, as a class attribute.
 * @param {Record<string, boolean>} names
 * @returns {string}
 */
export function classes(names) {
  return Object.keys(names)
    .filter((name) => names[name])
    .join(" ");
}

/**
 * Labels a mark in a view's heading, or hides it for no text.
 * @param {string} id
 * @param {string} text
 */
export function showKey(id, text) {
  const key = part(id);
  if (key.textContent !== text) key.textContent = text;
  key.hidden = text === "";
}

/**
 * Calls `chosen` with the number in `data-KEY` of whatever is clicked inside `area`.
 * @param {HTMLElement} area
 * @param {string} key
 * @param {(value: number) => void} chosen
 */
export function onClick(area, key, chosen) {
  area.addEventListener("click", ({ target }) => {
    const holder = target instanceof Element ? target.closest(`[data-${key}]`) : null;
    if (holder) chosen(Number(holder.getAttribute(`data-${key}`)));
  });
}
