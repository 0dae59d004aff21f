// One question group a screen, each reachable at any time.

import { all, button, byId, heldBack, make } from "../dom.js";
import { firstPaint } from "../later.js";
import { answer, form, inputFor, valueFor } from "./answers.js";

const tabs = all("[data-step-name]");
export const STEPS = tabs.map((tab) => tab.dataset.stepName ?? "");
const partsOfSomeSteps = all("[data-steps]");
let current = STEPS[0];
let onShow = () => {};

export const currentStep = () => current;

/** @param {string} step @param {Element | null} [pane] Its first, unless another is given. */
export function showStep(step, pane) {
  current = STEPS.includes(step) ? step : STEPS[0];
  STEPS.forEach((name, index) => {
    byId(`step-${name}`).hidden = name !== current;
    if (name === current) tabs[index].setAttribute("aria-current", "step");
    else tabs[index].removeAttribute("aria-current");
  });
  const panes = all(".pane", byId(`step-${current}`));
  for (const each of panes) each.hidden = each !== (pane ?? panes[0]);
  for (const each of partsOfSomeSteps) each.hidden = !each.dataset.steps?.split(" ").includes(current);
  all("input[data-step]", byId(`step-${current}`)).forEach(addSteppers);
  form.dataset.showing = current;
  onShow();
}

/** As `showStep`, for a person who asked to go there. @param {string} step @param {Element | null} [pane] */
export function goToStep(step, pane) {
  showStep(step, pane);
  scrollTo(0, 0);
  byId("stage").scrollTo(0, 0);
}

/** @param {string} name @param {boolean} [mayType] Whether the keyboard may open. */
export function showInput(name, mayType = true) {
  const input = inputFor(name);
  goToStep(input?.closest(".step")?.id.replace("step-", "") ?? current, input?.closest(".pane"));
  input?.scrollIntoView({ block: "center" });
  if (mayType) input?.focus({ preventScroll: true });
}

/** @param {Record<string, boolean>} isDone By step. */
export function tickSteps(isDone) {
  STEPS.forEach((name, index) => {
    if (tabs[index].classList.contains("done") === Boolean(isDone[name])) return;
    tabs[index].classList.toggle("done");
    tabs[index].title = isDone[name] ? "Answered" : "";
  });
}

/** @param {HTMLInputElement} input */
function addSteppers(input) {
  const [low, high, step] = [input.dataset.low, input.dataset.high, input.dataset.step].map(Number);
  delete input.dataset.step;
  /** @param {string} sign @param {string} word @param {number} change */
  const stepper = (sign, word, change) => {
    const control = button(sign, () => {
      const now = valueFor(input.name);
      const next = Math.min(high, Math.max(low, (now ?? 0) + change));
      answer({ [input.name]: Number(next.toFixed(2)) });
    });
    control.setAttribute("aria-label", word);
    control.setAttribute("aria-controls", input.id);
    return control;
  };
  const group = make("div.input-group", stepper("−", "Less", -step), stepper("+", "More", step));
  // Chromium lays out a contained box by itself only if it is no flex or grid item.
  input.replaceWith(make("div.stepped", group));
  group.firstChild?.after(input);
}

/** Keeps later steps off the page, since Chromium studies every input for autofill before it paints. */
export function holdBackLaterSteps() {
  heldBack.append(...STEPS.slice(1).map((name) => byId(`step-${name}`)));
  firstPaint.then(() => byId("stage").append(heldBack));
}

/** @param {() => void} draw Fills in the step that has come into view. */
export function mountSteps(draw) {
  onShow = draw;
  tabs.forEach((tab, index) => {
    tab.onclick = () => goToStep(STEPS[index]);
  });
  for (const next of all("[data-next]")) next.onclick = () => goToStep(STEPS[STEPS.indexOf(current) + 1]);
  for (const opener of all("[data-pane]"))
    opener.onclick = () => goToStep(current, byId(opener.dataset.pane ?? ""));
}
