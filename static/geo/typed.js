// Reads typed degrees, which is all that the first load needs. reading.js adds the rest.
import { HELP, readAngles } from "./angles.js";
import { attempt, UnreadableError } from "./candidate.js";
import { ddm } from "./degrees.js";
import { distanceMi, isSamePlace } from "./point.js";

/** @typedef {import("./point.js").Point} Point */
/** @typedef {[south: number, west: number, north: number, east: number]} Area */
/**
 * @typedef {{status: "ok" | "confirm", latitude: number, longitude: number, message: string}
 *   | {status: "error", latitude: null, longitude: null, message: string}} Reading
 */

const LONGEST_TEXT = 2000;
const MOST_OTHERS = 3;
const FAR_OUTSIDE = "This is far outside the region.";
const OLD_DATUM = "NAD 27 can be 300 ft from where GPS puts it. Ask for WGS 84 or NAD 83.";
const SWAPPED = "Latitude and longitude seem to be swapped.";
const WRONG_SIGN = "A minus sign or compass letter seems to be missing or wrong.";

/** @param {string} text */
function plain(text) {
  return text
    .replace(/[\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]/g, "")
    .replace(/[\t-\r \u00a0\u2000-\u200a\u202f]+/g, " ")
    .replace(/[\u2010-\u2015\u2212]/g, "-")
    .replace(/[º˚*^]/g, "°")
    .replace(/[′’‘´`ʼ]/g, "'")
    .replace(/[″”“]|''/g, '"')
    .replace(/[^ -~°]/gu, "?")
    .toLowerCase();
}

/** @param {string} text */
const unescaped = (text) =>
  text
    .replace(/%[2-7][0-9a-f]|%c2%b[0a]|%e2%80%[9ab][0-9a-f]/g, (code) => plain(decodeURIComponent(code)))
    .replaceAll("''", '"')
    .trim();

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
  return [latitude, longitude, FAR_OUTSIDE];
}

/** @typedef {typeof import("./messages.js").findPositions} Find */

/** @type {Find} */
const findTyped = (text) => [readAngles(text)];

/** Each position with its doubts, those in the region first. @param {string} text @param {Find} find @param {Area | null} [area] */
function placed(text, find, area) {
  if (text.length > LONGEST_TEXT) throw new UnreadableError(HELP);
  const cleaned = plain(text);
  if (/nad[ -]?27/.test(cleaned)) throw new UnreadableError(OLD_DATUM);
  const bare = cleaned
    .replace(/(^|[^=])\(?(?:wgs[ -]?84|nad[ -]?83)\)?/g, "$1")
    .trim()
    .replace(/\.$/, "");
  const tried = find(bare, unescaped).map((candidate) =>
    attempt(() => {
      const [latitude, longitude, ...repairs] = likeliest(candidate, area);
      return { point: { latitude, longitude }, doubts: [...candidate.doubts, ...repairs] };
    }),
  );
  const places = tried.flatMap((each) => (each instanceof UnreadableError ? [] : each));
  if (!places.length) throw tried[0];
  return places.sort((one, other) => +one.doubts.includes(FAR_OUTSIDE) - +other.doubts.includes(FAR_OUTSIDE));
}

/** @param {ReturnType<typeof placed>} places */
const othersAmong = (places) =>
  places
    .map(({ point }) => point)
    .filter((point) => !isSamePlace(places[0].point, point))
    .slice(0, MOST_OTHERS);

/** The positions that a text holds besides the one that it is read as. @param {string} text @param {Area | null} area @param {Find} find */
export function otherPoints(text, area, find) {
  const places = attempt(() => placed(text, find, area));
  return places instanceof UnreadableError ? [] : othersAmong(places);
}

/** Without an area, signs are taken as typed. @param {string} text @param {Area | null} [area] @returns {Reading} */
export function readTyped(text, area, find = findTyped) {
  const places = attempt(() => placed(text, find, area));
  if (places instanceof UnreadableError) {
    return { status: "error", latitude: null, longitude: null, message: places.message };
  }
  const [{ point: exact, doubts }] = places;
  for (const point of othersAmong(places)) {
    const miles = Math.round(distanceMi(exact, point) * 10) / 10;
    doubts.push(`The text holds another position, ${miles} mi away: ${ddm(point)}.`);
  }
  const [latitude, longitude] = [exact.latitude, exact.longitude].map(
    (angle) => Math.round(angle * 1e7) / 1e7,
  );
  const message = [...new Set(doubts), `Read as ${ddm({ latitude, longitude })}.`].join(" ");
  return { status: doubts.length ? "confirm" : "ok", latitude, longitude, message };
}
