// What a map shows of a request, for the tablet and the consoles alike.
import { distanceMi } from "../geo/point.js";

/** @typedef {import("../geo/point.js").Point} Point */
/** @typedef {import("../geo/map/live.js").Mark} Mark */
/** @typedef {Point & {name: string}} Hospital */
/**
 * @typedef {object} Call
 * @property {string} incident_id
 * @property {string} name
 * @property {string} progress
 * @property {Point | null} scene
 * @property {Point | null} landing_zone
 * @property {string} safe_landing The crew's answer: "safe", "rendezvous", "unsafe", or blank.
 * @property {string | null} destination
 */

// Any closer, and the two marks would be one.
const SAME_PLACE_MI = 0.02;

/** @param {Call} call @param {Hospital[]} hospitals */
export const destinationOf = (call, hospitals) =>
  hospitals.find(({ name }) => name.toLowerCase() === call.destination?.toLowerCase()) ?? null;

/** Why there is no point to land at, if there is none. @param {Call} call */
function whyNoLanding({ safe_landing, landing_zone }) {
  if (safe_landing === "unsafe") return "No safe landing";
  return safe_landing === "rendezvous" && !landing_zone ? "Lands elsewhere; no point given" : "";
}

/** Where its aircraft should be heading. @param {Call} call @param {Hospital[]} hospitals */
export function boundFor(call, hospitals) {
  if (call.progress === "transporting") return destinationOf(call, hospitals);
  const isInbound = ["assigned", "en_route"].includes(call.progress);
  return isInbound && !whyNoLanding(call) ? (call.landing_zone ?? call.scene) : null;
}

/** @param {Call} call @param {boolean} isChosen @returns {Mark[]} */
export function placeMarks(call, isChosen) {
  const { incident_id, name, scene, landing_zone: zone } = call;
  const shared = /** @type {const} */ ({ look: isChosen ? "chosen" : "", isFramed: true });
  const id = `incident ${incident_id}`;
  const lz = /** @type {const} */ ({ id: `lz ${incident_id}`, kind: "lz", isFramed: true });
  const [note, point] = [whyNoLanding(call), scene ?? zone];
  if (note && point) return [{ id, kind: "incident", ...shared, point, label: name, note, isWarning: true }];
  if (!scene) return zone ? [{ ...lz, ...shared, point: zone, label: `LZ for ${name}` }] : [];
  const isApart = zone && distanceMi(scene, zone) > SAME_PLACE_MI;
  /** @type {Mark} */
  const incident = { id, kind: "incident", ...shared, point: scene, label: name };
  if (!isApart) return [{ ...incident, note: zone ? "LZ at the scene" : "" }];
  return [
    incident,
    { ...lz, point: zone, label: "", note: `LZ, ${distanceMi(scene, zone).toFixed(1)} mi away` },
  ];
}

/** @param {Hospital[]} hospitals @param {(Hospital | null)[]} destinations @returns {Mark[]} */
export const hospitalMarks = (hospitals, destinations) =>
  hospitals.map((hospital) => ({
    id: `hospital ${hospital.name}`,
    kind: "hospital",
    point: hospital,
    label: hospital.name,
    look: destinations.includes(hospital) ? "" : "quiet",
    isFramed: destinations.includes(hospital),
  }));
