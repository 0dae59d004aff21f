// Draws the hospital that the verdict assumed, and the others that a medic may choose.
import { minutesOf, soonest } from "../../travel/hospitals.js";
import { MODES } from "../../travel/times.js";
import { policy } from "../boot.js";
import { button, byId, cited, fillFrom, make } from "../dom.js";
import { get, pointOf, valueFor } from "./answers.js";
import { savingInWords } from "./chart.js";
import { chooseHospitals, currentTrips, DESTINATION } from "./estimates.js";
import { lookUps } from "./roads.js";
import { areSitesKnown } from "./sites.js";

/** @import {Trip} from "../../travel/hospitals.js" */
/** @import {Alternative, Plan} from "../../travel/plan.js" */
/** @import {Mode} from "../../travel/times.js" */

const OFFERED = 3;
const LEVELS = ["", "I", "II", "III", "IV", "V"];

/** @param {string} [ground] @param {string} [air] */
function bothWays(ground, air) {
  if (ground === air) return ground ?? "";
  return [air && `${air} by air`, ground && `${ground} by ground`].filter(Boolean).join(", ");
}

/** The hospitals that the form's times are to, or nothing. */
export const assumedHospitals = () => bothWays(valueFor(DESTINATION.ground), valueFor(DESTINATION.air));

/** @param {Alternative} other */
function offer({ need, ground, air, verdict, saved_min: saved, turns_verdict: turns }) {
  const outcome = turns && `Would change the verdict: ${policy.verdicts[verdict]}`;
  const kind = need === "any" ? "nearest hospital" : policy.hospital_kinds[need];
  const traits = [kind, saved !== null && savingInWords(saved)];
  const label = make(
    "span",
    bothWays(ground?.hospital, air?.hospital),
    make("small", traits.filter(Boolean).join(" · ")),
    outcome && make("small", make("strong", outcome)),
  );
  return button(label, () => chooseHospitals({ ground: ground?.hospital, air: air?.hospital }));
}

/** A patient in arrest may not live to reach the hospital that their injury picked. */
function passedBy() {
  const [nearest] = soonest(currentTrips(), "any", "ground");
  const isPassed = nearest && nearest.hospital.name !== valueFor(DESTINATION.ground);
  return isPassed ? `The nearest hospital is ${nearest.hospital.name}: ${nearest.drive_min} min.` : [];
}

/**
 * What bears on the verdict: doubts about its hospital, and any other that would turn it.
 * @param {Plan} plan @param {Alternative[]} others @param {boolean} isToDrive
 */
export function drawHospitalCautions(plan, others, isToDrive) {
  const cautions = plan.cautions.concat(isToDrive ? passedBy() : []);
  const turning = assumedHospitals() ? others.filter((other) => other.turns_verdict) : [];
  fillFrom("hospital", [cautions, turning], () => [
    ...cautions.map((caution) => make("p.banner.warn", caution)),
    ...turning.map(offer),
  ]);
}

/** @param {Trip["hospital"]} hospital */
const abilities = (hospital) =>
  /** @type {string[]} */ (
    [
      hospital.trauma_level && `Trauma ${LEVELS[hospital.trauma_level]}`,
      hospital.pediatric_level && `Pediatric ${LEVELS[hospital.pediatric_level]}`,
      hospital.burn && "Burn",
      hospital.stroke && "Stroke",
      hospital.stemi && "STEMI",
    ].filter(Boolean)
  );

/** @param {Trip} trip @param {Mode} mode */
function described(trip, mode) {
  const { hospital, miles } = trip;
  const pad =
    hospital.helipad === undefined ? "helipad unknown" : hospital.helipad ? "helipad" : "no helipad";
  const minutes = minutesOf(trip, mode);
  const basis = mode === "ground" && trip.drive_source === "straight_line" ? " (straight line)" : "";
  const traits = [
    minutes === null ? "no road" : `${minutes} min${basis}`,
    `${Math.round(miles)} mi`,
    ...abilities(hospital),
  ];
  return make(
    "span",
    hospital.name,
    make("small", [...traits, mode === "air" && pad].filter(Boolean).join(" · ")),
  );
}

/** The soonest that meet the need, then one for each other need, and the nearest of all. @param {Plan} plan @param {Mode} mode */
function hospitalChoices(plan, mode) {
  const trips = currentTrips();
  if (!(pointOf("location") ?? pointOf("landing_zone"))) {
    return [make("p.muted", "Give coordinates under Place to see the nearest hospitals.")];
  }
  const planned = [plan, ...plan.others].map((choice) => choice[mode]?.hospital);
  const offered = new Set([
    ...soonest(trips, plan.need, mode).slice(0, OFFERED),
    ...planned.flatMap((name) => trips.find(({ hospital }) => hospital.name === name) ?? []),
  ]);
  return [...offered].map((trip) => {
    const { name } = trip.hospital;
    return button(
      described(trip, mode),
      () => chooseHospitals({ [mode]: name }),
      name === get(DESTINATION[mode]),
    );
  });
}

/** @param {Plan} plan */
function hospitalLine(plan) {
  const names = assumedHospitals();
  const isPlaced = Boolean(pointOf("location") ?? pointOf("landing_zone"));
  const only = currentTrips().find(({ hospital }) => hospital.name === names);
  const why = areSitesKnown ? cited(plan) : "The list of hospitals has not arrived yet";
  return [
    make(
      "p",
      make("strong", `${names || "No hospital assumed"} `),
      ...(only ? abilities(only.hospital).map((words) => make("span.badge.info", words)) : []),
    ),
    make("small.muted", names || isPlaced ? why : "Give coordinates under Place, or type the times"),
  ];
}

/** @param {Plan} plan @param {Alternative[]} others */
export function drawHospitals(plan, others) {
  const about = [
    pointOf("location"),
    pointOf("landing_zone"),
    plan,
    assumedHospitals(),
    areSitesKnown,
    lookUps.held?.url,
  ];
  fillFrom("hospital-line", about, () => hospitalLine(plan));
  if (byId("hospital-choice").hidden) return;
  fillFrom("other-hospitals", [about, others], () => (assumedHospitals() ? others.map(offer) : []));
  for (const mode of MODES) fillFrom(`${mode}-hospitals`, about, () => hospitalChoices(plan, mode));
}
