// The script's entry point. Creates the views, and keeps them and the URL on the same step.

/** @import { StepIndex } from "./content.js" */

import { readContent } from "./content.js";
import { controls } from "./controls.js";
import { dictionaryView } from "./dictionary.js";
import { byId } from "./dom.js";
import { fileView } from "./file.js";
import { originalView } from "./original.js";
import { stepsView } from "./steps.js";
import { showSummary } from "./summary.js";
import { readStepFromUrl, writeStepToUrl } from "./url.js";

function start() {
  const content = readContent();
  const { rows } = content;
  const viewFactories = [controls, originalView, fileView, dictionaryView, stepsView];
  const views = viewFactories.map((createView) => createView(content, goTo));
  let current = content.focus;

  /** @param {StepIndex} step */
  function show(step) {
    current = Math.max(0, Math.min(step, rows.length - 1));
    for (const view of views) view.show(current);
  }

  /**
   * Moves to a step that the user chose, and records it in the URL.
   * @param {StepIndex} step
   */
  function goTo(step) {
    show(step);
    writeStepToUrl(rows[current].id);
    byId("step-not-found").hidden = true;
  }

  function showStepFromUrl() {
    const id = readStepFromUrl();
    const step = rows.findIndex((row) => row.id === id);
    byId("step-not-found").hidden = id === null || step >= 0;
    show(step < 0 ? content.focus : step);
  }

  function measure() {
    for (const view of views) view.measure();
  }

  showSummary(content);
  measure();
  showStepFromUrl();
  addEventListener("hashchange", showStepFromUrl);
  const observer = new ResizeObserver(() => {
    measure();
    show(current);
  });
  for (const area of document.querySelectorAll(".area")) observer.observe(area);
}

start();
