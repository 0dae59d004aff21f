// A further patient takes over an incident's place, once it is known that this is still that incident.
import { FEET_PER_MILE, pointIn } from "../../briefing/place.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { timeSince } from "../boot.js";
import { myCases } from "../cases.js";
import { ask, make } from "../dom.js";
import { link } from "../server.js";
import { whileChecking } from "../status/gps-wait.js";
import { valuesOf } from "./body.js";
import { fixWithin } from "./gps.js";
import { begin } from "./session.js";
import { showStep } from "./steps.js";

const FAR_MI = 1;
const GPS_PATIENCE_MS = 2500;
const LONG_AFTER_MIN = 60;
const SHARED = "location landing_zone incident_name nature county hazards callback patients mci drill".split(
  " ",
);

/** @param {Record<string, any>} request */
export function beginAnotherPatient(request) {
  const shared = Object.fromEntries(SHARED.map((name) => [name, request[name]]));
  const values = valuesOf({ ...shared, facts: { scene: request.facts?.scene } });
  begin(values, { incidentId: request.incident_id, held: request });
  showStep("patient");
}

/** @param {Record<string, any>} request */
async function distanceDoubt({ location, landing_zone: zone }) {
  const points = [location, zone].flatMap((position) => pointIn(position) ?? []);
  const fix = points.length > 0 && (await fixWithin(GPS_PATIENCE_MS));
  if (!fix || points.some((point) => distanceMi(fix, point) <= FAR_MI + fix.accuracy_ft / FEET_PER_MILE))
    return "";
  return `You are ${describeFrom(fix, "that scene", points[0])}.`;
}

/** @param {number} askedAt */
const ageDoubt = (askedAt) =>
  Date.now() - askedAt > LONG_AFTER_MIN * 60_000 ? `That request was made ${timeSince(askedAt)} ago.` : "";

/** @param {Record<string, any>} request */
async function doubtsAbout(request) {
  // By this device's clock, for one that is still unsent.
  const openedAt = (await myCases()).find(({ id }) => id === request.id)?.openedAt;
  const askedAt =
    Date.parse(request.created_at ?? request.received_at) + link.skewMs || (openedAt ?? Date.now());
  return [await distanceDoubt(request), ageDoubt(askedAt)].filter(Boolean);
}

/**
 * @param {Record<string, any>} request @param {boolean} [isSamePatient]
 * @returns {Promise<string | null>} "same", "new", or null if the medic went back.
 */
export async function whichIncident(request, isSamePatient) {
  const doubts = await whileChecking(isSamePatient ? "anew" : "add", () => doubtsAbout(request));
  if (!doubts) return null;
  if (!doubts.length) return "same";
  const note = make(
    "p.banner.warn",
    ...doubts.map((doubt) => `${doubt} `),
    "An added patient is sent to that scene.",
  );
  return ask("Is this patient at the same incident?", [note], {
    new: "No: start a new call here",
    same: "Yes: same scene and LZ",
  });
}
