// The one wording of a request, for when the server cannot be asked. The twin of ems_field/missions/briefing.py.
import { spoken } from "../geo/formats.js";
import { ageWords, POUNDS_PER_KG, usableFacts } from "../policy/facts.js";
import { lzWarnings } from "../policy/landing.js";
import {
  compassWord,
  consistent,
  hazardsAt,
  isRendezvous,
  lzStatus,
  placeIn,
  pointIn,
  SIDES,
  sideOf,
} from "./place.js";
import { stillQualified } from "./vitals.js";

/** @import {BrowserPolicy} from "../policy/types.js" */
/** @import {Json, Place} from "./place.js" */
/** @typedef {{code: string, label: string, words: string, is_vital: boolean}} Line */
/**
 * @typedef {object} Wording The server's labels and phrases: FOR_BROWSER in briefing.py.
 * @property {Record<string, {label: string, is_vital: boolean, tone: string, for_pilot: boolean}>} topics
 * @property {Record<string, [string, string]>} landing
 * @property {string[]} rescues
 * @property {string} rescue_landing
 * @property {Record<string, string>} vital_signs
 * @property {Record<string, string>} ground
 * @property {Record<string, string>} weather
 * @property {number} rough_fix_ft
 * @property {string} no_hazard
 */

export { ageWords };

/** @param {number | string} value */
const figure = (value) => (typeof value === "string" ? value : String(Math.round(value * 100) / 100 + 0));

/** @param {unknown[]} parts */
const listed = (parts, between = ", ") => parts.filter(Boolean).join(between);

/** @param {string[]} parts */
const eachOnce = (parts) => listed([...new Set(parts)].sort(), "; ");

/** @param {Json} values @param {Record<string, string>} patterns */
const phrases = (values, patterns) =>
  Object.entries(patterns).map(
    ([name, pattern]) => values[name] != null && pattern.replace("{}", () => figure(values[name])),
  );

/** @param {number} number @param {string} noun */
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** @param {Json} hazard */
export const hazardWords = ({ kind, direction, distance_ft: feet }) =>
  `${kind}${direction ? ` to the ${compassWord(direction)}` : ""}${feet == null ? "" : `, ${figure(feet)} ft`}`;

/** @param {Json} position @param {Wording} wording */
function positionWords(position, wording) {
  /** @param {Json | undefined} fix */
  const fixWords = (fix) => {
    const [point, feet] = [pointIn(fix), fix?.accuracy_ft ?? 0];
    const rough = feet > wording.rough_fix_ft ? ` (rough GPS fix, good only to ${Math.round(feet)} ft)` : "";
    return point && spoken(point) + rough;
  };
  const last = fixWords(position.last_known);
  const typed = position.unread && `given as “${position.unread}”, which could not be read`;
  return listed([fixWords(position), typed, last && `last known position ${last}`], "; ");
}

/** @param {Place} place @param {Wording} wording */
function lzPosition(place, wording) {
  const position = positionWords(place.zone, wording);
  if (isRendezvous(place)) {
    return listed(["rendezvous away from the scene", place.zone.name, position || "position not given"]);
  }
  return position || (place.scene === "safe" ? "at the scene" : "position not given");
}

/** @param {Json} zone */
function size(zone) {
  const sides = [zone.length_ft, zone.width_ft].filter((side) => side != null).map(figure);
  return sides.length > 0 && `${sides.join(" by ")} ft${sides.length === 1 ? " one way only" : ""}`;
}

/** @param {Wording} wording @param {{equipment?: string[] | null}} told */
export const asksForRescue = (wording, { equipment }) =>
  equipment?.some((each) => wording.rescues.includes(each.toLowerCase()));

/** @param {BrowserPolicy} policy @param {Wording} wording @param {Place} place @param {Json} told */
function landingLines(policy, wording, place, told) {
  const [{ zone }, status, hazards] = [place, lzStatus(place), hazardsAt(place.zone)];
  const [answers, clearSides] = [zone.checklist ?? {}, zone.clear_sides ?? []];
  const items = policy.landing_zone.checklist;
  const obstacles = items.filter((item) => item.covers_obstacles);
  const isFreeOfObstacles = obstacles.some(({ id }) => answers[id]);
  const hasSides = hazards.length + clearSides.length > 0;
  const hasLooked = hasSides || obstacles.some(({ id }) => id in answers);
  const lookedAt = [...clearSides, ...hazards.map(sideOf)];
  const sides = SIDES.filter((side) => !lookedAt.includes(side));
  const uncheckedSides =
    sides.length < SIDES.length
      ? sides.length > 0 && `hazards to the ${listed(sides)}`
      : !isFreeOfObstacles && "hazards on each side";
  const unchecked = items.filter(
    (item) =>
      !(item.id in answers) &&
      (zone.night !== false || item.when === "always") &&
      !(item.covers_obstacles && hasSides) &&
      !(item.subject === "slope" && zone.slope_deg != null),
  );
  const failed = items.filter(({ id }) => answers[id] === false);
  const limits = lzWarnings(policy, { ...zone, checklist: null }, zone.night);
  const isInUse = status === "being_set_up" || status === "ready";
  const named = isInUse && (zone.name || told.incident_name);
  const isUnchecked = !hasLooked && (isInUse || status === "not_set_up");
  return {
    landing:
      status === "unsafe" && asksForRescue(wording, told)
        ? wording.rescue_landing
        : wording.landing[status][0] + (isUnchecked ? "; hazards not checked" : ""),
    lz_hazards: eachOnce(hazards.map(hazardWords)),
    earlier_hazards: eachOnce(hazardsAt(zone, true).map(hazardWords)),
    failed_checks: listed([...failed.map(({ subject }) => subject), ...limits], "; "),
    unchecked: isInUse && listed([uncheckedSides, ...unchecked.map(({ subject }) => subject)], "; "),
    lz_position: isInUse && lzPosition(place, wording),
    lz_name: named && `${named.replace(/ LZ$/, "")} LZ`,
    clear: isInUse && listed([...clearSides, isFreeOfObstacles && "no wires or obstacles"]),
    ground: listed([size(zone), ...phrases(zone, wording.ground)]),
    weather: listed(phrases(zone, wording.weather)),
    contact: zone.contact,
  };
}

