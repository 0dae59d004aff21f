// Checks are true of one patch of ground. When the landing zone moves they are set aside, unless it is the same site.
import { CLEARANCE, hazardsAt, isLeftFor, placeIn, touchdownOf } from "../../briefing/place.js";
import { policy } from "../boot.js";
import { answer, get, names } from "./answers.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Site
 * @property {import("../../briefing/place.js").Place} [checkedAt] Where the present answers were given.
 * @property {import("./answers.js").Values} [setAside] The answers given at the site that was left.
 * @property {Body[]} [earlierHazards]
 * @property {boolean} [isSameSite] The medic said that the new position only corrects the old.
 */

// Elevation is left alone, since a known site brings its own.
const checks = names.filter(
  (name) =>
    name.startsWith("hazard.") ||
    CLEARANCE.some((part) => part !== "elevation_ft" && name.startsWith(`landing_zone.${part}`)),
);

/** @type {Site} */
export let site = {};

/** @param {Site} [kept] */
export function restoreSite(kept) {
  site = kept ?? {};
}

/** Returns whether it set any answers aside. @param {Body} body */
export function noticeMove(body) {
  const [place, answered] = [placeIn(body), checks.filter(get)];
  const before = site.checkedAt;
  if (!answered.length) site.checkedAt = undefined;
  else if (!before || !isLeftFor(before, place, policy.landing_zone)) {
    // Kept once it has a point, so that many small shifts add up to a move.
    if (!before || !touchdownOf(before)) site.checkedAt = place;
  } else {
    const earlierHazards = [...(site.earlierHazards ?? []), ...hazardsAt(place.zone)];
    site = { setAside: Object.fromEntries(answered.map((name) => [name, get(name)])), earlierHazards };
    answer(Object.fromEntries(answered.map((name) => [name, undefined])));
    return true;
  }
  return false;
}

export function keepChecks() {
  const { setAside = {} } = site;
  site = { isSameSite: true };
  answer(setAside);
}
