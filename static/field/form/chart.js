// The two journeys on one time axis. It changes with every keystroke, so its elements are made only once.
import { exact, spoken } from "../../policy/chart.js";
import { clockTime, policy } from "../boot.js";
import { byId, fill } from "../dom.js";

/** @typedef {import("./body.js").Body} Body */

const MINUTE_MS = 60_000;
// Joined so that a leg never breaks across lines.
const LEGS = ["wait", "scene", "travel", "off\u2060-\u2060load"].map((leg) => `${leg}\u00a0`);

/** @param {number} minutes */
export const say = (minutes) => (Number.isInteger(minutes) ? String(minutes) : spoken(exact(minutes)));

/** @param {number} saved */
export const savingInWords = (saved) =>
  saved < 0 ? `Ground is ${say(-saved)} min faster` : `Air saves ${say(saved)} min`;

/** @param {"ground" | "air"} mode @param {string} title */
function journey(mode, title) {
  const [heading, bar, sum] = /** @type {any} */ (byId(`${mode}-journey`).children);
  /** @type {HTMLElement[]} */
  const segments = [...bar.children];
  /** @type {{legs: number[], share?: number}} */
  let drawn = { legs: [] };
  /** @param {Body} facts @param {number | null} total @param {number} longest */
  return (facts, total, longest) => {
    const wait = Math.max(facts[`${mode}_eta_min`], facts.ready_min ?? 0);
    const offLoad = policy.times[`${mode}_offload_min`];
    const legs =
      total === null ? [] : [wait, facts[`${mode}_scene_min`], facts[`${mode}_transport_min`], offLoad];
    const [before, share] = [drawn, (total ?? 0) / longest];
    drawn = { legs, share };
    if (share !== before.share) bar.style.width = `${100 * share}%`;
    if (before.share !== undefined && `${legs}` === `${before.legs}`) return;
    fill(heading, total === null ? `${title}: times missing` : `${title} ${say(total)} min`);
    fill(sum, legs.map((minutes, leg) => LEGS[leg] + say(minutes)).join(" + "));
    bar.hidden = total === null;
    legs.forEach((minutes, leg) => {
      if (minutes !== before.legs[leg]) segments[leg].style.flexGrow = String(minutes);
    });
  };
}

const [drawGround, drawAir] = [journey("ground", "Ground"), journey("air", "Air")];

/**
 * @param {Body} facts @param {import("../../policy/types.js").Assessment["times"]} times
 * @param {number} [timesAt] When the ETAs were given, if not now.
 */
export function drawChart(facts, times, timesAt) {
  const { ground_total_min: ground, air_total_min: air, latest_air_eta_min: latest } = times;
  const longest = Math.max(ground ?? 0, air ?? 0, 1);
  drawGround(facts, ground, longest);
  drawAir(facts, air, longest);
  fill(
    byId("latest-landing"),
    latest !== null &&
      `Worth flying if it lands by ${clockTime((timesAt ?? Date.now()) + latest * MINUTE_MS)}`,
    timesAt !== undefined && `${latest === null ? "" : ". "}Minutes count from ${clockTime(timesAt)}`,
  );
}
