// The one question that matters next, and which steps have what they need.
import { lzStatus, placeIn } from "../../briefing/place.js";
import { boot, policy } from "../boot.js";
import { button, byId, fillFrom, make } from "../dom.js";
import { get, inputFor } from "./answers.js";
import { areFindingsAnswered, isAgainstAnswered } from "./findings.js";
import { currentStep, showInput, tickSteps } from "./steps.js";

/** @import {Assessment} from "../../policy/types.js" */
/** @import {Body} from "./body.js" */

/** By input. Any other is asked by its label. @type {Record<string, string>} */
const QUESTIONS = {
  "location.description": "Where is the patient?",
  "landing_zone.typed": "Where is the rendezvous?",
  scene: "Is there a safe landing?",
  county: "Which county?",
  ready_min: "Is the patient trapped?",
  category: "Trauma or medical?",
  "against.none": "Anything against flying?",
  no_findings: "What did you find?",
};

/** @param {Body} location */
export const isPlaced = (location) =>
  location.latitude !== undefined || Boolean(location.description || location.unread);

/** The input to answer next, if the request or its verdict waits for one. @param {Body} body @param {Assessment} assessment */
export function nextQuestion(body, { missing }) {
  if (!isPlaced(body.location)) return "location.description";
  if (missing.includes("scene")) return "scene";
  if (lzStatus(placeIn(body)) === "rendezvous_needed") return "landing_zone.typed";
  // It picks the center that dispatch calls. No verdict waits for it, so it is asked only beside its box.
  if (boot.counties[1] && !get("county") && currentStep() === "place") return "county";
  const name = missing.find(inputFor);
  if (name !== "findings") return name;
  if (!get("category")) return "category";
  return isAgainstAnswered() ? "no_findings" : "against.none";
}

/** @type {Element | null | undefined} */
let pointedAt;

/** @param {Body} body @param {Assessment} assessment @param {string | undefined} name @param {boolean} isPrimary */
export function drawGuide(body, { missing, verdict, times }, name, isPrimary) {
  fillFrom("missing", [name, isPrimary], () => {
    pointedAt?.classList.remove("asked");
    pointedAt = name ? inputFor(name)?.closest("fieldset, .mb-3") : undefined;
    pointedAt?.classList.add("asked");
    if (!name) return [];
    const words = make("span", make("small", "Next question"), QUESTIONS[name] ?? `${policy.labels[name]}?`);
    const question = button(words, () => showInput(name, name !== "landing_zone.typed"));
    question.classList.toggle("btn-primary", isPrimary);
    return [question];
  });
  byId("missing").hidden = !name;
  const waitsForPatient = missing.some((fact) => ["patient", "vitals"].includes(policy.facts[fact].group));
  tickSteps({
    place: isPlaced(body.location) && Boolean(get("scene")),
    patient: !waitsForPatient && (verdict !== "no_policy" || areFindingsAnswered()),
    times: times.saved_min !== null,
    zone: Boolean(body.landing_zone.ready),
  });
}