/** @param {number | undefined} patients @param {number} otherRequests */
function patientsToFly(patients, otherRequests) {
  if (patients == null) return "";
  if (patients <= 1) return counted(patients, "patient");
  if (!otherRequests) return `up to ${patients} patients`;
  const left = patients - otherRequests;
  return `${left <= 1 ? "1 patient" : `up to ${left} patients`} of the ${patients} at the scene`;
}

/** @param {Json} told */
function load({ patients, nearby, patient_weight_kg: kg, rescuers }) {
  const others = nearby?.other_requests ?? 0;
  // One patient's weight must not be heard as the whole load.
  const whose = patients - others > 1 ? "one of them " : "";
  return listed([
    patientsToFly(patients, others),
    kg == null ? "weight not given" : `${whose}${Math.round(kg * POUNDS_PER_KG)} lb (${Math.round(kg)} kg)`,
    rescuers != null && counted(rescuers, "rescuer"),
  ]);
}

/** @param {BrowserPolicy} policy @param {Wording} wording @param {Json} told */
function patientLines(policy, wording, told) {
  const given = told.facts ?? {};
  const facts = usableFacts(policy, given);
  /** @type {string[]} */
  const findings = [...new Set(facts.findings)];
  const known = Object.entries(policy.facts);
  const declared = known
    .filter(([name, { group }]) => name in facts && group === "vitals" && !(name in wording.vital_signs))
    .map(([name, { label, unit }]) => `${label} ${figure(facts[name])} ${unit}`.trimEnd());
  const typed = stillQualified({ ...told, facts });
  // 80/40 is more than a systolic.
  const patterns = { ...wording.vital_signs, ...(typed.sbp && { sbp: "BP {}" }) };
  const signs = [
    "age_years" in facts && ageWords(facts.age_years),
    told.sex,
    ...phrases({ ...facts, ...typed }, patterns),
    ...declared,
    told.last_known_well && `last known well ${told.last_known_well}`,
  ];
  /** @param {unknown} value */
  const isTyped = (value) => (typeof value === "string" && value !== "") || typeof value === "number";
  const impossible = known.flatMap(([name, { label }]) =>
    !(name in facts) && isTyped(given[name]) ? [[label, given[name]]] : [],
  );
  const unread = { ...Object.fromEntries(impossible), ...told.unread };
  /** @param {string} name */
  const label = (name) => policy.labels[name];
  return {
    flight_dangers: listed(
      Object.keys(policy.dangers).map((name) => findings.includes(name) && label(name)),
      "; ",
    ),
    extrication: facts.ready_min && `${figure(facts.ready_min)} min to go, when last reported`,
    nature: listed([told.nature, facts.category]),
    patient: listed(
      [listed(signs), ...findings.filter((name) => !(name in policy.dangers)).map(label)],
      "; ",
    ),
    unread: listed(
      Object.keys(unread)
        .sort()
        .map((name) => `${name} “${unread[name]}”`),
      "; ",
    ),
  };
}

/** @param {BrowserPolicy} policy @param {Wording} wording @param {Json} told A request, as the API takes or gives it. @returns {Line[]} */
export function briefing(policy, wording, told) {
  const [place, nearby] = [consistent(placeIn(told), policy.landing_zone), told.nearby ?? {}];
  /** @type {Json} */
  const words = {
    ...landingLines(policy, wording, place, told),
    ...patientLines(policy, wording, told),
    called_off: listed(nearby.called_off ?? []),
    carried_by: nearby.carried_by ?? "",
    scene_hazards: eachOnce(place.hazards),
    weather_declines: listed(nearby.weather ?? []),
    other_aircraft: listed(Object.values(nearby.aircraft ?? {}).sort()),
    scene: listed([place.location.description, positionWords(place.location, wording)]) || "not given",
    frequency: place.zone.frequency || told.default_frequency,
    load: load(told),
    needs: eachOnce([...(told.equipment ?? []), told.resources]),
    destination: told.destination,
    mci: told.mci && "declared a multiple-casualty incident",
    rolling:
      told.minutes_from_scene && `not on scene; ${figure(told.minutes_from_scene)} min away when it asked`,
    county: told.county,
    preferred_aircraft: told.preferred_aircraft,
    caller: told.caller || listed([told.author, told.author_agency]),
    callback: told.callback || (!told.caller && told.author_phone),
  };
  const vitalToo = lzStatus(place) === "ready" && "unchecked";
  return Object.entries(wording.topics).flatMap(([code, { label, is_vital }]) =>
    words[code] ? [{ code, label, words: words[code], is_vital: is_vital || code === vitalToo }] : [],
  );
}
