// Puts the estimates of static/travel/ into the form. Each stays labelled until a person settles it.
import { isNight } from "../../geo/sun.js";
import { tripsFrom } from "../../travel/hospitals.js";
import { planTransport } from "../../travel/plan.js";
import { MODES, startOf, timesBeforeLeaving } from "../../travel/times.js";
import { policy, sites } from "../boot.js";
import {
  answer,
  confirmed,
  estimate,
  estimated,
  get,
  impliedBy,
  pointOf,
  settle,
  settled,
  valueFor,
  values,
} from "./answers.js";
import { findingFacts, ticked } from "./findings.js";
import { readyAircraft } from "./fleet.js";
import { lookUps } from "./roads.js";
import { areSitesKnown, countyOf } from "./sites.js";

/** @import {Trip} from "../../travel/hospitals.js" */
/** @import {Plan} from "../../travel/plan.js" */
/** @import {Mode, Scene} from "../../travel/times.js" */

export const DESTINATION = { ground: "ground_destination", air: "destination" };
const patientFacts = policy.asked_facts.filter((name) => policy.facts[name].group !== "times");

/** @returns {Scene} */
export const currentScene = () => ({
  location: pointOf("location"),
  landing_zone: pointOf("landing_zone"),
  is_rendezvous: get("scene") === "rendezvous",
  minutes_from_scene: valueFor("minutes_from_scene"),
  response_area: get("response_area"),
});

/** A region may list thousands of hospitals, and most keystrokes move no point. @type {{key?: string, trips: Trip[]}} */
let timed = { trips: [] };

export function currentTrips() {
  const scene = currentScene();
  const key = JSON.stringify([scene.location, scene.landing_zone, sites.length, lookUps.held?.url]);
  if (key !== timed.key) {
    const hospitals = sites.filter(({ kind }) => kind === "hospital");
    timed = { key, trips: tripsFrom(policy.estimates, scene, hospitals, lookUps.held?.roads) };
  }
  return timed.trips;
}

/** @param {string} name */
const chosen = (name) => (settled.has(name) ? valueFor(name) : undefined);

/** @type {Record<string, number | undefined>} */
const typedTimes = {};

/** A typed time is for the hospital shown beside it, so a later finding must not swap that hospital unseen. @param {Mode} mode */
function holdHospitalOfTypedTime(mode) {
  const minutes = chosen(`${mode}_transport_min`);
  if (minutes !== undefined && minutes !== typedTimes[mode] && get(DESTINATION[mode]))
    settle(DESTINATION[mode]);
  typedTimes[mode] = minutes;
}

/** Nor does a changed time change the plan. @type {{key: string, trips: Trip[], plan: Plan} | undefined} */
let planned;

/** @param {import("../../travel/plan.js").Chosen} picks */
function currentPlan(picks) {
  const facts = {
    ...Object.fromEntries(patientFacts.map((name) => [name, valueFor(name)])),
    ...findingFacts(),
  };
  const [key, trips] = [JSON.stringify([facts, picks]), currentTrips()];
  if (key !== planned?.key || trips !== planned.trips) {
    planned = { key, trips, plan: planTransport(policy, trips, facts, picks) };
  }
  return planned.plan;
}

/** @param {() => void} onFleetChange @returns {Plan} */
export function applyEstimates(onFleetChange = () => {}) {
  estimate("request.sex", impliedBy("age_years"));
  estimate("gcs_motor", impliedBy("gcs"));
  MODES.forEach(holdHospitalOfTypedTime);
  const scene = currentScene();
  const picks = { need: chosen("need"), ground: chosen(DESTINATION.ground), air: chosen(DESTINATION.air) };
  const plan = currentPlan(picks);
  estimate("need", plan.need !== "any" || get("category") ? plan.need : undefined);
  // Until the sites arrive, a reopened draft keeps the estimates that it had.
  if (areSitesKnown) {
    for (const mode of MODES) {
      const isAssumed = picks[mode] || !(plan.is_provisional || settled.has(DESTINATION[mode]));
      const leg = isAssumed ? plan[mode] : null;
      estimate(DESTINATION[mode], leg?.hospital);
      estimate(`${mode}_transport_min`, leg?.minutes ?? undefined);
    }
    estimate("county", scene.location && countyOf(scene.location)?.name);
  }
  const zone = startOf(scene, "air");
  const aircraft = zone ? readyAircraft(onFleetChange) : [];
  const times = timesBeforeLeaving(policy.estimates, scene, aircraft, ticked());
  for (const [name, minutes] of Object.entries(times)) estimate(name, minutes ?? undefined);
  estimate("landing_zone.night", zone && isNight(zone, new Date()));
  return plan;
}

/**
 * For a form filled from a request. A time that is still what the app would estimate goes on following the
 * place, so that choosing a rendezvous changes it. Any other time is a person's, and stays.
 * @param {string[]} unconfirmed @param {boolean} [hasDispatchsEta]
 */
export function followEstimatesThatStand(unconfirmed, hasDispatchsEta) {
  const sent = values();
  const times = [
    "air_scene_min",
    "ground_scene_min",
    "ground_eta_min",
    ...(areSitesKnown ? ["air_transport_min", "ground_transport_min"] : []),
    ...(hasDispatchsEta ? [] : ["air_eta_min"]),
  ];
  for (const name of times) settled.delete(name);
  applyEstimates();
  for (const name of times.filter((name) => sent[name] !== undefined)) {
    if (get(name) !== sent[name]) {
      estimate(name, sent[name]);
      settle(name);
    } else if (!unconfirmed.includes(name)) {
      confirmed.add(name);
      estimated.delete(name);
    }
  }
}

/** Dispatch's figure or, with none, the app's own again. @param {number | undefined} minutes */
export function takeEta(minutes) {
  settle("air_eta_min");
  settled.delete("air_eta_min");
  if (minutes === undefined) applyEstimates();
  else {
    estimate("air_eta_min", minutes);
    settle("air_eta_min");
  }
}

/** @param {Partial<Record<Mode, string>>} names */
export function chooseHospitals(names) {
  const modes = MODES.filter((mode) => names[mode]);
  for (const mode of modes) {
    // A time typed for one hospital says nothing about another.
    if (names[mode] !== get(DESTINATION[mode])) settled.delete(`${mode}_transport_min`);
  }
  answer(Object.fromEntries(modes.map((mode) => [DESTINATION[mode], names[mode]])));
}

export const estimatedTimes = () => [...estimated].filter((name) => name.endsWith("_min"));

export function confirmEstimates() {
  for (const name of estimated) if (!name.includes(".") && name !== "county") confirmed.add(name);
  answer({});
}
