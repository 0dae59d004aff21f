// Reads coordinates as people type and paste them. The twin of ems_field/geo/reading.py.
import { HELP, readAngles } from "./angles.js";
import { UnreadableError } from "./candidate.js";
import { ddm } from "./formats.js";
import { readGrid } from "./grid.js";
import { readLink } from "./links.js";

/** @typedef {import("./point.js").Point} Point */
/** @typedef {[south: number, west: number, north: number, east: number]} Area */
/**
 * @typedef {{status: "ok" | "confirm", latitude: number, longitude: number, message: string}
 *   | {status: "error", latitude: null, longitude: null, message: string}} Reading
 */

const LONGEST_TEXT = 2000;
const SWAPPED = "Latitude and longitude seem to be swapped.";
const WRONG_SIGN = "A minus sign or compass letter seems to be missing or wrong.";

/** @param {string} text */
function plain(text) {
  return text
    .replace(/%[2-7][0-9a-f]|%c2%b[0a]|%e2%80%[9ab][0-9a-f]/gi, decodeURIComponent)
    .replace(/[\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g, "")
    .replace(/[\t-\r \u00a0\u2000-\u200a\u202f]+/g, " ")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[º˚*^]/g, "°")
    .replace(/[′’‘´`ʼ]/g, "'")
    .replace(/[″”“]|''/g, '"')
    .replace(/[^ -~°]/gu, "?")
    .trim()
    .toLowerCase();
}

/** @param {number} latitude @param {number} longitude @param {Area | null} [area] */
function isWithin(latitude, longitude, area) {
  const isOnEarth = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  if (!area) return isOnEarth;
  const [south, west, north, east] = area;
  return isOnEarth && latitude >= south && latitude <= north && longitude >= west && longitude <= east;
}

/**
 * @param {import("./candidate.js").Candidate} candidate @param {Area | null} [area]
 * @returns {[latitude: number, longitude: number, ...repairs: string[]]}
 */
function likeliest({ point: { latitude, longitude }, mayBeSwapped }, area) {
  if (!latitude && !longitude) {
    throw new UnreadableError("0, 0 is what a device reports when it has no position.");
  }
  /** @type {ReturnType<typeof likeliest>[]} */
  const orders = [[latitude, longitude]];
  if (mayBeSwapped) orders.push([longitude, latitude, SWAPPED]);
  for (const [north, east, ...repairs] of orders) {
    if (isWithin(north, east, area)) return [north, east, ...repairs];
    if (isWithin(north, -east, area)) return [north, -east, ...repairs, WRONG_SIGN];
    if (isWithin(-north, east, area)) return [-north, east, ...repairs, WRONG_SIGN];
    if (isWithin(-north, -east, area)) return [-north, -east, ...repairs, WRONG_SIGN];
  }
  if (!isWithin(latitude, longitude)) {
    throw new UnreadableError("Latitude goes up to 90 degrees, and longitude up to 180.");
  }
  return [latitude, longitude, "This is far outside the region."];
}

/** Without an area, signs are taken as typed. @param {string} text @param {Area | null} [area] @returns {Reading} */
export function readCoordinates(text, area) {
  try {
    if (text.length > LONGEST_TEXT) throw new UnreadableError(HELP);
    const cleaned = plain(text);
    const candidate = readLink(cleaned) ?? readGrid(cleaned) ?? readAngles(cleaned);
    const [north, east, ...repairs] = likeliest(candidate, area);
    const point = { latitude: Math.round(north * 1e7) / 1e7, longitude: Math.round(east * 1e7) / 1e7 };
    const doubts = [...new Set([...candidate.doubts, ...repairs])];
    const message = [...doubts, `Read as ${ddm(point)}.`].join(" ");
    return { status: doubts.length ? "confirm" : "ok", ...point, message };
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    return { status: "error", latitude: null, longitude: null, message: error.message };
  }
}
