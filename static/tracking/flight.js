// The tablet's map of a request's aircraft, and its position in words.
import { loadMap } from "../geo/loading.js";
import { direction, distanceMi } from "../geo/point.js";
import { boundFor, destinationOf, hospitalMarks, placeMarks } from "./marks.js";
import { age, aircraftMark, isStale, seenWords } from "./sightings.js";

/** @typedef {import("../geo/point.js").Point} Point */
/** @typedef {{latitude?: number | null, longitude?: number | null}} Place */
/**
 * @typedef {object} Status
 * @property {string} [progress]
 * @property {Place | null} [location]
 * @property {Place | null} [landing_zone]
 * @property {{scene?: unknown}} [facts]
 * @property {string | null} [destination]
 * @property {string | null} [aircraft]
 * @property {import("./sightings.js").Position | null} [aircraft_position]
 * @property {string | null} [tracked_eta_at]
 */
/**
 * @typedef {import("../geo/loading.js").MapFiles & import("../geo/map/base.js").Background
 *   & {sites: (Point & {name: string, kind?: string})[]}} Surroundings
 */

/** @type {WeakMap<HTMLElement, import("../geo/map/live.js").LiveMap>} */
const maps = new WeakMap();

/** @param {Place | null | undefined} place @returns {Point | null} */
function pointOf(place) {
  const { latitude, longitude } = place ?? {};
  return latitude == null || longitude == null ? null : { latitude, longitude };
}

/** "26 mi southeast, seen 4 s ago". @param {Status} status @param {number} now */
export function whereWords({ aircraft_position: position, landing_zone, location }, now) {
  if (!position) return "";
  const here = pointOf(landing_zone) ?? pointOf(location);
  if (!here || isStale(position, now)) return seenWords(position, now);
  const miles = distanceMi(here, position);
  const where = miles < 1 ? "Under a mile away" : `${Math.round(miles)} mi ${direction(here, position)}`;
  return `${where}, ${position.is_on_ground ? "on the ground, " : ""}seen ${age(position, now)} ago`;
}

/** @param {Status} status @param {number} now */
export const trackedEta = ({ aircraft_position: position, tracked_eta_at: eta }, now) =>
  eta && position && !isStale(position, now) ? Date.parse(eta) : null;

/** @param {Status} status @param {Surroundings["sites"]} sites @param {number} now */
function flightMarks(status, sites, now) {
  const call = {
    incident_id: "",
    name: "Scene",
    progress: status.progress ?? "",
    scene: pointOf(status.location),
    landing_zone: pointOf(status.landing_zone),
    safe_landing: String(status.facts?.scene ?? ""),
    destination: status.destination ?? null,
  };
  const hospitals = sites.filter(({ kind }) => kind === "hospital");
  const marks = placeMarks(call, true);
  if (status.aircraft && status.aircraft_position) {
    const mark = aircraftMark(status.aircraft, status.aircraft_position, now, boundFor(call, hospitals));
    marks.push({ ...mark, isFramed: true });
  }
  const destination = destinationOf(call, hospitals);
  return marks.length && destination ? [...marks, ...hospitalMarks([destination], [destination])] : marks;
}

/**
 * Draws or updates the map. False if there is nothing to draw, or its code could not be fetched.
 * @param {HTMLElement} element @param {Status} status @param {Surroundings} surroundings @param {number} now
 */
export async function showFlight(element, status, surroundings, now) {
  const marks = flightMarks(status, surroundings.sites, now);
  const code = marks.length ? await loadMap(surroundings) : null;
  if (code && !maps.has(element)) maps.set(element, new code.LiveMap(element, surroundings));
  maps.get(element)?.show(marks);
  return Boolean(code);
}
