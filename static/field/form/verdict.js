// The verdict, its reasons, and the two journeys on one time axis.
import { launchAdvice } from "../../policy/assess.js";
import { exact, spoken } from "../../policy/chart.js";
import { clockTime, policy } from "../boot.js";
import { zoneWarnings } from "../briefing.js";
import { button, byId, cited, fill, fillFrom, make } from "../dom.js";
import { answer, chosenLabel, get, inputFor } from "./answers.js";
import { estimatedTimes } from "./estimates.js";
import { showInput } from "./steps.js";

/** @typedef {import("../../policy/types.js").Assessment} Assessment */
/** @typedef {import("./body.js").Body} Body */

/** @type {Record<string, string>} */
const TONES = { indicated: "go", consider: "warn", not_indicated: "danger", excluded: "danger" };
/** @type {Record<string, string>} */
export const SEND_WORDS = {
  launch: "Request launch",
  standby: "Request stand-by",
  status_check: "Ask who is available",
};
const MARKS = { true: "✓ Met", false: "✕ Not met", null: "? Unknown" };
const MINUTE_MS = 60_000;

/** @param {number} minutes */
const say = (minutes) => spoken(exact(minutes));

/** @param {Body} body */
export const adviceFor = (body) => launchAdvice(policy, body.facts, get("kind"), body.minutes_from_scene);

/** @param {Assessment["times"]} times */
function saving({ saved_min: saved }) {
  if (saved === null) return "";
  const words = saved < 0 ? `Ground is ${say(-saved)} min faster` : `Air saves ${say(saved)} min`;
  return estimatedTimes().length ? `${words} (estimate)` : words;
}

/** @param {"ground" | "air"} mode @param {Body} facts @param {number | null} total @param {number} longest */
function bar(mode, facts, total, longest) {
  const title = mode === "air" ? "Air" : "Ground";
  if (total === null) return make("div.muted", `${title}: times missing`);
  const legs = {
    wait: Math.max(facts[`${mode}_eta_min`], facts.ready_min ?? 0),
    scene: facts[`${mode}_scene_min`],
    travel: facts[`${mode}_transport_min`],
    "off-load": policy.times[`${mode}_offload_min`],
  };
  const segments = Object.entries(legs).map(([leg, minutes]) => {
    const segment = make(`span.${leg}`);
    segment.style.width = `${(100 * minutes) / longest}%`;
    return segment;
  });
  const sum = Object.entries(legs).map(([leg, minutes]) => `${leg} ${say(minutes)}`);
  return make(
    "div",
    make("strong", `${title} ${say(total)} min`),
    make(`div.bar.${mode}`, ...segments),
    make("small.muted", ...sum.flatMap((words, index) => [index > 0 && " + ", make("span.nowrap", words)])),
  );
}

/** @param {ReturnType<typeof adviceFor>[number]} advice */
function adviceBanner(advice) {
  const kind = advice.suggest;
  const change = kind && button(`Change to: ${chosenLabel("kind", kind)}`, () => answer({ kind }));
  return make("div.banner.warn.stack", cited(advice), change);
}

/** @param {string} name */
const shortcut = (name) => button(policy.labels[name], () => showInput(name));

/** @param {Body} body @param {Assessment} assessment @param {number} [timesAt] When the ETAs were given, if not now. */
export function drawVerdict(body, { verdict, times, reasons, missing, warnings }, timesAt) {
  const headline = byId("verdict");
  if (headline.dataset.verdict !== verdict) {
    headline.className = `verdict ${TONES[verdict] ?? "info"}`;
    headline.dataset.verdict = verdict;
  }
  fill(headline, make("strong", policy.verdicts[verdict]), saving(times));

  const advice = timesAt ? [] : adviceFor(body);
  fillFrom("warnings", [warnings, advice], () => [
    ...warnings.map((warning) => make("p.banner.danger", cited(warning))),
    ...advice.map(adviceBanner),
  ]);
  const latest = times.latest_air_eta_min;
  const longest = Math.max(times.ground_total_min ?? 0, times.air_total_min ?? 0, 1);
  fill(
    byId("chart"),
    bar("ground", body.facts, times.ground_total_min, longest),
    bar("air", body.facts, times.air_total_min, longest),
    latest !== null &&
      make(
        "strong",
        `Worth flying if it lands by ${clockTime((timesAt ?? Date.now()) + latest * MINUTE_MS)}`,
      ),
  );
  const unanswered = missing.filter(inputFor);
  fillFrom("reasons", [reasons, unanswered], () => [
    ...reasons.map((reason) =>
      make("p", make(`span.badge.met-${reason.met}`, MARKS[`${reason.met}`]), " ", cited(reason)),
    ),
    unanswered.length > 0 && make("div.chips", make("h3", "Would settle it"), ...unanswered.map(shortcut)),
  ]);
  const cautions = zoneWarnings(body.landing_zone);
  fillFrom("zone-warnings", cautions, () => cautions.map((words) => make("p.banner.warn", `LZ. ${words}`)));
}
