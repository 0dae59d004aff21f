// The verdict, its reasons and its warnings.
import met from "@tabler/icons/outline/circle-check.svg";
import notMet from "@tabler/icons/outline/circle-x.svg";
import unknown from "@tabler/icons/outline/help-circle.svg";
import { distanceMi } from "../../geo/point.js";
import { launchAdvice, lzWarnings } from "../../policy/assess.js";
import { hasPoorAccess } from "../../travel/times.js";
import { icon } from "../../ui/icon.js";
import { policy } from "../boot.js";
import { button, byId, cited, fill, fillFrom, make } from "../dom.js";
import { answer, chosenLabel, get, pointOf, valueFor } from "./answers.js";
import { clockAfter, savingInWords, say } from "./chart.js";
import { consultBoxes, recordedConsults } from "./consults.js";
import { currentTrips, DESTINATION, estimatedTimes } from "./estimates.js";
import { ticked } from "./findings.js";
import { assumedHospitals } from "./hospitals.js";
import { showInput } from "./steps.js";

/** @typedef {import("../../policy/types.js").Assessment} Assessment */
/** @typedef {import("./body.js").Body} Body */

/** @type {Record<string, string>} */
const TONES = { indicated: "go", consider: "warn", not_indicated: "drive", excluded: "danger" };
const MARKS = {
  excludes: [notMet, "danger", "Applies"],
  true: [met, "go", "Met"],
  false: [notMet, "danger", "Not met"],
  null: [unknown, "muted", "Unknown"],
  stated: ["", "muted"],
};
// A rendezvous only this much farther from the hospital than the scene is beside the scene.
const NOTICEABLY_FARTHER_MI = 0.5;
const [card, headline, action, why] = [byId("verdict"), make("strong"), make("b"), make("span")];

/** @param {string} verdict */
export const advisesGround = (verdict) => verdict === "not_indicated" || verdict === "excluded";

/** @param {Body} body @param {string} kind */
export const adviceFor = (body, kind) => launchAdvice(policy, body.facts, kind, body.minutes_from_scene);

/** @param {unknown[]} parts */
const sentences = (...parts) => parts.filter(Boolean).join(". ");

/** What to do, and why. @param {Assessment} assessment @param {string} shown @param {number} [timesAt] @param {string} [proviso] @returns {[string, string | false]} */
function instruction({ verdict, reasons, times }, shown, timesAt, proviso = "") {
  const { saved_min: saved, latest_air_eta_min: latest } = times;
  const saving = saved !== null && savingInWords(saved) + (estimatedTimes().length ? " (estimate)" : "");
  const [hospital, minutes] = [valueFor(DESTINATION.ground), valueFor("ground_transport_min")];
  const drive =
    (ticked().includes("ground_inaccessible") ? "Out of reach by ground. From the road, drive" : "Drive") +
    (hospital ? ` to ${hospital}` : "") +
    (minutes === undefined ? "" : `: ${say(minutes)} min`);
  if (shown === "rescue") return ["", `With no rescue: ${drive}`];
  if (shown !== verdict)
    return [`If not trapped: ${advisesGround(verdict) ? drive : policy.verdicts[verdict]}`, saving];
  if (advisesGround(verdict)) {
    if (verdict === "excluded") return [drive, reasons[0].text];
    const unmet = reasons.filter((reason) => reason.met === false).map(({ text }) => text);
    const isAllUnmet = unmet.length > 2 && unmet.length === reasons.length;
    const named = isAllUnmet ? "None of the reasons to fly is met" : `Not met: ${unmet.join("; ")}`;
    return [
      drive,
      sentences(Number(saved) < (policy.times.threshold_min ?? 0) && saving, unmet.length > 0 && named),
    ];
  }
  const lacksAmbulance = hasPoorAccess(ticked()) && valueFor("ground_eta_min") === undefined;
  const inTime = lacksAmbulance
    ? "To compare times, give the ambulance's ETA, with any carry to it"
    : saving &&
      sentences(
        saving,
        latest !== null && `Worth flying if it lands by ${clockAfter(latest, timesAt)}${proviso}`,
      );
  const [hospitals, byAir] = [assumedHospitals(), valueFor(DESTINATION.air)];
  if (!(verdict in TONES)) return ["", sentences(hospitals && `To ${hospitals}`, saving)];
  // The policy leaves this one to the crew, so it must not read as an order to take the slower way.
  if (verdict === "consider" && saving && saved < 0)
    return [saving, sentences(drive, byAir && `Or fly to ${byAir}`)];
  const compared = byAir && hospitals !== byAir && hospital;
  return [byAir ? `Fly to ${byAir}` : "", sentences(inTime, compared && `The drive is to ${compared}`)];
}

