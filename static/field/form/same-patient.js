// Puts the patient of a cancelled request into a new one.
import { policy } from "../boot.js";
import { fetchClosed } from "../closed.js";
import { link } from "../server.js";
import { answer } from "./answers.js";
import { valuesOf } from "./body.js";
import { redrawAfresh } from "./screen.js";
import * as session from "./session.js";

const OF_THE_PATIENT =
  "sex last_known_well patient_weight_kg qualified_vitals unread consults equipment".split(" ");

/** The old place and times are left out, but for what is left of an extrication. @param {import("./body.js").Body} request */
function patientValues(request) {
  const facts = Object.fromEntries(
    Object.entries(request.facts).filter(
      ([name]) => name !== "scene" && policy.facts[name]?.group !== "times",
    ),
  );
  const elapsedMin = Math.floor((Date.now() - link.skewMs - Date.parse(request.times_at)) / 60_000);
  if (request.facts.ready_min > elapsedMin) facts.ready_min = request.facts.ready_min - elapsedMin;
  const values = valuesOf({
    ...Object.fromEntries(OF_THE_PATIENT.map((name) => [name, request[name]])),
    facts,
  });
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value != null));
}

/** The form is open meanwhile, since a launch must never wait on signal. Once the medic has started on it, it is left alone. @param {string} requestId */
export async function bringPatientFrom(requestId) {
  const draftId = session.subject.id;
  const request = await fetchClosed(requestId);
  if (session.subject.id !== draftId || session.touchedAt) return;
  if (!request) return redrawAfresh("With no signal the patient cannot be fetched. Enter them again.");
  // Whoever has now been found is not the patient who was described.
  if (["no_patient", "patient_deceased"].includes(request.cancellation?.reason))
    return redrawAfresh("The last patient is not carried over. Describe this one.");
  answer(patientValues(request));
  redrawAfresh("The patient is as in the cancelled request. Change whatever is different now.");
}
