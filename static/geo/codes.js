// Reads UTM and full Plus Codes. The twin of ems_field/geo/codes.py.
import { decode } from "pluscodes";
// @ts-expect-error: it has no types.
import { toLatLon } from "utm";
import { UnreadableError } from "./candidate.js";
import { isInZone } from "./grid.js";

/** @typedef {import("./candidate.js").Candidate} Candidate */

export const UTM =
  String.raw`(?:utm:? ?)?(?:zone:? ?)?(\d\d?) ?([c-hj-np-x])[ ,]+(?:e(?:asting)?:? ?)?0?(\d{6}(?:\.\d+)?)` +
  String.raw`(?: ?m)?(?: ?e)?[ ,/]+(?:n(?:orthing)?:? ?)?(\d+(?:\.\d+)?)(?: ?m?n\b| ?m\b)?`;
export const PLUS_CODE = String.raw`[2-9cfghjmpqrvwx]{8}\+[2-9cfghjmpqrvwx]{2,7}`;
const LONGEST_PLUS_CODE = 13;
const NOT_IN_ZONE = "That UTM position is not in that zone. Check the zone and its letter.";

/** @param {string} text @returns {Candidate | null} */
export function readUtm(text) {
  const match = text.match(`^${UTM}$`);
  if (!match) return null;
  const [zone, band, east, north] = [+match[1], match[2], +match[3], +match[4]];
  if (match[4].split(".")[0].length !== 7) {
    throw new UnreadableError("A UTM northing has 7 digits. Is this one cut short?");
  }
  if (zone < 1 || zone > 60 || east < 100_000) throw new UnreadableError(NOT_IN_ZONE);
  /** @param {boolean} isNorthern */
  const projected = (isNorthern) => {
    const { latitude, longitude } = toLatLon(east, north, zone, undefined, isNorthern);
    return { latitude, longitude: ((longitude + 540) % 360) - 180 };
  };
  const point = projected(band >= "n");
  if (isInZone(point, zone, band) || (band === "n" && point.latitude <= 84)) return { point, doubts: [] };
  if (band === "s")
    return { point: projected(false), doubts: ["The S was taken as the southern hemisphere."] };
  throw new UnreadableError(NOT_IN_ZONE);
}

/** @param {string} text @returns {Candidate | null} */
export function readPlusCode(text) {
  if (!text.match(`^${PLUS_CODE}$`)) return null;
  const square = decode(text.toUpperCase());
  if (text.length > LONGEST_PLUS_CODE || !square || square.latitude >= 90 || square.longitude >= 180) {
    throw new UnreadableError("That is not a Plus Code that a map would give. Check each character.");
  }
  return { point: { latitude: square.latitude, longitude: square.longitude }, doubts: [] };
}