/**
 * @param {Assessment} assessment @param {string} verdict Its own, or what caveats.js puts in its place.
 * @param {import("../../travel/plan.js").Alternative[]} others
 * @param {number} [timesAt] When the ETAs were given, if not now.
 * @param {string} [proviso] Follows the latest useful ETA.
 */
export function drawVerdict(assessment, verdict, others, timesAt, proviso) {
  if (card.dataset.verdict !== verdict) {
    card.className = `verdict ${TONES[verdict] ?? "info"}`;
    card.dataset.verdict = verdict;
    fill(headline, policy.verdicts[verdict]);
    card.replaceChildren(headline, " ", action, " ", why);
  }
  const [what, because] = instruction(assessment, verdict, timesAt, proviso);
  const mayTurn = assumedHospitals() && others.some((other) => other.turns_verdict);
  fill(action, what);
  fill(why, sentences(because, mayTurn && "Another hospital would change this"));
}

/** @type {{met: string, clause: string, words: HTMLElement, row: HTMLElement}[]} */
let reasonRows = [];

/** A keystroke mostly changes only a figure in one reason, which needs no new element. @param {Assessment} assessment */
export function drawReasons({ reasons, verdict, warnings }) {
  const before = reasonRows;
  reasonRows = reasons.map(({ clause, text, ...reason }, index) => {
    // An exclusion or a caution that is met is no good news, so it gets no green tick.
    const isAgainst = reason.met && (verdict === "excluded" || warnings.some((note) => note.text === text));
    const met =
      verdict === "no_policy" ? "stated" : isAgainst ? "excludes" : /** @type {const} */ (`${reason.met}`);
    const shown = before[index];
    if (shown?.met === met && shown.clause === clause) {
      fill(shown.words, text);
      return shown;
    }
    const [[drawing, tone, mark], words] = [MARKS[met], make("span", text)];
    const said = make(
      "span",
      mark && make("span.visually-hidden", `${mark}: `),
      words,
      " ",
      make("span.clause", clause),
    );
    return { met, clause, words, row: make(`p.reason.${tone}`, drawing && icon(drawing), said) };
  });
  if (reasonRows.length !== before.length || reasonRows.some((row, index) => row !== before[index])) {
    byId("reasons").replaceChildren(...reasonRows.map(({ row }) => row));
  }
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
  return make("div.banner.warn.stack", cited(consult), record);
}

/** How much nearer a point is to the patient's hospital than the scene is. @param {import("../../geo/point.js").Point} [point] */
export function milesGained(point) {
  const [scene, name] = [pointOf("location"), valueFor(DESTINATION.ground) ?? valueFor(DESTINATION.air)];
  const hospital = point && currentTrips().find((trip) => trip.hospital.name === name)?.hospital;
  if (!point || !scene || !hospital) return undefined;
  const miles = distanceMi(scene, hospital) - distanceMi(point, hospital);
  return { name, miles, leadsAway: miles < -NOTICEABLY_FARTHER_MI };
}

function wrongWay() {
  const gain = get("scene") === "rendezvous" ? milesGained(pointOf("landing_zone")) : undefined;
  return (
    gain?.leadsAway &&
    `The rendezvous leads away from ${gain.name}: ${(-gain.miles).toFixed(1)} mi farther than the scene.`
  );
}

/** @param {Body} body @param {Assessment} assessment @param {boolean} isSent */
export function drawWarnings(body, { warnings, consults }, isSent) {
  const advice = isSent ? [] : adviceFor(body, get("kind"));
  const recorded = recordedConsults().map(({ clause }) => clause);
  const [owed, detour] = [consults.filter(({ clause }) => !recorded.includes(clause)), wrongWay()];
  fillFrom("warnings", [warnings, advice, owed, detour], () => [
    ...warnings.map((warning) => make("p.banner.danger", cited(warning))),
    ...advice.map(adviceBanner),
    ...owed.map(consultBanner),
    detour && make("p.banner.warn", detour),
  ]);
  const zone = body.landing_zone;
  fillFrom("zone-warnings", zone, () => {
    const failures = lzWarnings(policy, zone, zone.night);
    return [failures.length > 0 && make("p.banner.warn", `LZ. ${failures.join(". ")}`)];
  });
}
