// Reads map links and geo: URIs, which are never fetched. The twin of ems_field/geo/links.py.
import { readAngles } from "./angles.js";
import { UnreadableError } from "./candidate.js";

const NUMBER = "(-?\\d+(?:\\.\\d+)?)";
const PAIR = `${NUMBER}, ?${NUMBER}`;
const GEO = `geo:${PAIR}(?:,[-\\d.]+)?(?:;crs=wgs84)?`;
const VIEW = "This is the middle of the map's view, not a pin.";
const ROUTE = "The link holds more than one place. This is the last.";
const PLACES = [
  [`!3d${NUMBER}!4d${NUMBER}`, ""],
  [`[?&]mlat=${NUMBER}&mlon=${NUMBER}`, ""],
  ["[?&](?:q|query|daddr|destination|coordinate)=(?:loc:)?([^&#(@]+)", ""],
  ["/maps/(?:place|search)/([^/?@]+)", ""],
  [`${GEO}(?:;u=\\d{1,2}(?:\\.\\d+)?)?(?:\\?z=\\d+)?$`, ""],
  [`${GEO}(?:;u=|\\?)`, "The link marks this place only roughly."],
  [`(?:@|[?&#](?:ll|sll|center)=)${PAIR}`, VIEW],
  [`[?&]cp=${NUMBER}~${NUMBER}`, VIEW],
  [`#map=[\\d.]+/${NUMBER}/${NUMBER}`, VIEW],
];

/** @param {string} link @returns {import("./candidate.js").Candidate | null} */
export function readLink(link) {
  if (!/https?:\/\/|geo:|www\.|goo\.gl\/|\.com\//.test(link)) return null;
  const text = link.replaceAll("+", " ");
  for (const [pattern, doubt] of PLACES) {
    const places = [...text.matchAll(new RegExp(pattern, "g"))].map((match) => match.slice(1).join(", "));
    const place = places.at(-1);
    if (!place || /[a-z]{2}/.test(place)) continue;
    try {
      const candidate = readAngles(place);
      if (doubt || new Set(places).size > 1 || text.includes("/dir/")) candidate.doubts.push(doubt || ROUTE);
      return candidate;
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
    }
  }
  throw new UnreadableError(
    "This link holds no coordinates; short links never do. Open it, then copy the pin's coordinates.",
  );
}
