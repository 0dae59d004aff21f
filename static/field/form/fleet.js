// Which aircraft could come, and from where: as dispatch last said, or with no signal, all from their bases.

import { boot } from "../boot.js";
import { call } from "../server.js";

/** @typedef {import("../../geo/point.js").Point} Point */

const ASK_EVERY_MS = 60_000;
/**
 * @type {{name: string, is_available: boolean, has_fault: boolean, is_assigned: boolean, away_at: Point | null,
 *   position: (Point & {is_stale: boolean}) | null}[]}
 */
let statuses = [];
let askedAt = 0;
/** @type {{aircraft?: string}[]} */
let declines = [];

/** Those that have turned down the call in the form. @param {typeof declines} [turnedDown] */
export function leaveOut(turnedDown = []) {
  declines = turnedDown;
}

/** @returns {(Point & {name: string, speed_kt?: number})[]} */
export const knownAircraft = () =>
  boot.aircraft.flatMap((/** @type {Point & {name: string}} */ aircraft) => {
    const status = statuses.find(({ name }) => name === aircraft.name);
    if (status && (!status.is_available || status.has_fault || status.is_assigned)) return [];
    if (declines.some((decline) => decline.aircraft === aircraft.name)) return [];
    const seen = status?.position && !status.position.is_stale ? status.position : null;
    const { latitude, longitude } = seen ?? status?.away_at ?? aircraft;
    return { ...aircraft, latitude, longitude };
  });

/** @param {() => void} onChange Called if a fresh answer differs from the one returned. */
export function readyAircraft(onChange) {
  if (Date.now() - askedAt > ASK_EVERY_MS) {
    askedAt = Date.now();
    call("GET", "/api/v1/aircraft").then(({ json }) => {
      const before = JSON.stringify(knownAircraft());
      statuses = json?.aircraft ?? [];
      if (JSON.stringify(knownAircraft()) !== before) onChange();
    });
  }
  return knownAircraft();
}
