// The hospital that a verdict assumes, why, and the other choices. The twin of ems_field/travel/plan.py.

import { assess, hospitalNeeds } from "../policy/assess.js";
import { meets, minutesOf, soonest } from "./hospitals.js";
import { MODES } from "./times.js";

/** @import {BrowserPolicy, Facts, Need} from "../policy/types.js" */
/** @import {Trip} from "./hospitals.js" */
/** @import {Mode} from "./times.js" */
/**
 * @typedef {{hospital: string, minutes: number | null}} Leg
 * @typedef {Need & {ground: Leg | null, air: Leg | null}} Choice Where each vehicle would go for one need, and why.
 * @typedef {Choice & {is_provisional: boolean, cautions: string[], others: Choice[]}} Plan It is provisional
 *   while the patient is not yet described, and a trauma patient would pass its hospital by.
 * @typedef {Choice & {verdict: string, saved_min: number | null, turns_verdict: boolean}} Alternative
 * @typedef {{need?: string, ground?: string, air?: string}} Chosen What a person picked, which nothing overrules.
 */

// A second center for the same need is a real choice only while it is about as near as the first.
const ABOUT_AS_NEAR_MIN = 10;

/** @type {(one: Choice, other: Choice) => boolean} */
const goTogether = (one, other) => MODES.every((mode) => one[mode]?.hospital === other[mode]?.hospital);

/** @param {BrowserPolicy} policy @param {Trip[]} trips @param {Facts} facts @param {Chosen} chosen @returns {Plan} */
export function planTransport(policy, trips, facts, chosen = {}) {
  const { notices } = policy;
  let needs = hospitalNeeds(policy, facts);
  const isDescribed = Boolean(needs.length || chosen.need || facts.category);
  if (chosen.need) {
    needs = [
      needs.find(({ need }) => need === chosen.need) ?? { need: chosen.need, ...notices.chosen },
      ...needs,
    ];
  }
  const nearest = { need: "any", ...(isDescribed ? notices.nearest : notices.undescribed) };
  if (!needs.length) needs = [nearest];
  const choices = [...needs, nearest].flatMap((need) => choicesFor(trips, need));
  const first = choices[0] ?? { ...needs[0], ground: null, air: null };
  const [ground, air] = MODES.map((mode) => named(trips, mode, chosen[mode]) ?? first[mode]);
  const own = { need: first.need, ...notices.chosen, ground, air };
  const assumed = [first, ...choices].find((choice) => goTogether(choice, own)) ?? own;
  const [forTrauma] =
    isDescribed || (chosen.ground && chosen.air) ? [] : choicesFor(trips, { ...nearest, need: "trauma" });
  const wanted = needs.map(({ need }) => need);
  return {
    ...own,
    need: wanted[0],
    clause: assumed.clause,
    text: assumed.text,
    is_provisional: Boolean(forTrauma) && !goTogether(forTrauma, first),
    cautions: [...hospitalCautions(policy, trips, wanted, chosen, air), ...uncounted(policy, facts)],
    others: choices.filter((choice) => choice === [own, ...choices].find((each) => goTogether(each, choice))),
  };
}

/**
 * The verdict for each other choice. `facts` hold the times that the plan's own verdict used.
 * @param {BrowserPolicy} policy @param {Plan} plan @param {Facts} facts @returns {Alternative[]}
 */
export function alternatives(policy, plan, facts, verdict = assess(policy, facts).verdict) {
  return plan.others.map((other) => {
    const moved = MODES.filter((mode) => other[mode]?.hospital !== plan[mode]?.hospital);
    const times = Object.fromEntries(moved.map((mode) => [`${mode}_transport_min`, other[mode]?.minutes]));
    const answer = assess(policy, { ...facts, ...times });
    // The nearest hospital is always offered, but is no answer to a need that it cannot meet.
    const isSuitable = other.need !== "any" || plan.need === "any";
    const differs = answer.verdict !== verdict && ![answer.verdict, verdict].includes("incomplete");
    return {
      ...other,
      verdict: answer.verdict,
      saved_min: answer.times.saved_min,
      turns_verdict: isSuitable && differs,
    };
  });
}

/** @type {(policy: BrowserPolicy, trips: Trip[], needs: string[], chosen: Chosen, air: Leg | null) => string[]} */
function hospitalCautions({ hospital_kinds: kinds }, trips, needs, chosen, air) {
  const hospitals = trips.map(({ hospital }) => hospital);
  const unlisted = [...new Set(needs)].filter(
    (need) => trips.length && !hospitals.some((each) => meets(each, need)),
  );
  const unsuitable = hospitals.filter(
    (each) => [chosen.ground, chosen.air].includes(each.name) && !needs.some((need) => meets(each, need)),
  );
  const padless = hospitals.filter(({ name, helipad }) => name === air?.hospital && helipad === false);
  return [
    ...unlisted.map((need) => `No listed hospital is known to be a ${kinds[need]}.`),
    ...unsuitable.map(({ name }) => `${name} is not listed as a ${kinds[needs[0]]}.`),
    ...padless.map(({ name }) => `${name} has no helipad.`),
  ];
}

/** @type {(policy: BrowserPolicy, facts: Facts) => string[]} */
const uncounted = (policy, { findings }) =>
  Object.entries(policy.uncounted_findings).flatMap(([name, caution]) =>
    findings?.includes(name) ? caution : [],
  );

/**
 * The soonest by each mode, then the next by road if it is about as near.
 * @param {Trip[]} trips @param {Need} why @returns {Choice[]}
 */
function choicesFor(trips, why) {
  const [[best, second], byAir] = MODES.map((mode) => soonest(trips, why.need, mode));
  if (!byAir.length) return [];
  const pairs = [[best, byAir[0]]];
  const isAboutAsNear = second && Number(second.drive_min) - Number(best.drive_min) <= ABOUT_AS_NEAR_MIN;
  if (why.need !== "any" && isAboutAsNear && byAir.includes(second)) pairs.push([second, second]);
  return pairs.map(([road, air]) => ({
    ...why,
    ground: road ? legOf(road, "ground") : null,
    air: legOf(air, "air"),
  }));
}

/** @type {(trip: Trip, mode: Mode) => Leg} */
const legOf = (trip, mode) => ({ hospital: trip.hospital.name, minutes: minutesOf(trip, mode) });

/** @type {(trips: Trip[], mode: Mode, name?: string) => Leg | null} */
function named(trips, mode, name) {
  if (!name) return null;
  const trip = trips.find(({ hospital }) => hospital.name === name);
  return trip ? legOf(trip, mode) : { hospital: name, minutes: null };
}
