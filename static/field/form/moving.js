// Checks are true of one patch of ground. When the landing zone moves they are set aside, unless it is the same site.
import {
  bestPoint,
  CLEARANCE,
  FEET_PER_MILE,
  isLeftFor,
  leftBehind,
  placeIn,
  sideOf,
  touchdownOf,
  withHazardsBack,
} from "../../briefing/place.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { policy } from "../boot.js";
import { answer, get, names, pointOf, valueFor } from "./answers.js";

/** @typedef {import("./body.js").Body} Body */
/**
 * @typedef {object} Site
 * @property {import("../../briefing/place.js").Place} [checkedAt] Where the present answers were given.
 * @property {import("./answers.js").Values} [setAside] The answers given at the site that was left.
 * @property {import("../../geo/point.js").Point} [left] That site.
 * @property {boolean} [wasUnplaced] Nobody had said where the LZ was, so the answers were taken to be of the scene.
 * @property {{point: import("../../geo/point.js").Point, labels: (string | undefined)[]}} [labelled] Where LABELS were given.
 * @property {string} [nameAtScene] A name that the medic said is of an LZ at the scene.
 * @property {boolean} [isSameSite] The medic said that the new position only corrects the old.
 */

export const HAZARDS = "landing_zone.hazards";
// These go apart from the checks, since a new site often brings its own in the same move.
const LABELS = ["landing_zone.name", "landing_zone.elevation_ft"];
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

/**
 * Sets aside the name and elevation of a point that the LZ has left, and returns whether there were any.
 * @param {boolean} isBeingPlaced A name may be typed before its point, and a point passes through others as it is typed.
 */
function noticeStaleLabels(isBeingPlaced) {
  const [point, before] = [pointOf("landing_zone"), site.labelled];
  if (!point) return false;
  const labels = LABELS.map(get);
  const hasLeft =
    before && distanceMi(before.point, point) * FEET_PER_MILE > policy.landing_zone.same_site_ft;
  const stale = LABELS.filter(
    (_, index) => hasLeft && labels[index] && labels[index] === before.labels[index],
  );
  if (stale.length) {
    site = {
      ...site,
      isSameSite: undefined,
      labelled: undefined,
      left: site.left ?? before?.point,
      setAside: { ...site.setAside, ...valuesAt(stale) },
    };
    answer(blanks(stale));
  } else if (!isBeingPlaced) site.labelled = { point: before && !hasLeft ? before.point : point, labels };
  return stale.length > 0;
}

/** @param {string[]} inputs */
const valuesAt = (inputs) => Object.fromEntries(inputs.map((name) => [name, get(name)]));

/** @param {string[]} inputs */
const blanks = (inputs) => Object.fromEntries(inputs.map((name) => [name, undefined]));

/** Returns whether it changed any answers. @param {Body} body @param {boolean} isBeingPlaced */
export const noticeMove = (body, isBeingPlaced) =>
  noticeStaleChecks(body) || noticeStaleLabels(isBeingPlaced) || noticeReturn(body);

/** @param {Body} body */
function noticeReturn(body) {
  const back = hazards().length > 0 && withHazardsBack(placeIn(body), policy.landing_zone);
  if (back) answer({ [HAZARDS]: back });
  return Boolean(back);
}

/** Nobody should call a field the same site without seeing that it is miles off. */
export function moveWords() {
  const point = pointOf("landing_zone") ?? (get("scene") !== "rendezvous" && pointOf("location"));
  const miles = site.left && point ? distanceMi(site.left, point) : 0;
  if (site.wasUnplaced)
    return `The LZ is set ${site.left && point ? describeFrom(point, "the scene", site.left) : "elsewhere"}`;
  return `The LZ has moved${miles >= 0.1 ? ` ${miles.toFixed(1)} mi` : ""}`;
}

/** A name that came before any point stays. */
export function clearedWords() {
  const { [LABELS[0]]: name, ...others } = site.setAside ?? {};
  return `its ${!name ? "checks are" : Object.keys(others).length ? "name and checks are" : "name is"} cleared`;
}

/** @param {Body} body */
function noticeStaleChecks(body) {
  const [place, answered] = [placeIn(body), answeredHere()];
  const before = site.checkedAt;
  if (!answered.length) site.checkedAt = undefined;
  else if (!before || !isLeftFor(before, place, policy.landing_zone)) {
    // Kept once it has a point, so that many small shifts add up to a move.
    if (!before || !touchdownOf(before)) site.checkedAt = place;
  } else {
    const wasUnplaced = !bestPoint(before.zone) && before.scene !== "safe";
    site = { setAside: valuesAt(answered), labelled: site.labelled, left: touchdownOf(before), wasUnplaced };
    answer({
      ...blanks(answered),
      [HAZARDS]: leftBehind(hazards(), before),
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
  const kept = hazards().map(({ earlier_site, seen_at, ...hazard }) => {
    const wasHere = wereHere.some((/** @type {Body} */ each) => isSameHazard(each, hazard));
    return earlier_site && !wasHere ? { ...hazard, earlier_site, seen_at } : hazard;
  });
  answer({ ...Object.fromEntries(Object.entries(setAside).filter(([name]) => !get(name))), [HAZARDS]: kept });
}

export function startAfresh() {
  site = { labelled: site.labelled };
  answer({});
}

/** @param {Body} one @param {Body} other */
export const isSameHazard = (one, other) =>
  one.kind.toLowerCase() === other.kind.toLowerCase() && sideOf(one) === sideOf(other);
