// Unsent edits outlive the request as it was when they were made. Only what the medic changed is laid over what it says now.
import { CLEARANCE, isLeftFor, placeIn } from "../../briefing/place.js";
import { policy } from "../boot.js";
import { answer, get, inputFor } from "./answers.js";
import { currentBody } from "./body.js";
import { noticeMove, restoreSite } from "./moving.js";

/** @typedef {import("./answers.js").Values} Values */

const PLACES_THE_LANDING = /^scene$|\.(latitude|longitude|typed|rendezvous)$/;

/** @param {unknown} one @param {unknown} other */
const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/** @param {string} name @param {any} given @returns {unknown[] | undefined} Undefined for an answer that is no list. */
function listed(name, given) {
  const value = given && inputFor(name)?.type === "hidden" ? JSON.parse(given) : given;
  return Array.isArray(value) ? value : undefined;
}

/** Of a list, only what the medic added or removed. @param {string} name @param {any} mine @param {any} opened */
function laidOver(name, mine, opened) {
  const lists = [mine, opened, get(name)].map((given) => listed(name, given));
  if (!lists.some(Boolean)) return mine;
  const [wanted, shown, present] = lists.map((list) => list ?? []);
  const has = (/** @type {unknown[]} */ list, /** @type {unknown} */ entry) =>
    list.some((each) => isSame(each, entry));
  return [
    ...present.filter((entry) => has(wanted, entry) || !has(shown, entry)),
    ...wanted.filter((entry) => !has(shown, entry) && !has(present, entry)),
  ];
}

/**
 * @param {{answers: Values, marks: Record<string, string[]>, subject: {opened?: Values, held?: Values}, site?: object}} draft
 * @param {Values} request The one that the form has just been filled from.
 */
export function carryOver({ answers, marks, subject: { opened = {}, held = {} }, site }, request) {
  const changed = marks.settled.filter((name) => !isSame(answers[name], opened[name]));
  /** @param {string[]} names */
  const give = (names) =>
    answer(Object.fromEntries(names.map((name) => [name, laidOver(name, answers[name], opened[name])])));
  if (!isLeftFor(placeIn(held), placeIn(request), policy.landing_zone)) {
    restoreSite(site);
    return give(changed);
  }
  // The draft's checks are of other ground. So are the request's, if the medic's edits move the landing.
  const moves = changed.filter((name) => PLACES_THE_LANDING.test(name));
  give(moves);
  noticeMove(currentBody(), false);
  const ofTheGround = [...CLEARANCE, "name"].map((part) => `landing_zone.${part}`);
  give(changed.filter((name) => !ofTheGround.some((part) => name.startsWith(part))));
}
