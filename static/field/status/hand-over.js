// The call on one page, to show to the flight crew or copy into the patient care report.
import copy from "@tabler/icons/outline/copy.svg";
import { boot, policy, wording } from "../boot.js";
import { linesOf } from "../briefing.js";
import { fetchClosed } from "../closed.js";
import { ask, fill, make } from "../dom.js";
import { stages } from "./flight.js";
import { action, factRows, joined, refusalWords, sheet, timeOf } from "./parts.js";
import { firstAdvice, headline } from "./view.js";

/** @import {View} from "./view.js" */

const OF_THE_PATIENT = ["flight_dangers", "patient", "unread", "nature", "load", "needs"];
const OF_THE_CALL = ["scene", "scene_hazards", "mci", "destination", "caller", "callback"];

/** Earlier vital signs, which a flight crew asks for and the latest have replaced. @param {View["status"]} status */
const trend = (status) =>
  (status?.events ?? []).map((/** @type {any} */ { at, edits = [] }) => {
    const changes = edits.map((/** @type {any} */ { field, old, new: now }) => {
      const fact = policy.facts[field.replace("facts.", "")];
      return fact?.group === "vitals" && old != null && `${fact.label} ${old} to ${now ?? "unknown"}`;
    });
    return changes.some(Boolean) && `${timeOf(at)} ${joined(changes, ", ")}`;
  });

/** @param {View} view @returns {Record<string, string>[]} The patient's rows, then the call's. */
function summary(view) {
  const { status, request, unsent, refusal } = view;
  // The destination is the aircraft's, and must not pass into the report of a patient who did not fly.
  const isFlown = view.live ? !view.cancellation : status?.state === "completed";
  const lines = linesOf(request).filter(({ code }) => isFlown || code !== "destination");
  /** @param {string[]} codes */
  const told = (codes) =>
    Object.fromEntries(
      codes
        .flatMap((code) => lines.filter((line) => line.code === code))
        .map(({ label, words }) => [label, words]),
    );
  const day = new Intl.DateTimeFormat("en-US", { dateStyle: "medium", timeZone: boot.timeZone });
  const consults = (request.consults ?? []).map((/** @type {any} */ { physician, advice }) =>
    joined([physician, advice], ": "),
  );
  const advice = firstAdvice(view);
  const times = stages(view).map(({ name, at }) => at && `${name} ${timeOf(at)}`);
  return [
    {
      ...told(OF_THE_PATIENT),
      Changes: joined(trend(status), "; "),
      Physician: joined(consults, "; "),
      Refusal: refusal ? refusalWords(refusal) : "",
      "Advice at request": advice === "incomplete" ? wording.not_judged : policy.verdicts[advice],
      "Reason to go ahead": request.override_reason,
    },
    {
      Status: joined([
        request.drill && "DRILL",
        headline(view).text,
        unsent.length > 0 && "with entries that dispatch does not have",
      ]),
      Cancellation: status?.cancellation?.reason_label,
      Aircraft: status?.aircraft,
      Date: day.format(Date.parse(request.created_at ?? request.times_at)),
      Times: joined(times, ", "),
      "Ground plan": !isFlown && request.ground_destination,
      ...told(OF_THE_CALL),
      Request: view.id.slice(0, 8),
    },
  ];
}

/** Over plain HTTP a browser has no clipboard to write to, but still copies a selection. @param {string} text @param {HTMLElement} shown */
async function toClipboard(text, shown) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    getSelection()?.selectAllChildren(shown);
    return document.execCommand("copy");
  }
}

/** @param {View} view */
async function withPatient(view) {
  if (view.live) return view;
  const request = await fetchClosed(view.id);
  return request && { ...view, status: request, request };
}

/** @param {View} given */
export async function openHandOver(given) {
  const view = await withPatient(given);
  if (!view) {
    const why = "This request is closed, and its patient is no longer on this device. Try again with signal.";
    return ask("The summary needs a connection", [make("p", why)], {});
  }
  const parts = summary(view);
  const text = parts.flatMap(Object.entries).map(([label, words]) => words && `${label}: ${words}`);
  const shown = make(
    "div.columns.hand-over",
    ...parts.map((rows) => make("dl.card.facts", ...factRows(rows))),
  );
  const result = make("p.muted");
  result.setAttribute("role", "status");
  const onCopy = async () =>
    fill(
      result,
      (await toClipboard(joined(text, "\n"), shown))
        ? "Copied."
        : "Not copied. The text is selected: copy it by hand.",
    );
  return sheet("Hand-over", () => [
    shown,
    make("div.cluster", action(copy, "Copy for the report", onCopy, "btn-primary"), result),
  ]);
}
