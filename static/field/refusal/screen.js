// Draws the step of the refusal that is in view.
import arrowRight from "@tabler/icons/outline/arrow-right.svg";
import { icon } from "../../ui/icon.js";
import { all, fill, make } from "../dom.js";
import { asSent } from "./answers.js";
import { impairments, objections } from "./validity.js";
import { notValid, objectionsSoFar } from "./warnings.js";

/** @import {Given, Rules} from "./validity.js" */

/** Each step's heading, and the words that lead on from it. The patient's step has its own. @type {Record<string, string[]>} */
const STEP_WORDS = {
  who: ["Who refuses what", "Next: capacity"],
  capacity: ["Can they decide?", "Next: risks"],
  risks: ["Read this aloud", "Hand over to sign"],
  sign: [],
  witness: ["Witness and provider", "Record refusal"],
};
export const STEPS = Object.keys(STEP_WORDS);

/** @param {Rules} rules @param {Given} facts */
function conditionInWords(rules, facts) {
  const gcs = facts.gcs === undefined ? "No GCS" : `GCS ${facts.gcs}`;
  const vitals = [facts.sbp >= 0 && `BP ${facts.sbp}`, facts.hr >= 0 && `Pulse ${facts.hr}`];
  return [...new Set([gcs, ...impairments(rules, facts), ...vitals])].filter(Boolean).join(" · ");
}

/** @param {Given} words @param {Given} given @param {Given} wording */
function toSign(words, given, wording) {
  const guardian = given.refused_by === "guardian" && given.guardian_name;
  const named = [
    given.patient_name && `${words.patient}: ${given.patient_name}`,
    guardian && `${words.guardian}: ${guardian}`,
  ].filter(Boolean);
  return [
    named.length > 0 && make("small.muted", named.join(" · ")),
    wording.declaration && make("strong", wording.declaration),
    make("p", wording.risk_statement),
  ];
}

/**
 * @param {HTMLElement} form @param {Rules} rules
 * @param {{step: string, given: Given, facts: Given, wording: Given}} state
 */
export function drawStep(form, rules, { step, given, facts, wording }) {
  const part = (/** @type {string} */ name) => all(`[data-${name}]`, form)[0];
  const [language, isForPatient, isLast] = [given.language ?? "en", step === "sign", step === STEPS.at(-1)];
  const words = rules.words[isForPatient ? language : "en"];
  const [heading = words.title, onward = words.done] = STEP_WORDS[step];

  form.lang = isForPatient ? language : "en";
  form.classList.toggle("for-patient", isForPatient);
  for (const each of all("[data-for-crew]", form)) each.hidden = isForPatient;
  for (const each of all("[data-refusal-step]", form)) each.hidden = each.dataset.refusalStep !== step;
  for (const each of all("[data-go]", form)) {
    if (each.dataset.go === step) each.setAttribute("aria-current", "step");
    else each.removeAttribute("aria-current");
  }
  fill(part("heading"), heading);
  fill(part("back"), words.back);
  fill(part("next"), onward, !isLast && icon(arrowRight));
  part("back").hidden = step === STEPS[0];

  for (const each of all("[data-guardian]", form)) each.hidden = given.refused_by !== "guardian";
  part("unsigned").hidden = Boolean(given.patient_signature);
  fill(part("known"), conditionInWords(rules, facts));
  fill(part("assessed"), given.refused_by === "guardian" ? "the guardian" : "the patient");
  fill(part("risk"), wording.risk_statement);
  part("risk").lang = language;
  fill(part("risk-english"), wording.risk_statement_en);
  part("risk-english").hidden = !wording.risk_statement_en;
  fill(part("to-sign"), ...toSign(words, given, wording));
  fill(part("sign-here"), words.sign_here);
  fill(part("clear-signature"), words.clear);

  const reasons = isLast
    ? objections(rules, asSent(rules, given), facts)
    : objectionsSoFar(rules, given, facts);
  fill(part("concerns"), reasons.length > 0 && notValid(reasons));
}
