// The buttons, the slider and the keyboard shortcuts that move between steps.

/** @import { Content, StepIndex, View } from "./content.js" */

import { byId, byIdAs } from "./dom.js";

/** How many steps Page Up and Page Down move. */
const STEPS_PER_PAGE = 25;
const HORIZONTAL_SCROLL_PX = 80;

/**
 * @param {Content} content
 * @param {(step: StepIndex) => void} goTo
 * @returns {View}
 */
export function controls(content, goTo) {
  const [slider, speed] = [byIdAs("slider", HTMLInputElement), byIdAs("speed", HTMLSelectElement)];
  const [lastStep, wrongStep] = [content.rows.length - 1, content.fault?.step ?? null];
  let current = 0;
  /** @type {number | null} */
  let timer = null;

  /** @type {(isPlaying: boolean) => void} */
  function setPlaying(isPlaying) {
    if (timer !== null) clearInterval(timer);
    timer = isPlaying ? setInterval(advance, 1000 / Number(speed.value)) : null;
    byId("play").textContent = isPlaying ? "Pause" : "Play";
    // During playback, the steps change too fast for a screen reader to announce them.
    byId("explanation").setAttribute("aria-live", isPlaying ? "off" : "polite");
    if (isPlaying && current === lastStep) goTo(0);
  }

  function advance() {
    goTo(current + 1);
    if (current === lastStep) setPlaying(false);
  }

  /**
   * Returns an action that stops playback and goes to the step that `target` computes.
   * @type {(target: () => StepIndex) => () => void}
   */
  const move = (target) => () => {
    setPlaying(false);
    goTo(target());
  };
  /** @type {[key: string, button: string | null, action: () => void][]} */
  const commands = [
    ["Home", "first", move(() => 0)],
    ["ArrowLeft", "back", move(() => current - 1)],
    [" ", "play", () => setPlaying(timer === null)],
    ["ArrowRight", "forward", move(() => current + 1)],
    ["End", "last", move(() => lastStep)],
    ["PageUp", null, move(() => current - STEPS_PER_PAGE)],
    ["PageDown", null, move(() => current + STEPS_PER_PAGE)],
    ["w", "to-fault", move(() => wrongStep ?? current)],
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
      target.scrollBy(key === "ArrowLeft" ? -HORIZONTAL_SCROLL_PX : HORIZONTAL_SCROLL_PX, 0);
    } else {
      action();
    }
  }

  for (const [, button, action] of commands) {
    if (button !== null) byId(button).addEventListener("click", action);
  }
  document.addEventListener("keydown", onKey);
  slider.addEventListener(
    "input",
    move(() => slider.valueAsNumber),
  );
  speed.addEventListener("change", () => setPlaying(timer !== null));
  // Pause on a press, or playback would redraw the pressed element before the click completes.
  byId("views").addEventListener("pointerdown", () => setPlaying(false));
  slider.max = String(lastStep);
  byId("to-fault").hidden = wrongStep === null;
  return {
    measure() {},
    show(step) {
      current = step;
      const { kind, cells, explanation } = content.rows[step];
      const name = kind === "tree" || cells.length === 0 ? kind : `${kind} #${cells[0]}`;
      slider.value = String(step);
      slider.setAttribute("aria-valuetext", name);
      byId("explanation").textContent = explanation;
      byId("position").textContent = step === wrongStep ? `✗ ${name}` : name;
    },
  };
}
