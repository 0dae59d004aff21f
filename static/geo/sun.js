import { getPosition } from "suncalc";

/**
 * Night starts at sunset, not at the end of twilight: wires vanish early, and lights cost nothing.
 * @param {import("./point.js").Point} point @param {Date} date
 */
export function isNight({ latitude, longitude }, date) {
  return getPosition(date, latitude, longitude).altitude < 0;
}
