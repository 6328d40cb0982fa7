// Keeps the views and the address on one step.

/** @import { StepIndex } from "./content.js" */

import { putStepInAddress, stepInAddress } from "./address.js";
import { readContent } from "./content.js";
import { controls } from "./controls.js";
import { dictionaryView } from "./dictionary.js";
import { part } from "./dom.js";
import { fileView } from "./file.js";
import { originalView } from "./original.js";
import { showReport } from "./report.js";
import { stepsView } from "./steps.js";

function start() {
  const content = readContent();
  const { rows } = content;
  const makers = [controls, originalView, fileView, dictionaryView, stepsView];
  const views = makers.map((make) => make(content, go));
  let current = content.focus;

  /** @param {StepIndex} step */
  function show(step) {
    current = Math.max(0, Math.min(step, rows.length - 1));
    for (const view of views) view.show(current);
  }

  /** @param {StepIndex} step */
  function go(step) {
    show(step);
    putStepInAddress(rows[current].id);
    part("elsewhere").hidden = true;
  }

  function followAddress() {
    const id = stepInAddress();
    const step = rows.findIndex((row) => row.id === id);
    part("elsewhere").hidden = id === null || step >= 0;
    show(step < 0 ? content.focus : step);
  }

  function fit() {
    for (const view of views) view.fit();
  }

  showReport(content);
  fit();
  followAddress();
  addEventListener("hashchange", followAddress);
  const observer = new ResizeObserver(() => {
    fit();
    show(current);
  });
  for (const area of document.querySelectorAll(".area")) observer.observe(area);
}

start();
