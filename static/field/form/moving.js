// Checks are true of one patch of ground. When the landing zone moves they are set aside, unless it is the same site.
import { CLEARANCE, isLeftFor, placeIn, sideOf, touchdownOf } from "../../briefing/place.js";
import { policy } from "../boot.js";
import { answer, get, names, valueFor } from "./answers.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Site
 * @property {import("../../briefing/place.js").Place} [checkedAt] Where the present answers were given.
 * @property {import("./answers.js").Values} [setAside] The answers given at the site that was left.
 * @property {boolean} [isSameSite] The medic said that the new position only corrects the old.
 */

export const HAZARDS = "landing_zone.hazards";
// Elevation is left alone, since a known site brings its own.
const checks = names.filter((name) =>
  CLEARANCE.some((part) => part !== "elevation_ft" && name.startsWith(`landing_zone.${part}`)),
);

/** Those of this site and of earlier ones. @returns {Body[]} */
export const hazards = () => valueFor(HAZARDS) ?? [];

/** The answers that are true only of the present site. */
export const answeredHere = () => [
  ...checks.filter(get),
  ...(hazards().some((hazard) => !hazard.earlier_site) ? [HAZARDS] : []),
];

/** @type {Site} */
export let site = {};

/** @param {Site} [kept] */
export function restoreSite(kept) {
  site = kept ?? {};
}

/** Returns whether it set any answers aside. @param {Body} body */
export function noticeMove(body) {
  const [place, answered] = [placeIn(body), answeredHere()];
  const before = site.checkedAt;
  if (!answered.length) site.checkedAt = undefined;
  else if (!before || !isLeftFor(before, place, policy.landing_zone)) {
    // Kept once it has a point, so that many small shifts add up to a move.
    if (!before || !touchdownOf(before)) site.checkedAt = place;
  } else {
    site = { setAside: Object.fromEntries(answered.map((name) => [name, get(name)])) };
    answer({
      ...Object.fromEntries(answered.map((name) => [name, undefined])),
      [HAZARDS]: hazards().map((hazard) => ({ ...hazard, earlier_site: true })),
    });
    return true;
  }
  return false;
}

/** What was answered since the move is newer than what was set aside, and stands. */
export function keepChecks() {
  const { setAside = {} } = site;
  site = { isSameSite: true };
  const wereHere = JSON.parse(setAside[HAZARDS] ?? "[]").filter(
    (/** @type {Body} */ each) => !each.earlier_site,
  );
  const kept = hazards().map(({ earlier_site, ...hazard }) => {
    const wasHere = wereHere.some((/** @type {Body} */ each) => isSameHazard(each, hazard));
    return earlier_site && !wasHere ? { ...hazard, earlier_site } : hazard;
  });
  answer({ ...Object.fromEntries(Object.entries(setAside).filter(([name]) => !get(name))), [HAZARDS]: kept });
}

export function startAfresh() {
  site = {};
  answer({});
}

/** @param {Body} one @param {Body} other */
export const isSameHazard = (one, other) =>
  one.kind.toLowerCase() === other.kind.toLowerCase() && sideOf(one) === sideOf(other);
