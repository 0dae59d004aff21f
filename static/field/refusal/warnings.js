// What the crew is told about a refusal that does not stand.
import { ask, make } from "../dom.js";
import { asSent } from "./answers.js";
import { objections } from "./validity.js";

/** @import {Given, Rules} from "./validity.js" */

/** @param {string[]} reasons */
export const notValid = (reasons, isRecorded = false) =>
  make(
    "p.verdict.danger",
    make("strong", "Not a valid refusal. Call the base physician."),
    `${reasons.join(" · ")}. ${isRecorded ? "It is still recorded" : "Record it all the same"}.`,
  );

/** Objections that the answers so far already raise. A question not yet reached raises none. @param {Rules} rules @param {Given} given @param {Given} facts */
export function objectionsSoFar(rules, given, facts) {
  const hoped = { ...Object.fromEntries(rules.tests.map((test) => [test, "true"])), intoxicated: "no" };
  return objections(rules, asSent(rules, { ...hoped, ...given }), facts);
}

/** @param {Rules} rules @param {Given} given @param {Given} facts */
export function warningsBeforeSigning(rules, given, facts) {
  const reasons = objections(rules, asSent(rules, given), facts);
  const unanswered = rules.tests.filter((test) => !given[test]).length;
  const unasked = `${unanswered} of the ${rules.tests.length} capacity questions are not answered.`;
  return [
    ...(reasons.length ? [notValid(reasons)] : []),
    ...(unanswered ? [make("p.banner.warn", unasked)] : []),
    ...(given.risks_explained ? [] : [make("p.banner.warn", "The risks are not marked as explained.")]),
  ];
}

/** @param {HTMLElement[]} warnings @returns {Promise<string | null>} The step to go to. */
export const askDespite = (warnings) =>
  ask("Before anyone signs", warnings, {
    witness: "Record it without a signature",
    sign: "Take a signature anyway",
  });
