// Unsent edits follow their patient to another request. Only what the medic changed is laid over what that one says.
import { answer, get, inputFor, valueFor } from "./answers.js";
import { restoreSite } from "./moving.js";

/** @typedef {import("./answers.js").Values} Values */

/** @param {unknown} one @param {unknown} other */
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @param {string} name @param {any} given @returns {unknown[] | undefined} Undefined for an answer that is no list. */
function listed(name, given) {
  const value = given && inputFor(name)?.type === "hidden" ? JSON.parse(given) : given;
  return Array.isArray(value) ? value : undefined;
}

/** A list keeps the entries of another caller, which the medic never saw. @param {string} name @param {any} mine @param {any} opened */
function laidOver(name, mine, opened) {
  if (!listed(name, get(name))) return mine;
  const [wanted, shown] = [mine, opened].map((given) => listed(name, given) ?? []);
  const isSeen = (/** @type {unknown} */ entry) => [...wanted, ...shown].some((each) => isSame(each, entry));
  return [...valueFor(name).filter((/** @type {unknown} */ entry) => !isSeen(entry)), ...wanted];
}

/** @param {{answers: Values, marks: Record<string, string[]>, subject: {opened?: Values}, site?: object}} draft */
export function carryOver({ answers, marks, subject: { opened = {} }, site }) {
  const changed = marks.settled.filter((name) => !isSame(answers[name], opened[name]));
  // The draft knows where its checks were made, so that they are set aside if this request lands elsewhere.
  if (changed.some((name) => name.startsWith("landing_zone."))) restoreSite(site);
  answer(Object.fromEntries(changed.map((name) => [name, laidOver(name, answers[name], opened[name])])));
}
