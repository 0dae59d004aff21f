// Where an aircraft is going, and what is known of it. The twin of ems_field/missions/place.py.
// It works on a request as the API tells it, so that what is still unsent can be laid over the server's answer.
import { distanceMi } from "../geo/point.js";

/** @typedef {Record<string, any>} Json */
/** @typedef {{location: Json, hazards: string[], zone: Json, scene: string}} Place */
/** @typedef {import("../policy/types.js").BrowserPolicy["landing_zone"]} Rules */

export const FEET_PER_MILE = 5280;
export const SIDES = "north northeast east southeast south southwest west northwest".split(" ");
const INITIALS = "n ne e se s sw w nw".split(" ");
const SCENES = ["", "safe", "rendezvous", "unsafe"];
const POSITION = ["latitude", "longitude", "accuracy_ft", "unread", "last_known"];
export const CLEARANCE =
  "checklist clear_sides length_ft width_ft surface slope_deg elevation_ft ready checked_at".split(" ");
const AUTOMATIC = ["night", "rendezvous"];
const WIRES = /wire|cable|power ?line|\blines\b/i;

/** @param {string[]} names */
const cleared = (names) => Object.fromEntries(names.map((name) => [name, null]));

/** @param {any} value @returns {any} */
export const withoutBlanks = (value) =>
  value?.constructor === Object
    ? Object.fromEntries(
        Object.entries(value).flatMap(([name, part]) =>
          part == null || part === "" ? [] : [[name, withoutBlanks(part)]],
        ),
      )
    : value;

/** @param {any} part */
const isEmpty = (part) => part == null || (typeof part === "object" && !Object.keys(part).length);

/** @param {string} text */
export function compassWord(text) {
  const spelling = text.toLowerCase().replace(/[- ]/g, "");
  return SIDES.includes(spelling) ? spelling : (SIDES[INITIALS.indexOf(spelling)] ?? text);
}

/** @param {Json} hazard */
export const sideOf = (hazard) => compassWord(hazard.direction ?? "").toLowerCase();

/** @param {Json} hazard */
const identityOf = (hazard) => `${hazard.kind.toLowerCase()}|${sideOf(hazard)}`;

/** @param {Json | undefined} position */
export const pointIn = (position) =>
  position?.latitude == null || position.longitude == null
    ? undefined
    : { latitude: position.latitude, longitude: position.longitude };

/** @param {Json} position */
export const bestPoint = (position) => pointIn(position) ?? pointIn(position.last_known);

/** @param {Json | undefined} one @param {Json | undefined} other */
const isSamePoint = (one, other) => one?.latitude === other?.latitude && one?.longitude === other?.longitude;

/** @param {Json} stored @param {Json} given @returns {Json} */
function merged(stored, given) {
  const [had, gets] = [pointIn(stored), pointIn(given)];
  const changes = { ...given };
  if (given.checklist) changes.checklist = { ...stored.checklist, ...given.checklist };
  if (gets && !isSamePoint(had, gets)) return withoutBlanks({ ...stored, ...cleared(POSITION), ...changes });
  if (had && !gets && ("latitude" in given || given.unread)) {
    const last_known = { ...had, accuracy_ft: stored.accuracy_ft };
    return withoutBlanks({ ...stored, ...cleared(POSITION), last_known, ...changes, accuracy_ft: null });
  }
  return withoutBlanks({ ...stored, ...changes });
}

/** @param {Json} zone @param {boolean} isEarlier @returns {Json[]} */
export const hazardsAt = (zone, isEarlier = false) =>
  (zone.hazards ?? []).filter((/** @type {Json} */ hazard) => Boolean(hazard.earlier_site) === isEarlier);

/** @param {Json} told @returns {Place} */
export const placeIn = ({ location, hazards, landing_zone: zone, facts }) => ({
  location: withoutBlanks(location ?? {}),
  hazards: hazards ?? [],
  zone: withoutBlanks(zone ?? {}),
  scene: SCENES.includes(facts?.scene) ? facts.scene : "",
});

/** @param {Place} place */
export const isRendezvous = ({ scene, zone }) => scene === "rendezvous" || Boolean(zone.rendezvous);

/** Text that could not be read is of a place that may be anywhere. @param {Place} place */
const isGivenAsElsewhere = (place) => isRendezvous(place) || place.zone.unread;

/** The point that the landing zone's checks are about. @param {Place} place */
export const touchdownOf = (place) =>
  bestPoint(place.zone) ?? (isGivenAsElsewhere(place) ? undefined : bestPoint(place.location));

/** What a site is known again by, if it had no point. @param {Place} place */
function siteName(place) {
  if (isGivenAsElsewhere(place)) return (place.zone.name ?? place.zone.unread)?.toLowerCase();
  return bestPoint(place.zone) ? undefined : "scene";
}

/** @param {Place} place */
export function lzStatus(place) {
  const { zone } = place;
  if (place.scene === "unsafe") return "unsafe";
  if (isRendezvous(place) && !(bestPoint(zone) || zone.name || zone.unread)) return "rendezvous_needed";
  if (zone.ready) return "ready";
  const entered = Object.entries({ ...zone, hazards: hazardsAt(zone), ready: null });
  return entered.every(([name, part]) => AUTOMATIC.includes(name) || isEmpty(part))
    ? "not_set_up"
    : "being_set_up";
}

/** @param {Place} place @param {Json | undefined} site @param {Rules} rules */
function landsAt(place, site, rules) {
  const [here, there] = [touchdownOf(place), pointIn(site)];
  return Boolean(here && there && distanceMi(here, there) * FEET_PER_MILE <= rules.same_site_ft);
}

