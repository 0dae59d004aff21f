// Estimated drives, flights and waits. The twin of ems_field/travel/times.py; a test keeps them equal.

import { distanceMi } from "../geo/point.js";

/** @import {Point} from "../geo/point.js" */
/** @typedef {import("../policy/types.js").BrowserPolicy["estimates"]} Rates */
/** @typedef {"ground" | "air"} Mode */
/** @typedef {Point & {speed_kt?: number}} ReadyAircraft */
/**
 * Where the patient is, and what the crew has said about getting there.
 * @typedef {{location?: Point, landing_zone?: Point, is_rendezvous?: boolean, minutes_from_scene?: number,
 *   response_area?: string}} Scene
 */
/**
 * `minutes` are on the road, and null if no road leads there.
 * @typedef {{minutes: number | null, off_road_mi: number, is_schematic: boolean}} Route
 * @typedef {{route: (start: Point, end: Point) => Route | null}} RoadTimes
 */

export const MODES = /** @type {const} */ (["ground", "air"]);
const MPH_PER_KNOT = 1.150779;

/** With either, the crew's own arrival says nothing of when the patient can be in an ambulance. @param {string[]} findings */
export const hasPoorAccess = (findings) =>
  findings.includes("ground_inaccessible") || findings.includes("ground_access_delayed");

/** @param {Scene} scene @param {Mode} mode */
export const startOf = ({ location, landing_zone: zone }, mode) =>
  mode === "air" ? (zone ?? location) : (location ?? zone);

/**
 * Every drive is estimated here.
 * @param {Rates} rates @param {Point} start @param {Point} end @param {RoadTimes} [roads]
 * @returns {{minutes: number | null, source: "road" | "straight_line" | "no_road", off_road_min: number}}
 */
export function drive(rates, start, end, roads) {
  /** @param {number} miles */
  const straightMin = (miles) => (60 * miles * rates.road_factor) / rates.road_speed_mph;
  const route = roads?.route(start, end);
  if (!route) {
    return {
      minutes: Math.round(straightMin(distanceMi(start, end))),
      source: "straight_line",
      off_road_min: 0,
    };
  }
  if (route.minutes === null) return { minutes: null, source: "no_road", off_road_min: 0 };
  const miles = route.off_road_mi;
  const offRoadMin = route.is_schematic ? straightMin(miles) : (60 * miles) / rates.off_road_mph;
  const minutes = Math.round((route.minutes * 100) / rates.road_speed_percent + offRoadMin);
  return { minutes, source: "road", off_road_min: Math.round(offRoadMin) };
}

/** @param {Rates} rates @param {Point} start @param {Point} end @param {number} [knots] */
export const flightMin = (rates, start, end, knots) =>
  Math.round((60 * distanceMi(start, end)) / ((knots ?? rates.air_speed_kt) * MPH_PER_KNOT));

/**
 * The ETAs and times on scene, by fact. Null where there is nothing to go by.
 * @param {Rates} rates @param {Scene} scene @param {ReadyAircraft[]} aircraft @param {string[]} findings
 */
export function timesBeforeLeaving(rates, scene, aircraft, findings = []) {
  const { location, landing_zone: zone } = scene;
  const toRendezvous = scene.is_rendezvous && location && zone ? drive(rates, location, zone).minutes : 0;
  return {
    ground_eta_min: hasPoorAccess(findings) ? null : (scene.minutes_from_scene ?? 0),
    ground_scene_min: rates.ground_scene_min,
    air_eta_min: aircraftEta(rates, scene, aircraft),
    air_scene_min: toRendezvous === null ? null : rates.air_scene_min + toRendezvous,
  };
}

/** @param {Rates} rates @param {Scene} scene @param {ReadyAircraft[]} aircraft */
function aircraftEta(rates, scene, aircraft) {
  const area = rates.response_areas.find(({ name }) => name === scene.response_area);
  if (area) return area.minutes;
  const end = startOf(scene, "air");
  const flights = end ? aircraft.map((each) => flightMin(rates, each, end, each.speed_kt)) : [];
  if (!flights.length) return null;
  return rates.find_aircraft_min + rates.startup_min + Math.min(...flights) + rates.landing_min;
}
