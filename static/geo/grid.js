// Reads USNG and MGRS references. The twin of ems_field/geo/grid.py.
import { inverse } from "mgrs";
import { UnreadableError } from "./candidate.js";

const BANDS = "cdefghjklmnpqrstuvwx";
const REFERENCE =
  /^(?:(?:usng|mgrs):? ?)?(\d\d?)[ -]?([c-hj-np-x])[ -]?([a-hj-np-z])[ -]?([a-hj-np-v])[ -]?(\d+)[ ,-]*(\d*)$/;
const EDGE_DEG = 0.01;

/** The library checks none of this. @param {import("./point.js").Point} point @param {number} zone @param {string} band */
export function isInZone({ latitude, longitude }, zone, band) {
  const south = BANDS.indexOf(band) * 8 - 80;
  const north = south + (band === "x" ? 12 : 8);
  const halfWidth = "vx".includes(band) && zone >= 31 && zone <= 37 ? 6 : 3;
  return (
    latitude >= south - EDGE_DEG &&
    latitude <= north + EDGE_DEG &&
    Math.abs(longitude - (zone * 6 - 183)) <= halfWidth + EDGE_DEG
  );
}

/** @param {string} text @returns {import("./candidate.js").Candidate | null} */
export function readGrid(text) {
  const match = text.match(REFERENCE);
  if (!match || match[2] + match[3] + match[4] === "deg") return null;
  let [, zone, band, column, row, east, north] = match;
  if (!north) [east, north] = [east.slice(0, east.length / 2), east.slice(east.length / 2)];
  if (east.length !== north.length || east.length < 2 || east.length > 5) {
    throw new UnreadableError("A grid reference ends in two groups of equal length, 2 to 5 digits each.");
  }
  const middle = `${east}500`.slice(0, 5) + `${north}500`.slice(0, 5);
  const isZone = Number(zone) >= 1 && Number(zone) <= 60;
  const [longitude, latitude] = isZone ? inverse(zone + band + column + row + middle) : [NaN, NaN];
  const point = { latitude, longitude };
  if (!isInZone(point, Number(zone), band)) {
    throw new UnreadableError("That grid square is not in that zone. Check the letters.");
  }
  const width = 10 ** (5 - east.length);
  return { point, doubts: east.length < 4 ? [`This is the middle of a square ${width} m wide.`] : [] };
}
