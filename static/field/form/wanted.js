// Where in the form a field of the API is answered.
import { inputFor } from "./answers.js";
import { goToStep, STEPS, showInput } from "./steps.js";

/** @type {Record<string, string>} */
const INPUTS = {
  location: "location.description",
  patient_weight_kg: "weight.typed",
  "landing_zone.latitude": "landing_zone.typed",
  "landing_zone.longitude": "landing_zone.typed",
};

/** @param {string} field */
export const inputOf = (field) => INPUTS[field] ?? (inputFor(field) ? field : `request.${field}`);

/** @param {string} where A step, or a field of the API. */
export function goTo(where) {
  if (STEPS.includes(where)) goToStep(where);
  else if (inputFor(inputOf(where))) showInput(inputOf(where));
  else goToStep(where.startsWith("landing_zone") ? "zone" : "place");
}
