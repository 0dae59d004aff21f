// Before a further patient takes over an incident's place: is this still that incident?
import { FEET_PER_MILE, pointIn } from "../../briefing/place.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { timeSince } from "../boot.js";
import { ask, byId, make } from "../dom.js";
import { link } from "../server.js";
import { fixWithin } from "./gps.js";

const FAR_MI = 1;
const LONG_AFTER_MIN = 60;
const GPS_PATIENCE_MS = 2500;

/** The button says what it waits for, and takes no second tap meanwhile. */
async function fixForButton() {
  const button = byId("status-patient");
  const words = /** @type {Text} */ (button.lastChild);
  const usual = words.data;
  [words.data, button.inert] = ["Checking GPS…", true];
  const fix = await fixWithin(GPS_PATIENCE_MS);
  [words.data, button.inert] = [usual, false];
  return fix;
}

/** @param {Record<string, any>} request */
async function distanceDoubt({ location, landing_zone: zone }) {
  const points = [location, zone].flatMap((position) => pointIn(position) ?? []);
  const fix = points.length > 0 && (await fixForButton());
  if (!fix || points.some((point) => distanceMi(fix, point) <= FAR_MI + fix.accuracy_ft / FEET_PER_MILE))
    return "";
  return `You are ${describeFrom(fix, "that scene", points[0])}.`;
}

/** @param {number} askedAt */
const ageDoubt = (askedAt) =>
  Date.now() - askedAt > LONG_AFTER_MIN * 60_000 ? `That request was made ${timeSince(askedAt)} ago.` : "";

/**
 * @param {Record<string, any>} request @param {number} [openedAt] By this device's clock, for one that is still unsent.
 * @returns {Promise<string | null>} "same", "new", or null if the medic went back.
 */
export async function whichIncident(request, openedAt) {
  const askedAt =
    Date.parse(request.created_at ?? request.received_at) + link.skewMs || (openedAt ?? Date.now());
  const doubts = [await distanceDoubt(request), ageDoubt(askedAt)].filter(Boolean);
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
