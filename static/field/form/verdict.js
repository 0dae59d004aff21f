// The verdict, its reasons and its warnings.
import { launchAdvice } from "../../policy/assess.js";
import { policy } from "../boot.js";
import { zoneWarnings } from "../briefing.js";
import { button, byId, cited, fill, fillFrom, make } from "../dom.js";
import { answer, chosenLabel, get, inputFor } from "./answers.js";
import { drawChart, say } from "./chart.js";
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

/** @param {Body} body */
export const adviceFor = (body) => launchAdvice(policy, body.facts, get("kind"), body.minutes_from_scene);

/** @param {Assessment["times"]} times */
function saving({ saved_min: saved }) {
  if (saved === null) return "";
  const words = saved < 0 ? `Ground is ${say(-saved)} min faster` : `Air saves ${say(saved)} min`;
  return estimatedTimes().length ? `${words} (estimate)` : words;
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
  drawChart(body.facts, times, timesAt);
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
