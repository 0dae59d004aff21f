// Says, beside each time, where it came from.
import { distanceMi } from "../../geo/point.js";
import { flightMin, startOf } from "../../travel/times.js";
import { clockTime, policy } from "../boot.js";
import { all, byId, fill, make } from "../dom.js";
import { confirmed, estimated, get, problemWith, valueFor } from "./answers.js";
import { currentScene, currentTrips, DESTINATION, estimatedTimes } from "./estimates.js";
import { knownAircraft } from "./fleet.js";
import { lookUps } from "./roads.js";

/** @import {Mode} from "../../travel/times.js" */

const rows = all(".leg").map((row) => ({
  name: all("input", row)[0].name,
  source: row.appendChild(make("small.source")),
}));

/** @param {Mode} mode */
const tripBy = (mode) => currentTrips().find(({ hospital }) => hospital.name === get(DESTINATION[mode]));

function soonestAircraft() {
  const zone = startOf(currentScene(), "air");
  const flights = zone
    ? knownAircraft().map((each) => ({
        name: each.name,
        minutes: flightMin(policy.estimates, each, zone, each.speed_kt),
      }))
    : [];
  return flights.sort((one, other) => one.minutes - other.minutes)[0];
}

function etaParts() {
  const isOurs = (estimated.has("air_eta_min") || confirmed.has("air_eta_min")) && !get("response_area");
  const aircraft = isOurs && soonestAircraft();
  if (!aircraft) return "";
  const { find_aircraft_min: find, startup_min: start, landing_min: land } = policy.estimates;
  return `Aircraft ETA: ${find} min to find one, ${start} to start, ${aircraft.minutes} for ${aircraft.name} to fly here, and ${land} to land.`;
}

/** What each estimate rests on. @type {Record<string, () => string | undefined>} */
const BASES = {
  air_eta_min: () => get("response_area") ?? soonestAircraft()?.name,
  air_scene_min: () =>
    valueFor("air_scene_min") > policy.estimates.air_scene_min ? "usual + rendezvous" : "usual here",
  air_transport_min() {
    const [trip, zone] = [tripBy("air"), startOf(currentScene(), "air")];
    return trip && zone && `${Math.round(distanceMi(zone, trip.hospital))} mi direct`;
  },
  ground_eta_min: () => (valueFor("minutes_from_scene") ? "your arrival" : "you are here"),
  ground_scene_min: () => "usual here",
  ground_transport_min() {
    const trip = tripBy("ground");
    if (trip?.drive_source !== "road") return "straight line";
    return trip.off_road_min ? `by road, ${trip.off_road_min} min off-road` : "by road";
  },
};

/** @param {string} name @param {import("./session.js").Subject} subject */
function sourceOf(name, { opened, hasDispatchsEta }) {
  if (problemWith(name)) return "Not read";
  if (!get(name)) return name === "ready_min" ? "Counts as 0" : "Not known";
  if (estimated.has(name) || confirmed.has(name)) {
    return [estimated.has(name) ? "Estimate" : "Confirmed", BASES[name]?.()].filter(Boolean).join(": ");
  }
  if (opened?.[name] !== get(name)) return "Entered by you";
  return name === "air_eta_min" && hasDispatchsEta ? "From dispatch" : "From the request";
}

/** @param {import("./session.js").Subject} subject */
export function drawTimes(subject) {
  for (const { name, source } of rows) fill(source, sourceOf(name, subject));
  fill(byId("eta-parts"), etaParts());
  fill(
    byId("drive-note"),
    lookUps.driveNote?.(tripBy("ground") ?? (get(DESTINATION.ground) ? undefined : tripBy("air"))),
  );
  const [confirm, isSettled] = [byId("confirm-estimates"), !estimatedTimes().length];
  if (confirm.hidden !== isSettled) confirm.hidden = isSettled;
  fill(
    byId("times-from"),
    subject.timesAt !== undefined && `Minutes count from ${clockTime(subject.timesAt)}`,
  );
}
