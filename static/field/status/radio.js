// The words to say when the app cannot get through.
import { spoken } from "../../geo/formats.js";
import { boot, policy } from "../boot.js";
import { hazardsIn } from "../briefing.js";
import { make } from "../dom.js";

/** @import {View} from "./view.js" */

/** @type {Record<string, string>} */
const ASKS = {
  launch: "Request a helicopter launch",
  standby: "Request a helicopter on stand-by",
  status_check: "Request a helicopter status check",
};

const VITALS = ["age_years", "gcs", "sbp"];

/** @param {Record<string, any>} place */
const position = ({ latitude, longitude }) => latitude != null && spoken({ latitude, longitude });

/** @param {View} view */
function sentences({ request, unsent, status, isAdditional }) {
  const { location, landing_zone: zone = {}, facts = {} } = request;
  const queued = (/** @type {string} */ name) => unsent.find(({ body }) => body.action === name)?.body;
  const where = [request.incident_name, location.description, position(location)].filter(Boolean).join(", ");
  const cancellation = queued("cancel") ?? (status?.state === "cancel_requested" && status.cancellation);
  if (cancellation) {
    const aircraft = status?.aircraft ? `helicopter ${status.aircraft}` : "the helicopter";
    return [`Cancel ${aircraft} for ${where}`, `Reason: ${cancellation.reason.replaceAll("_", " ")}`];
  }
  const onlyChanges = status && unsent.length > 0 && unsent.every(({ body }) => body.action === "amend");
  const vitals = VITALS.filter((name) => facts[name] != null);
  const labelled = {
    Nature: request.nature,
    Patients: request.patients,
    Patient: vitals.map((name) => `${policy.labels[name]} ${facts[name]}`).join(", "),
    Findings: facts.findings?.map((/** @type {string} */ id) => policy.labels[id] ?? id).join("; "),
    "Weight in kilograms": request.patient_weight_kg,
    LZ: [zone.name, position(zone)].filter(Boolean).join(", "),
    Hazards: hazardsIn(request).join(", "),
    "LZ contact": zone.contact,
    Frequency: zone.frequency || request.frequency || boot.frequency,
    Destination: request.destination,
  };
  return [
    `${onlyChanges ? "Update for the helicopter" : ASKS[queued("upgrade") ? "launch" : request.kind]} at ${where}`,
    queued("ask_again") && "Same patient: our earlier request ended with no aircraft",
    isAdditional && !onlyChanges && "This is in addition to our earlier request",
    ...Object.entries(labelled).map(([label, value]) => value && `${label}: ${value}`),
  ].filter(Boolean);
}

/** @param {View} view */
export function radioCard(view) {
  const { dispatchPhone } = boot;
  const phone = make("a.btn.btn-lg.btn-primary", `Call ${dispatchPhone}`);
  phone.setAttribute("href", `tel:${dispatchPhone}`);
  return make(
    "section.card.stack.danger",
    make("h2", `Say this to ${policy.dispatch.name}`),
    make("p.script", `${view.request.drill ? "This is a drill. " : ""}${sentences(view).join(". ")}.`),
    dispatchPhone && phone,
  );
}
