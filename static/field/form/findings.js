// Findings are one list, asked as two questions: what is against flying, and what was found.
import { policy } from "../boot.js";
import { answer, get } from "./answers.js";

/** @param {string} finding */
const isOfFirstQuestion = (finding) => Object.hasOwn(policy.against_flying, finding);

/** Not so of an exception, such as the cold water that excuses CPR. @param {string} finding */
export const isAgainstFlying = (finding) => policy.against_flying[finding] === true;

/** @returns {string[]} */
export const ticked = () => get("findings") ?? [];

export const isAgainstAnswered = () => Boolean(get("against.none")) || ticked().some(isAgainstFlying);

export const areFindingsAnswered = () => Boolean(get("no_findings")) || !ticked().every(isOfFirstQuestion);

/** An answer to the first question alone leaves the other findings unknown. */
export function findingFacts() {
  if (areFindingsAnswered()) return { findings: ticked() };
  return isAgainstAnswered() || ticked().length
    ? { findings: ticked(), findings_scope: "against_flying" }
    : {};
}

/** The answers that would give these facts. @param {Record<string, any>} facts */
export function findingValues({ findings, findings_scope: scope }) {
  if (!Array.isArray(findings) || !findings.every(isOfFirstQuestion)) return {};
  if (!scope) return { no_findings: "on" };
  return findings.some(isAgainstFlying) ? {} : { "against.none": "on" };
}

/** A finding and its question's "none" exclude each other. @param {HTMLInputElement} chosen */
export function dropContradicted({ name, value }) {
  if (name === "no_findings") answer({ findings: ticked().filter(isOfFirstQuestion) });
  if (name === "against.none") answer({ findings: ticked().filter((each) => !isAgainstFlying(each)) });
  if (name === "findings" && !isOfFirstQuestion(value)) answer({ no_findings: undefined });
  if (name === "findings" && isAgainstFlying(value)) answer({ "against.none": undefined });
}