/** @param {Json[]} hazards @param {Place} left @returns {Json[]} */
export const leftBehind = (hazards, left) =>
  hazards.map((each) =>
    each.earlier_site
      ? each
      : withoutBlanks({ ...each, earlier_site: true, seen_at: touchdownOf(left) ?? siteName(left) }),
  );

/** The wires at a site are still there when the landing returns to it. @param {Place} place @param {Rules} rules @returns {Json[] | undefined} Undefined if none has come back. */
export function withHazardsBack(place, rules) {
  const isBack = (/** @type {Json} */ { seen_at }) =>
    typeof seen_at === "string" ? seen_at === siteName(place) : landsAt(place, seen_at, rules);
  if (!place.zone.hazards?.some(isBack)) return undefined;
  return place.zone.hazards.map((/** @type {Json} */ each) =>
    isBack(each) ? withoutBlanks({ ...each, ...cleared(["earlier_site", "seen_at"]) }) : each,
  );
}

/** Without any word of clearance that a hazard, or an unsafe scene, contradicts. @param {Place} place @param {Rules} rules */
export function consistent(place, rules) {
  /** @type {Json} */
  const zone = { ...place.zone, hazards: withHazardsBack(place, rules) ?? place.zone.hazards };
  const hazards = hazardsAt(zone);
  /** @type {Json} */
  const changes = {};
  if (!isEmpty(zone.checklist) && (hazards.length || place.hazards.some((words) => WIRES.test(words)))) {
    const passed = rules.checklist.filter((item) => item.covers_obstacles && zone.checklist[item.id]);
    changes.checklist = cleared(passed.map(({ id }) => id));
  }
  if (zone.clear_sides) {
    const [clear, blocked] = [zone.clear_sides.map(compassWord), hazards.map(sideOf)];
    changes.clear_sides = SIDES.filter((side) => clear.includes(side) && !blocked.includes(side));
  }
  if (zone.ready && lzStatus(place) !== "ready") changes.ready = null;
  return { ...place, zone: merged(zone, changes) };
}

/** Whether the checks made at `before` say nothing of `after`. @param {Place} before @param {Place} after @param {Rules} rules */
export function isLeftFor(before, after, rules) {
  if (before.zone.unread !== after.zone.unread && !pointIn(after.zone)) return true;
  const [here, there] = [pointIn(before.zone.checked_at) ?? touchdownOf(before), touchdownOf(after)];
  if (here) return !there || distanceMi(here, there) * FEET_PER_MILE > rules.same_site_ft;
  if (isRendezvous(before) !== isRendezvous(after)) return true;
  const [was, is] = [before.zone.name, after.zone.name];
  return isRendezvous(before) && !there && Boolean(was && is) && was !== is;
}

/** @param {Place} place @param {Json} given An amendment, in which null clears. @param {Rules} rules @returns {Place} */
function amendedPlace(place, given, rules) {
  const {
    same_site: isSameSite,
    at_scene: isAtScene,
    seen_at: checkedSite,
    ...others
  } = given.landing_zone ?? {};
  const changes = { ...(isAtScene && cleared(POSITION)), ...others };
  const seen = given.hazards_seen;
  let [atScene, atZone] = [place.hazards, /** @type {Json[]} */ (place.zone.hazards ?? [])];
  if ("hazards" in given) {
    const wanted = given.hazards ?? [];
    const accountedFor = seen ? [...wanted, ...(seen.scene ?? [])] : place.hazards;
    atScene = [...place.hazards.filter((hazard) => !accountedFor.includes(hazard)), ...wanted];
  }
  const listed = (changes.hazards ?? []).map(withoutBlanks);
  if ("hazards" in changes) {
    const accountedFor = [...(seen?.landing_zone ?? []), ...listed].map(identityOf);
    atZone = atZone.filter((hazard) => !accountedFor.includes(identityOf(hazard)));
    changes.hazards = seen ? [...atZone, ...listed] : listed;
  }
  const scene = (given.facts && "scene" in given.facts ? given.facts.scene : place.scene) ?? "";
  const after = {
    location: merged(place.location, given.location ?? {}),
    hazards: atScene,
    zone: merged(place.zone, changes),
    scene: SCENES.includes(scene) ? scene : place.scene,
  };
  if (pointIn(checkedSite) && !landsAt(after, checkedSite, rules)) {
    // Somebody moved the LZ while these answers were unsent.
    const rest = { ...given.landing_zone };
    for (const name of [...CLEARANCE, "name", "same_site", "seen_at"]) delete rest[name];
    return amendedPlace(place, { ...given, landing_zone: rest }, rules);
  }
  const touchdown = touchdownOf(place);
  const isCheckedHere = !place.zone.checked_at && CLEARANCE.some((name) => !isEmpty(place.zone[name]));
  if (isSameSite) after.zone = merged(after.zone, { checked_at: null });
  else if (isLeftFor(place, after, rules)) {
    const hazards = [...leftBehind(atZone, place), ...listed];
    // A name that came before any point is of the site that is only now being placed.
    const lost = bestPoint(place.zone) ? [...CLEARANCE, "name"] : CLEARANCE;
    after.zone = merged(merged(place.zone, cleared(lost)), {
      ...changes,
      ...(hazards.length && { hazards }),
    });
  } else if (touchdown && !isSamePoint(touchdown, touchdownOf(after)) && isCheckedHere) {
    after.zone = merged(after.zone, { checked_at: touchdown });
  }
  return consistent(after, rules);
}

/** The request as the server will tell it, once it has this amendment. @param {Json} told @param {Json} given @param {Rules} rules @returns {Json} */
export function amended(told, given, rules) {
  const { location, hazards, zone, scene } = amendedPlace(placeIn(told), given, rules);
  const facts = withoutBlanks({ ...told.facts, ...given.facts, ...(scene && { scene }) });
  return { ...told, ...given, location, hazards, landing_zone: zone, facts };
}
