// The refusal: filled in and signed on the device, then queued like a request.
import { boot, policy } from "../boot.js";
import { ask } from "../dom.js";
import { isStillWanted } from "../drafts.js";
import { deliveryOf, newId, queueAction, queueRefusal } from "../outbox.js";
import { subscribe } from "../storage.js";
import { draftKey, dropDraft, refusalDrafts, saveDraft } from "./drafts.js";
import { isDrawn, mountSignature } from "./signature.js";

/** @typedef {{requestId?: string | null, isOpen?: boolean, facts?: any, assessment?: any, drill?: boolean}} Context */

const PREFIX = "refusal-";
const CAPACITY = ["understands", "appreciates", "reasons", "states_choice"];
const ADULT_AGE = 18;
const RECEIPTS = {
  sent: "Refusal received by the server.",
  unsent: "Refusal NOT SENT yet. It is saved on this tablet, which keeps trying.",
  held: "Refusal NOT SENT yet.",
  rejected: "Refusal NOT ACCEPTED by the server.",
};

/** @param {any} wording @param {Record<string, any>} answers @param {Record<string, any>} times */
function riskOf(wording, { language, refused }, times = {}) {
  const statement = wording[language ?? "en"];
  if (!(times.saved_min >= 1) || (refused ?? "aircraft") !== "aircraft") {
    return { risk_statement: statement.without_minutes };
  }
  /** @type {Record<string, number>} */
  const minutes = {
    air_min: times.air_total_min,
    ground_min: times.ground_total_min,
    saved_min: times.saved_min,
  };
  /** @type {string} */
  const template = statement.with_minutes;
  const filled = template.replace(/\{(\w+)\}/g, (_, name) => String(Math.round(minutes[name])));
  return { risk_statement: filled, minutes_lost: times.saved_min };
}

/** @param {Record<string, any>} answers */
function concernsOf(answers) {
  const needsGuardian = answers.patient_age_years < ADULT_AGE && answers.refused_by !== "guardian";
  return [
    needsGuardian && "A minor needs a guardian to refuse.",
    CAPACITY.some((test) => answers[test] === "false") &&
      "Capacity is not shown. Consider calling the base physician.",
  ].filter(Boolean);
}

/** @param {Record<string, any>} answers @returns {[field: string, message: string] | undefined} */
function faultIn({ refused, patient_age_years: age, patient_signature, no_signature_reason }) {
  if (!refused) return ["refused", "Choose what is refused."];
  if (age !== undefined && !(age >= 0 && age <= 125))
    return ["patient_age_years", "Give an age from 0 to 125."];
  if (!patient_signature && !no_signature_reason)
    return ["no_signature_reason", "Get a signature, or say why there is none."];
}

/** @param {HTMLElement} element @param {() => Context} context @returns {() => Promise<void>} Readies it to be shown. */
export function mountRefusal(element, context) {
  const part = (/** @type {string} */ name) =>
    /** @type {HTMLElement} */ (element.querySelector(`[data-${name}]`));
  const form = /** @type {HTMLFormElement} */ (part("refusal-form"));
  const inputs = [...form.querySelectorAll("input")];
  const pads = new Map(
    [...form.querySelectorAll("[data-signature]")].map((box) => [
      String(box.getAttribute("data-signature")),
      mountSignature(/** @type {HTMLElement} */ (box), changed),
    ]),
  );
  /** @type {{id: string, key: string, requestId: string | null, signedOver?: Context,
   *   isQueued?: boolean, cancelAsked?: boolean} | undefined} */
  let current;
  /** The minutes that a patient signed under must not change with a later ETA, or a later patient. */
  const explained = () => current?.signedOver ?? context();

  function answers() {
    /** @type {Record<string, any>} */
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

  /** @param {Record<string, any>} given */
  function fill(given) {
    for (const input of inputs) {
      const answer = given[input.name.slice(PREFIX.length)];
      if (input.type === "text") input.value = answer ?? "";
      else input.checked = answer === true || [answer].flat().includes(input.value);
    }
    for (const [name, pad] of pads) pad.show(given[name] ?? []);
  }

  async function draw() {
    const [given, { assessment }, { isOpen }] = [answers(), explained(), context()];
    form.hidden = Boolean(current?.isQueued);
    part("refusal-done").hidden = !form.hidden;
    part("guardian").hidden = given.refused_by !== "guardian";
    part("risk").textContent = riskOf(policy.refusal, given, assessment?.times).risk_statement;
    part("risk").lang = given.language ?? "en";
    part("concerns").textContent = concernsOf(given).join(" ");
    part("concerns").hidden = !part("concerns").textContent;
    part("cancel-aircraft").hidden = !(isOpen && current?.requestId) || Boolean(current.cancelAsked);
    if (!current?.isQueued) return;
    const { state, message } = await deliveryOf(current.id);
    const cancelling =
      current.cancelAsked && "The aircraft is not cancelled until dispatch confirms: see its status.";
    part("receipt").textContent = [RECEIPTS[state], message, cancelling].filter(Boolean).join(" ");
    part("receipt").className = `banner ${state === "sent" ? "success" : "warn"}`;
  }

  function changed() {
    part("problem").hidden = true;
    if (!current) return;
    const [given, { assessment, drill }] = [answers(), explained()];
    current.signedOver = given.patient_signature && { assessment: { times: assessment?.times }, drill };
    saveDraft({ ...current, given });
    draw();
  }

  function startBlank() {
    const { requestId = null, facts } = context();
    const id = newId();
    current = { id, key: draftKey(id), requestId };
    fill({ language: "en", refused_by: "patient", patient_age_years: facts?.age_years });
    draw();
  }

  /** One patient's name and signature must never open on the next patient's call. */
  async function open() {
    const requestId = context().requestId ?? null;
    if (current?.isQueued && requestId && current.requestId === requestId) return draw();
    const draft = (await refusalDrafts()).find((each) => each.requestId === requestId);
    if (!draft) return startBlank();
    if (!(await isStillWanted("refusal", draft.savedAt))) {
      await dropDraft(draft.key);
      return startBlank();
    }
    current = { id: draft.id, key: draft.key, requestId, signedOver: draft.signedOver };
    fill(draft.given);
    draw();
  }

  form.addEventListener("input", changed);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const [given, { assessment, drill }] = [answers(), explained()];
    const fault = faultIn(given);
    if (fault) {
      const input = inputs.find(({ name }) => name === PREFIX + fault[0]);
      Object.assign(part("problem"), { textContent: fault[1], hidden: false });
      input?.closest(".mb-3")?.append(part("problem"));
      return input?.focus();
    }
    if (!current || current.isQueued) return;
    current.isQueued = true;
    const risk = riskOf(policy.refusal, given, assessment?.times);
    const body = { ...given, ...risk, region: boot.region, request_id: current.requestId, drill };
    await queueRefusal(current.id, body, ["drafts", current.key]);
    fill({});
    draw();
  });
  part("discard").addEventListener("click", async () => {
    if (!current || !(await ask("Discard this refusal and its signatures?", [], { yes: "Discard it" })))
      return;
    await dropDraft(current.key);
    startBlank();
  });
  part("another").addEventListener("click", startBlank);
  part("cancel-aircraft").addEventListener("click", () => {
    if (!current?.requestId) return;
    current.cancelAsked = true;
    queueAction(current.requestId, { action: "cancel", reason: "patient_refused" });
    draw();
  });
  subscribe(() => current?.isQueued && draw());
  return open;
}
