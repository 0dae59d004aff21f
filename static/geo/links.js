// Reads map links and geo: URIs, which are never fetched. The twin of ems_field/geo/links.py.
import { readAngles } from "./angles.js";
import { attempt, UnreadableError } from "./candidate.js";
import { readPlusCode } from "./codes.js";
import { isSamePlace } from "./point.js";

export const LINK =
  /(?:https?:\/\/|geo:|www\.|\b[a-z][a-z.]{0,40}\.(?:gl|com|codes)\/)(?:\d, (?=-?\d+\.\d)|[^ ])*/g;
const NUMBER = "(-?\\d+(?:\\.\\d+)?)";
const PAIR = `${NUMBER}, ?${NUMBER}`;
const GEO = `geo:${PAIR}(?:,[-\\d.]+)?(?:;crs=wgs84)?`;
const VIEW = "This is the middle of the map's view, not a pin.";
const ROUTE = "The link holds more than one place. Check that this is the right one.";
const UNREAD = "No position could be read from this link. Open it, then copy the pin's coordinates.";
const PLACES = [
  [`!3d${NUMBER}!4d${NUMBER}`, ""],
  [`[?&]mlat=${NUMBER}&mlon=${NUMBER}`, ""],
  [`[?&]ll=${PAIR}(?=.*&(?:coordinate=|navigate=yes|q=(?:my location|dropped pin)))`, ""],
  ["[?&](?:q|query|daddr|destination|coordinate|pin|to)=(?:loc:|ll\\.)?([^&#(@]+)", ""],
  ["/maps/(?:place|search)/([^/?@]+)", ""],
  [`/dir/(?:[^/@]*/)+${PAIR}(?=/?(?:@|data=|\\?|$))`, ""],
  [`/map/query/${PAIR}`, ""],
  [`${GEO}(?:;u=\\d{1,2}(?:\\.\\d+)?)?(?:\\?z=\\d+)?$`, ""],
  [`${GEO}(?:;u=|\\?)`, "The link marks this place only roughly."],
  [`(?:@|[?&#](?:ll|sll|center)=)${PAIR}`, VIEW],
  [`[?&]cp=${NUMBER}~${NUMBER}`, VIEW],
  [`#map=[\\d.]+/${NUMBER}/${NUMBER}`, VIEW],
  [`[?&]loc=[\\d.]+/(?=[-\\d.]+/${NUMBER})${NUMBER}`, VIEW],
];

/** @param {string} link @param {import("./point.js").Point} point */
function holdsAnotherPlace(link, point) {
  const views = `sll|center|s?spn|span${link.includes("apple") ? "" : "|ll"}`;
  const pins = link.replace(new RegExp(`(?:@|[?&#](?:${views})=)${PAIR}`, "g"), " ");
  const pairs = [...pins.matchAll(/(-?\d+\.\d+)(?:, ?|!4d)(-?\d+\.\d+)/g)];
  return (
    /\/dir\/[^/?]/.test(link) ||
    pairs.some(([, north, east]) => !isSamePlace(point, { latitude: +north, longitude: +east }))
  );
}

/** @param {string} link @returns {import("./candidate.js").Candidate} */
export function readLink(link) {
  const spaced = link.replaceAll("+", " ");
  for (const [pattern, doubt] of PLACES) {
    const places = [...spaced.matchAll(new RegExp(pattern, "g"))].map((match) => match.slice(1).join(", "));
    const place = places.at(-1);
    if (!place) continue;
    const candidate = attempt(
      () => readPlusCode(place.replaceAll(" ", "+")) ?? (/[a-z]{2}/.test(place) ? null : readAngles(place)),
    );
    if (!candidate || candidate instanceof UnreadableError) continue;
    const hasOthers = new Set(places).size > 1 || holdsAnotherPlace(spaced, candidate.point);
    return { ...candidate, doubts: [...candidate.doubts, doubt, hasOthers ? ROUTE : ""].filter(Boolean) };
  }
  throw new UnreadableError(UNREAD);
}
