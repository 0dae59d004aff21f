// Between the form's answers and the API's request body.

import { bestPoint, CLEARANCE, isLeftFor, placeIn, touchdownOf } from "../../briefing/place.js";
import { stillQualified } from "../../briefing/vitals.js";
import { policy } from "../boot.js";
import { get, inputFor, labelOf, names, pointOf, problemWith, qualifiedValue, valueFor } from "./answers.js";
import { consultValues, recordedConsults } from "./consults.js";
import { findingFacts, findingValues } from "./findings.js";
import { site } from "./moving.js";
import { ageValues, weightValues } from "./notation.js";

/** @typedef {Record<string, any>} Body */

const OWNERS = ["location", "landing_zone"];
const NO_POSITION = { latitude: null, longitude: null, accuracy_ft: null, unread: null };
/** These steer the form or the first send. They are no part of what can be amended. */
const STEERING =
  /^(need|response_area|no_findings|kind|drill|already_radioed|commander_name|(against|consult)\..*|.*\.(typed|unit))$/;
/** The server merges these key by key. */
const MERGED = ["facts", "location", "landing_zone", "checklist"];

const sentNames = names.filter((name) => !STEERING.test(name));

/** @param {string} name */
const pathOf = (name) => (name in policy.facts ? ["facts", name] : name.replace(/^request\./, "").split("."));

/** Everything known so far. What is blank is left out, and an unreadable position goes as typed. @returns {Body} */
export function currentBody() {
  /** @type {Body} */
  const body = { facts: {}, location: {}, landing_zone: { checklist: {} } };
  for (const name of sentNames) {
    if (valueFor(name) === undefined) continue;
    const path = pathOf(name);
    path.slice(0, -1).reduce((parent, key) => parent[key], body)[path[path.length - 1]] = valueFor(name);
  }
  Object.assign(body.facts, findingFacts());
  if (body.mci) body.mci = true;
  if (valueFor("weight.typed") !== undefined) body.patient_weight_kg = valueFor("weight.typed");
  const unread = names.filter(problemWith).map((name) => [labelOf(name), get(name).trim()]);
  if (unread.length) body.unread = Object.fromEntries(unread);
  const qualified = names.filter(qualifiedValue).map((name) => [name, qualifiedValue(name)]);
  if (qualified.length) body.qualified_vitals = Object.fromEntries(qualified);
  for (const owner of OWNERS) {
    if (!pointOf(owner) && get(`${owner}.typed`)) body[owner].unread = valueFor(`${owner}.typed`);
  }
  if (body.facts.scene === "rendezvous") body.landing_zone.rendezvous = true;
  const consults = recordedConsults();
  if (consults.length) body.consults = consults;
  return body;
}

/** The answers that would give this body. @param {Body} body @returns {import("./answers.js").Values} */
export function valuesOf(body) {
  /** @type {Record<string, any>} */
  const values = Object.fromEntries(
    sentNames.map((name) => [name, pathOf(name).reduce((parent, key) => parent?.[key], body)]),
  );
  Object.assign(values, findingValues(body.facts ?? {}));
  Object.assign(
    values,
    ageValues(body.facts?.age_years),
    weightValues(body.patient_weight_kg),
    stillQualified(body),
  );
  values["request.mci"] = body.mci ? "on" : undefined;
  for (const owner of OWNERS) values[`${owner}.typed`] = body[owner]?.unread;
  for (const name of body.unread ? names : []) {
    if (inputFor(name)?.dataset.high) values[name] ??= body.unread[labelOf(name)];
  }
  return { ...values, ...consultValues(body.consults ?? []), kind: body.kind, drill: body.drill && "on" };
}

/**
 * Only what differs, so that an amendment never overwrites what somebody else entered. Null clears.
 * @param {Body} before @param {Body} after @returns {Body}
 */
function difference(before, after) {
  /** @type {Body} */
  const changes = {};
  for (const key of Object.keys({ ...before, ...after })) {
    if (JSON.stringify(before[key]) === JSON.stringify(after[key])) continue;
    changes[key] = MERGED.includes(key) ? difference(before[key], after[key]) : (after[key] ?? null);
  }
  return changes;
}

/**
 * The server replaces a list whole, so this applies the medic's edits to the list it holds.
 * @param {Body} changes @param {Body} before @param {Body} held @param {string} key
 */
function keepOthersEntries(changes, before, held, key) {
  if (!(key in changes)) return;
  /** @param {any} entry */
  const idOf = (entry) =>
    (entry.kind ? `${entry.kind} ${entry.direction ?? ""}` : (entry.clause ?? entry)).toLowerCase();
  const mine = changes[key] ?? [];
  const shown = new Set([...(before[key] ?? []), ...mine].map(idOf));
  changes[key] = [
    ...(held[key] ?? []).filter((/** @type {any} */ entry) => !shown.has(idOf(entry))),
    ...mine,
  ];
}

/** @param {Body} zone */
export const isElsewhere = (zone) => Boolean(zone.rendezvous || zone.unread || bestPoint(zone));

/** @param {Body} before What the form said at first. @param {Body} held The request, with what the form cannot show. */
export function changesSince(before, held) {
  const now = currentBody();
  const changes = difference(before, now);
  // The server takes a location whole, and a point only with both its axes.
  if (changes.location) changes.location = { ...NO_POSITION, description: null, ...now.location };
  const zone = now.landing_zone;
  if (Object.keys(NO_POSITION).some((part) => part in (changes.landing_zone ?? {}))) {
    for (const part of Object.keys(NO_POSITION)) changes.landing_zone[part] = zone[part] ?? null;
  }
  // A point that is only cleared would still be read to the pilot, as the last known.
  const speaksOfLanding =
    changes.facts?.scene === "safe" ||
    Object.keys(changes.landing_zone ?? {}).some((part) => part !== "night");
  if (speaksOfLanding && bestPoint(held.landing_zone ?? {}) && !isElsewhere(zone)) {
    changes.landing_zone = { ...changes.landing_zone, at_scene: true };
  }
  if (isLeftFor(placeIn(held), placeIn(now), policy.landing_zone)) {
    // The server forgets the old site's answers, so those given again at the new one must go too.
    const given = [...CLEARANCE, "hazards", "name"]
      .filter((part) => part in zone)
      .map((part) => [part, zone[part]]);
    const sameSite = site.isSameSite && { same_site: true };
    changes.landing_zone = { ...changes.landing_zone, ...(sameSite || Object.fromEntries(given)) };
  }
  // Another crew may have moved the LZ since this form was opened, or may before the amendment arrives.
  if (!zone.unread && CLEARANCE.some((part) => changes.landing_zone?.[part] != null)) {
    changes.landing_zone.seen_at = touchdownOf(placeIn(now));
  }
  for (const key of ["hazards", "equipment", "consults"]) keepOthersEntries(changes, before, held, key);
  keepOthersEntries(changes.landing_zone ?? {}, before.landing_zone, held.landing_zone ?? {}, "hazards");
  keepOthersEntries(changes.landing_zone ?? {}, before.landing_zone, held.landing_zone ?? {}, "clear_sides");
  if ("hazards" in changes || changes.landing_zone?.hazards) {
    changes.hazards_seen = { scene: held.hazards, landing_zone: held.landing_zone?.hazards };
  }
  return changes;
}
