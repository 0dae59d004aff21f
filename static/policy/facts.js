/** @import {BrowserPolicy, Fact, Facts} from "./types.js" */

export const POUNDS_PER_KG = 2.20462;

/**
 * The usable facts. As on the server, a blank or impossible value is unknown and is left out.
 * @param {BrowserPolicy} policy
 * @param {Facts} raw
 * @returns {Facts}
 */
export function usableFacts(policy, raw) {
  /** @type {Facts} */
  const facts = {};
  for (const [name, fact] of Object.entries(policy.facts)) {
    const value = raw[name];
    if (name !== "findings") {
      if (isPossible(fact, value)) facts[name] = value;
    } else if (Array.isArray(value)) {
      const known = value.filter((finding) => fact.choices.includes(finding));
      if (known.length || !value.length) facts[name] = known;
    }
  }
  return facts;
}

/**
 * @param {Fact} fact
 * @param {any} value
 */
function isPossible({ choices, low, high, whole }, value) {
  if (choices.length) return choices.includes(value);
  return typeof value === "number" && low <= value && value <= high && (!whole || Number.isInteger(value));
}

/**
 * What is declared for one category is not asked of the other, unless it is answered or the verdict waits for it.
 * @param {BrowserPolicy} policy
 * @param {string} name A fact or a finding.
 * @param {Facts} facts
 * @param {string[]} missing
 */
export function isAsked(policy, name, facts, missing) {
  const only = policy.categories[name];
  if (!only || !facts.category || facts.category === only) return true;
  return name in facts || Boolean(facts.findings?.includes(name)) || missing.includes(name);
}

/** @param {number} years */
export function ageWords(years) {
  if (years < 1 / 12) return "under 1 month";
  const [number, unit] = years >= 2 ? [Math.floor(years), "year"] : [Math.round(years * 12), "month"];
  return `${number} ${unit}${number === 1 ? "" : "s"}`;
}
