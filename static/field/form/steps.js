// One question group a screen, each reachable at any time.

import { all, button, byId, make } from "../dom.js";
import { answer, inputFor, valueFor } from "./answers.js";

const tabs = all("[data-step-name]");
const STEPS = tabs.map((tab) => tab.dataset.stepName ?? "");
let current = STEPS[0];
let onShow = () => {};

export const currentStep = () => current;

/** @param {string} step */
export function showStep(step) {
  const wasElsewhere = step !== current;
  current = STEPS.includes(step) ? step : STEPS[0];
  STEPS.forEach((name, index) => {
    byId(`step-${name}`).hidden = name !== current;
    if (name === current) tabs[index].setAttribute("aria-current", "step");
    else tabs[index].removeAttribute("aria-current");
  });
  // Kept in place, or one tap too many on it would land on the send button.
  byId("next").toggleAttribute("disabled", current === STEPS.at(-1));
  all("input[data-step]", byId(`step-${current}`)).forEach(addSteppers);
  onShow();
  if (wasElsewhere) scrollTo(0, 0);
}

/** @param {string} name */
export function showInput(name) {
  const input = inputFor(name);
  showStep(input?.closest("[id^=step-]")?.id.replace("step-", "") ?? current);
  input?.scrollIntoView({ block: "center" });
  input?.focus({ preventScroll: true });
}

/** @param {HTMLInputElement} input */
function addSteppers(input) {
  const [low, high, step] = [input.dataset.low, input.dataset.high, input.dataset.step].map(Number);
  delete input.dataset.step;
  /** @param {string} sign @param {string} word @param {number} change */
  const stepper = (sign, word, change) => {
    const control = button(sign, () => {
      const now = valueFor(input.name);
      // From blank, a score is counted down from its best and all else up from its least.
      const fromBlank = low > 0 ? high : Math.max(0, change);
      const next = now === undefined ? fromBlank : Math.min(high, Math.max(low, now + change));
      answer({ [input.name]: Number(next.toFixed(2)) });
    });
    control.setAttribute("aria-label", word);
    control.setAttribute("aria-controls", input.id);
    return control;
  };
  const group = make("div.input-group", stepper("−", "Less", -step), stepper("+", "More", step));
  input.replaceWith(group);
  group.firstChild?.after(input);
}

/** @param {() => void} draw Fills in the step that has come into view. */
export function mountSteps(draw) {
  onShow = draw;
  tabs.forEach((tab, index) => {
    tab.onclick = () => showStep(STEPS[index]);
  });
  byId("next").onclick = () => showStep(STEPS[STEPS.indexOf(current) + 1]);
}
