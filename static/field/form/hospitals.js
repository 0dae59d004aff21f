// Draws the hospital that the verdict assumed, and the others that a medic may choose.
import { soonest } from "../../travel/hospitals.js";
import { MODES } from "../../travel/times.js";
import { policy } from "../boot.js";
import { button, byId, cited, fillFrom, make } from "../dom.js";
import { get, pointOf, valueFor } from "./answers.js";
import { savingInWords } from "./chart.js";
import { chooseHospitals, currentTrips, DESTINATION, estimatedTimes } from "./estimates.js";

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

/** @param {Plan} plan @param {Alternative[]} others */
export function drawHospital(plan, others) {
  const names = assumedHospitals();
  const isPlaced = Boolean(pointOf("location") ?? pointOf("landing_zone"));
  const { clause, text, cautions } = plan;
  fillFrom("hospital", [names, isPlaced, clause, text, cautions, others], () => {
    if (!names && !isPlaced && !get("need")) return [];
    const unplaced = isPlaced ? "" : ": give coordinates";
    return [
      make("p", make("strong", names ? `To ${names}. ` : `No hospital assumed${unplaced}. `), cited(plan)),
      ...cautions.map((caution) => make("p.banner.warn", caution)),
      ...(names ? others.map(offer) : []),
    ];
  });
}

/** @param {Trip} trip */
function described({ hospital, miles }) {
  const { helipad } = hospital;
  const traits = [
    `${Math.round(miles)} mi`,
    hospital.trauma_level && `trauma ${LEVELS[hospital.trauma_level]}`,
    hospital.pediatric_level && `pediatric ${LEVELS[hospital.pediatric_level]}`,
    hospital.burn && "burn",
    hospital.stroke && "stroke",
    hospital.stemi && "STEMI",
    helipad === undefined ? "helipad unknown" : helipad ? "helipad" : "no helipad",
  ];
  return make("span", hospital.name, make("small", traits.filter(Boolean).join(" · ")));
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
    return button(described(trip), () => chooseHospitals({ [mode]: name }), name === get(DESTINATION[mode]));
  });
}

/** @param {Plan} plan */
export function drawTimeStep(plan) {
  byId("estimates").hidden = !estimatedTimes().length;
  for (const mode of MODES) {
    const about = [pointOf("location"), pointOf("landing_zone"), plan, get(DESTINATION[mode])];
    fillFrom(`${mode}-hospitals`, about, () => hospitalChoices(plan, mode));
  }
}
