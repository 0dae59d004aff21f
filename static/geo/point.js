// Distances and bearings. The twin of ems_field/geo/point.py.

/** @typedef {{latitude: number, longitude: number}} Point */

const EARTH_RADIUS_MI = 3958.7613;
const COMPASS_POINTS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
const DIRECTIONS = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest"];
export const METERS_PER_MI = 1609.344;
export const FEET_PER_METER = 3.28084;
const RADIAN = Math.PI / 180;
const { sin, cos } = Math;

/** @param {Point} start @param {Point} end */
export function distanceMi(start, end) {
  const north = (end.latitude - start.latitude) * RADIAN;
  const east = (end.longitude - start.longitude) * RADIAN;
  const narrowing = cos(start.latitude * RADIAN) * cos(end.latitude * RADIAN);
  const chord = Math.sqrt(sin(north / 2) ** 2 + narrowing * sin(east / 2) ** 2);
  return 2 * EARTH_RADIUS_MI * Math.asin(Math.min(1, chord));
}

/** Within 260 ft. @param {Point} one @param {Point} other */
export const isSamePlace = (one, other) => distanceMi(one, other) < 0.05;

/** The true course on leaving `start`, from 0 up to 360. @param {Point} start @param {Point} end */
function bearingDeg(start, end) {
  const here = start.latitude * RADIAN;
  const there = end.latitude * RADIAN;
  const east = (end.longitude - start.longitude) * RADIAN;
  const northward = cos(here) * sin(there) - sin(here) * cos(there) * cos(east);
  return (Math.atan2(sin(east) * cos(there), northward) / RADIAN + 360) % 360;
}

/** @param {number} bearing */
export function compass(bearing) {
  return COMPASS_POINTS[Math.round(bearing / 45) % 8];
}

/** Such as "northeast". @param {Point} start @param {Point} end */
export const direction = (start, end) => DIRECTIONS[Math.round(bearingDeg(start, end) / 45) % 8];

/**
 * Where `point` lies from the place called `name`: "12 mi NE of Kern Medical".
 * @param {Point} point @param {string} name @param {Point} place
 */
export function describeFrom(point, name, place) {
  const miles = distanceMi(place, point);
  if (miles < 0.1) return `at ${name}`;
  const shown = miles < 10 ? Math.round(miles * 10) / 10 : Math.round(miles);
  return `${shown} mi ${compass(bearingDeg(place, point))} of ${name}`;
}
