// Which hospitals meet a need, soonest first. The twin of ems_field/travel/hospitals.py.

import { distanceMi } from "../geo/point.js";
import { drive, flightMin, startOf } from "./times.js";

/** @import {Mode, Rates, RoadTimes, Scene} from "./times.js" */
/**
 * A capability that is absent is unknown, and meets no need.
 * @typedef {import("../geo/point.js").Point & {name: string, trauma_level?: number, pediatric_level?: number,
 *   burn?: boolean, stroke?: boolean, stemi?: boolean, helipad?: boolean}} Hospital
 */
/**
 * From one scene to one hospital.
 * @typedef {{hospital: Hospital, miles: number, drive_min: number | null, drive_source: string,
 *   flight_min: number, off_road_min: number}} Trip
 */

/** @type {Record<string, (hospital: Hospital) => unknown>} */
const BY_NEED = {
  trauma: ({ trauma_level: level }) => level === 1 || level === 2,
  any_trauma: (hospital) => hospital.trauma_level,
  pediatric: (hospital) => hospital.pediatric_level,
  burn: (hospital) => hospital.burn,
  stroke: (hospital) => hospital.stroke,
  stemi: (hospital) => hospital.stemi,
  any: () => true,
};

/** @param {Hospital} hospital @param {string} need */
export const meets = (hospital, need) => Boolean(BY_NEED[need](hospital));

/** @param {Trip} trip @param {Mode} mode */
export const minutesOf = (trip, mode) => (mode === "air" ? trip.flight_min : trip.drive_min);

/**
 * Nearest first, in a straight line. A scene with no point has none.
 * @param {Rates} rates @param {Scene} scene @param {Hospital[]} hospitals @param {RoadTimes} [roads]
 * @returns {Trip[]}
 */
export function tripsFrom(rates, scene, hospitals, roads) {
  const [road, pad] = [startOf(scene, "ground"), startOf(scene, "air")];
  if (!road || !pad) return [];
  const trips = hospitals.map((hospital) => {
    const { minutes, source, off_road_min } = drive(rates, road, hospital, roads);
    const miles = distanceMi(road, hospital);
    return {
      hospital,
      miles,
      drive_min: minutes,
      drive_source: source,
      off_road_min,
      flight_min: flightMin(rates, pad, hospital),
    };
  });
  return trips.sort((one, other) => one.miles - other.miles);
}

/** The form asks at every keystroke, and the trips change only when a point moves. @type {WeakMap<Trip[], Record<string, Trip[]>>} */
const ranked = new WeakMap();

/**
 * The trips that meet a need. A hospital known to have no helipad is the last resort by air.
 * @param {Trip[]} trips @param {string} need @param {Mode} mode
 */
export function soonest(trips, need, mode) {
  const known = ranked.get(trips) ?? {};
  ranked.set(trips, known);
  known[need + mode] ??= rank(trips, need, mode);
  return known[need + mode];
}

/** @param {Trip[]} trips @param {string} need @param {Mode} mode */
function rank(trips, need, mode) {
  const suitable = trips.filter((trip) => meets(trip.hospital, need) && minutesOf(trip, mode) !== null);
  const landable = suitable.filter(({ hospital }) => mode === "ground" || hospital.helipad !== false);
  return (landable.length ? landable : suitable).sort(
    (one, other) => Number(minutesOf(one, mode)) - Number(minutesOf(other, mode)),
  );
}
