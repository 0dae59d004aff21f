// The two journeys on one time axis. It changes with every keystroke, so its elements are made only once.
import { exact, spoken } from "../../policy/chart.js";
import { clockTime, policy } from "../boot.js";
import { all, fill, make } from "../dom.js";

/** @typedef {import("./body.js").Body} Body */
/** @typedef {import("../../policy/types.js").Assessment["times"]} Times */

const MINUTE_MS = 60_000;
const LEGS = ["wait", "scene", "travel", "off-load", "saved"];
// Generous, so that a leg too narrow for its words shows none instead of half of them.
const [DIGIT_PX, LETTER_PX] = [13, 7];

/** @param {number} minutes */
export const say = (minutes) => (Number.isInteger(minutes) ? String(minutes) : spoken(exact(minutes)));

/** @param {number} saved */
export const savingInWords = (saved) =>
  saved < 0 ? `Ground is ${say(-saved)} min faster` : `Air saves ${say(saved)} min`;

/** The time of day so many minutes on. @param {number} minutes @param {number} [timesAt] When the ETAs were given, if not now. */
export const clockAfter = (minutes, timesAt) => clockTime((timesAt ?? Date.now()) + minutes * MINUTE_MS);

/** @param {Element} root @param {"ground" | "air"} mode @param {boolean} isLabelled */
function journey(root, mode, isLabelled) {
  const [heading, arrival, bar] = all(`.${mode} :is(strong span, p > small, .bar)`, root);
  const segments = LEGS.map((leg) => make(`span.${leg}`, make("b"), make("small")));
  bar.append(...segments);
  const title = mode === "air" ? "Air" : "Ground";
  /** @type {string[]} */
  const widths = [];
  /** @param {Body} facts @param {number | null} total @param {number} longest @param {number} pixels @param {number} [timesAt] */
  return (facts, total, longest, pixels, timesAt) => {
    const [eta, ready, offLoad] = [
      facts[`${mode}_eta_min`],
      facts.ready_min ?? 0,
      policy.times[`${mode}_offload_min`],
    ];
    const legs = [Math.max(eta, ready), facts[`${mode}_scene_min`], facts[`${mode}_transport_min`], offLoad];
    const words = [
      ready > eta ? "trapped" : "ETA",
      "scene",
      mode === "air" ? "flight" : "drive",
      "off-load",
      "saved",
    ];
    fill(heading, total === null ? `${title}: times missing` : `${title}, ${say(total)} min`);
    if (isLabelled) {
      fill(arrival, total !== null && `in at ${clockAfter(total, timesAt)}, with a ${offLoad} min off-load`);
    }
    segments.forEach((segment, leg) => {
      const minutes = total === null ? 0 : (legs[leg] ?? Number((longest - total).toFixed(2)));
      const width = `${(100 * minutes) / longest}%`;
      if (width !== widths[leg]) segment.style.width = width;
      widths[leg] = width;
      if (!isLabelled) return;
      const [room, figure] = [(pixels * minutes) / longest, say(minutes)];
      const fits = room >= figure.length * DIGIT_PX;
      fill(segment.firstElementChild, fits && figure);
      fill(segment.lastElementChild, fits && room >= words[leg].length * LETTER_PX + 2 && words[leg]);
    });
  };
}

/** @param {HTMLElement} root @param {() => void} [onResize] Given for the chart whose legs are labelled. */
export function mountChart(root, onResize) {
  const [drawAir, drawGround] = [
    journey(root, "air", Boolean(onResize)),
    journey(root, "ground", Boolean(onResize)),
  ];
  let pixels = 0;
  if (onResize) {
    new ResizeObserver(([{ contentRect }]) => {
      if (!contentRect.width || contentRect.width === pixels) return;
      pixels = contentRect.width;
      setTimeout(onResize);
    }).observe(root);
  }
  /** @param {Body} facts @param {Times} times @param {number} [timesAt] */
  return (facts, { ground_total_min: ground, air_total_min: air }, timesAt) => {
    root.classList.toggle("blank", ground === null && air === null);
    const longest = Math.max(ground ?? 0, air ?? 0, 1);
    drawAir(facts, air, longest, pixels, timesAt);
    drawGround(facts, ground, longest, pixels, timesAt);
  };
}
