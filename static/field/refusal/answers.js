// Between the refusal's inputs, its draft, and the API's body.
import { readNumber } from "../form/notation.js";
import { isDrawn, mountSignature } from "./signature.js";

/** @import {Given, Rules} from "./validity.js" */

export const PREFIX = "refusal-";

/** @param {HTMLFormElement} form @param {() => void} onSigned */
export function mountAnswers(form, onSigned) {
  const inputs = [...form.querySelectorAll("input")];
  const pads = new Map(
    [...form.querySelectorAll("[data-signature]")].map((box) => [
      String(box.getAttribute("data-signature")),
      mountSignature(/** @type {HTMLElement} */ (box), onSigned),
    ]),
  );

  /** As typed, which is how a draft keeps them. */
  function read() {
    /** @type {Given} */
    const given = {};
    for (const { name, type, value, checked } of inputs) {
      const field = name.slice(PREFIX.length);
      if (type === "text" ? !value.trim() : !checked) continue;
      if (field === "alternatives") given[field] = [...(given[field] ?? []), value];
      else given[field] = type === "checkbox" ? true : value;
    }
    for (const [name, pad] of pads) if (isDrawn(pad.strokes())) given[name] = pad.strokes();
    return given;
  }

  /** @param {Given} given */
  function show(given) {
    for (const input of inputs) {
      const answer = given[input.name.slice(PREFIX.length)];
      if (input.type === "text") input.value = answer ?? "";
      else input.checked = answer === true || [answer].flat().includes(input.value);
    }
    for (const [name, pad] of pads) pad.show(given[name] ?? []);
  }

  return { read, show, unsign: () => pads.get("patient_signature")?.show([]) };
}

/** Read as in the form. @param {string | undefined} typed @param {DOMStringMap} limits @returns {number | undefined} */
function numberIn(typed, limits) {
  const reading = readNumber(typed?.replace(/(\d),(\d)/, "$1.$2") ?? "", limits);
  return typed && "value" in reading ? reading.value : undefined;
}

/** The answers as the API takes them. What is unreadable or out of sight is left out. @param {Rules} rules @param {Given} given @returns {Given} */
export function asSent({ tests }, given) {
  return {
    ...given,
    ...Object.fromEntries(tests.map((test) => [test, given[test] && given[test] === "true"])),
    ...(given.refused_by !== "guardian" && { guardian_name: undefined, relationship: undefined }),
    ...(given.patient_signature && { no_signature_reason: undefined }),
    patient_age_years: numberIn(given.patient_age_years, { notation: "age", low: "0", high: "125" }),
    gcs_now: numberIn(given.gcs_now, { notation: "gcs", low: "3", high: "15", whole: "" }),
    intoxicated: given.intoxicated ?? "unchecked",
  };
}

/** What must be mended before signing. @param {Rules} rules @param {Given} given @returns {[field: string, message: string] | undefined} */
export function faultIn(rules, given) {
  const sent = asSent(rules, given);
  const isUnreadable = (/** @type {string} */ name) => name in given && sent[name] === undefined;
  if (!given.refused) return ["refused", "Choose what is refused."];
  if (isUnreadable("patient_age_years"))
    return ["patient_age_years", "Give an age from 0 to 125, or such as 8 mo."];
  if (isUnreadable("gcs_now")) return ["gcs_now", "Give a GCS from 3 to 15, or leave it blank."];
}
