/** @import {BrowserPolicy, Fact, Facts} from "./types.js" */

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
