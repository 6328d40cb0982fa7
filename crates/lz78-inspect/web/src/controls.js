// The buttons, the slider and the keys.

/** @import { Content, StepIndex, View } from "./content.js" */

import { byId, part } from "./dom.js";

const LEAP = 25;
const SIDEWAYS_PIXELS = 80;

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} go
 * @returns {View}
 */
export function controls(content, go) {
  const [slider, speed] = [byId("slider", HTMLInputElement), byId("speed", HTMLSelectElement)];
  const [last, wrong] = [content.rows.length - 1, content.fault?.step ?? null];
  let current = 0;
  /** @type {number | null} */
  let timer = null;

  /** @type {(isPlaying: boolean) => void} */
  function play(isPlaying) {
    if (timer !== null) clearInterval(timer);
    timer = isPlaying ? setInterval(advance, 1000 / Number(speed.value)) : null;
    part("play").textContent = isPlaying ? "Pause" : "Play";
    // A screen reader could not keep up.
    part("says").setAttribute("aria-live", isPlaying ? "off" : "polite");
    if (isPlaying && current === last) go(0);
  }

  function advance() {
    go(current + 1);
    if (current === last) play(false);
  }

  /** @type {(target: () => StepIndex) => () => void} */
  const move = (target) => () => {
    play(false);
    go(target());
  };
  /** @type {[key: string, button: string | null, action: () => void][]} */
  const commands = [
    ["Home", "first", move(() => 0)],
    ["ArrowLeft", "back", move(() => current - 1)],
    [" ", "play", () => play(timer === null)],
    ["ArrowRight", "forward", move(() => current + 1)],
    ["End", "last", move(() => last)],
    ["PageUp", null, move(() => current - LEAP)],
    ["PageDown", null, move(() => current + LEAP)],
    ["w", "to-fault", move(() => wrong ?? current)],
  ];

  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const { key, target } = event;
    if (event.altKey || event.ctrlKey || event.metaKey || !(target instanceof Element)) return;
    if (target === speed || (key === " " && target.matches("button"))) return;
    const action = commands.find(([name]) => name === key)?.[2];
    if (!action) return;
    event.preventDefault();
    if (event.shiftKey && key.startsWith("Arrow")) {
      target.scrollBy(key === "ArrowLeft" ? -SIDEWAYS_PIXELS : SIDEWAYS_PIXELS, 0);
    } else {
      action();
    }
  }

  for (const [, button, action] of commands) {
    if (button !== null) part(button).addEventListener("click", action);
  }
  document.addEventListener("keydown", onKey);
  slider.addEventListener(
    "input",
    move(() => slider.valueAsNumber),
  );
  speed.addEventListener("change", () => play(timer !== null));
  // What is pressed must still be there when the press ends as a click.
  part("views").addEventListener("pointerdown", () => play(false));
  slider.max = String(last);
  part("to-fault").hidden = wrong === null;
  return {
    fit() {},
    show(step) {
      current = step;
      const { kind, cells, says } = content.rows[step];
      const name = kind === "tree" || cells.length === 0 ? kind : `${kind} #${cells[0]}`;
      slider.value = String(step);
      slider.setAttribute("aria-valuetext", name);
      part("says").textContent = says;
      part("position").textContent = step === wrong ? `✗ ${name}` : name;
    },
  };
}
