// The verdict, its reasons and its warnings.
import { launchAdvice } from "../../policy/assess.js";
import { policy } from "../boot.js";
import { zoneWarnings } from "../briefing.js";
import { button, byId, cited, fill, fillFrom, make } from "../dom.js";
import { answer, chosenLabel, get, inputFor } from "./answers.js";
import { drawChart, savingInWords } from "./chart.js";
import { consultBoxes, recordedConsults } from "./consults.js";
import { estimatedTimes } from "./estimates.js";
import { assumedHospitals } from "./hospitals.js";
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
const [headline, savingWords, hospitalWords] = [byId("verdict"), new Text(), make("small")];

/** @param {Body} body */
export const adviceFor = (body) => launchAdvice(policy, body.facts, get("kind"), body.minutes_from_scene);

/** @param {Assessment["times"]} times */
function saving({ saved_min: saved }) {
  if (saved === null) return "";
  const words = savingInWords(saved);
  return estimatedTimes().length ? `${words} (estimate)` : words;
}

/** @param {ReturnType<typeof adviceFor>[number]} advice */
function adviceBanner(advice) {
  const kind = advice.suggest;
  const change = kind && button(`Change to: ${chosenLabel("kind", kind)}`, () => answer({ kind }));
  return make("div.banner.warn.stack", cited(advice), change);
}

/** @param {import("../../policy/types.js").Note} consult */
function consultBanner(consult) {
  const inputs = consultBoxes.find(({ clause }) => clause === consult.clause);
  const record = button("Record the call", () => showInput(`${inputs?.name}.physician`));
  return make("div.banner.warn.cluster.spread", cited(consult), record);
}

/** @param {string} name */
const shortcut = (name) => button(policy.labels[name], () => showInput(name));

/** @type {{met: boolean | null, clause: string, words: Text, row: HTMLElement}[]} */
let reasonRows = [];

/** A keystroke mostly changes only a figure in one reason, which needs no new element. @param {Assessment["reasons"]} reasons */
function drawReasons(reasons) {
  const before = reasonRows;
  reasonRows = reasons.map(({ met, clause, text }, index) => {
    const shown = before[index];
    if (shown?.met === met && shown.clause === clause) {
      if (shown.words.data !== ` ${text} `) shown.words.data = ` ${text} `;
      return shown;
    }
    const words = new Text(` ${text} `);
    const row = make("p", make(`span.badge.met-${met}`, MARKS[`${met}`]), words, make("span.clause", clause));
    return { met, clause, words, row };
  });
  if (reasonRows.length !== before.length || reasonRows.some((row, index) => row !== before[index])) {
    byId("reasons").replaceChildren(...reasonRows.map(({ row }) => row));
  }
}

/**
 * @param {Body} body @param {Assessment} assessment @param {import("../../travel/plan.js").Alternative[]} others
 * @param {number} [timesAt] When the ETAs were given, if not now.
 */
export function drawVerdict(body, { verdict, times, reasons, missing, warnings, consults }, others, timesAt) {
  if (headline.dataset.verdict !== verdict) {
    headline.className = `verdict ${TONES[verdict] ?? "info"}`;
    headline.dataset.verdict = verdict;
    headline.replaceChildren(make("strong", policy.verdicts[verdict]), savingWords, hospitalWords);
  }
  const words = saving(times);
  if (savingWords.data !== words) savingWords.data = words;
  const hospitals = assumedHospitals();
  const turn = others.some((other) => other.turns_verdict) ? ". Another hospital would change this" : "";
  fill(hospitalWords, hospitals && ` To ${hospitals}${turn}`);

  const advice = timesAt ? [] : adviceFor(body);
  const recorded = recordedConsults().map(({ clause }) => clause);
  const owed = consults.filter(({ clause }) => !recorded.includes(clause));
  fillFrom("warnings", [warnings, advice, owed], () => [
    ...warnings.map((warning) => make("p.banner.danger", cited(warning))),
    ...advice.map(adviceBanner),
    ...owed.map(consultBanner),
  ]);
  drawChart(body.facts, times, timesAt);
  drawReasons(reasons);
  const unanswered = missing.filter(inputFor);
  fillFrom("missing", unanswered, () =>
    unanswered.length ? [make("h3", "Would settle it"), ...unanswered.map(shortcut)] : [],
  );
  fillFrom("zone-warnings", body.landing_zone, () =>
    zoneWarnings(body.landing_zone).map((words) => make("p.banner.warn", `LZ. ${words}`)),
  );
}
