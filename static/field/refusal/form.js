// The refusal: filled in and signed on the device, then queued like a request.
import { boot } from "../boot.js";
import { all, ask, fill } from "../dom.js";
import { isStillWanted } from "../drafts.js";
import { ageValues } from "../form/notation.js";
import { deliveryOf, newId, queueAction, queueRefusal } from "../outbox.js";
import { subscribe } from "../storage.js";
import { asSent, faultIn, mountAnswers, PREFIX } from "./answers.js";
import { draftKey, dropDraft, refusalDrafts, saveDraft } from "./drafts.js";
import { drawStep, STEPS } from "./screen.js";
import { objections } from "./validity.js";
import { askDespite, notValid, warningsBeforeSigning } from "./warnings.js";
import { declarationOf, risksOf } from "./wording.js";

/** @import {Given, Rules} from "./validity.js" */
/** @typedef {{requestId?: string | null, formId?: string, facts?: Given, scene?: Given,
 *   assessment?: any, drill?: boolean}} Context */
/** @typedef {Context & {wording?: Given, at?: string}} Signed Drafts from 1.0.0 have only the times and `drill`. */

/** A signature is for these answers only. */
const SIGNED_FOR = ["refused", "refused_by", "language"].map((name) => PREFIX + name);
const RECEIPTS = {
  sent: "Refusal received by the server.",
  unsent: "Refusal NOT SENT yet. It is saved on this tablet, which keeps trying.",
  held: "Refusal NOT SENT yet.",
  rejected: "Refusal NOT ACCEPTED by the server.",
};

/**
 * @param {HTMLElement} element @param {() => Context} context
 * @param {(id: string) => Promise<string | undefined>} requestToCancel
 * @param {(formId: string | undefined, refusal: {refused: string, valid: boolean}) => void} onRecorded
 * @returns {() => Promise<void>} Readies it to be shown.
 */
export function mountRefusal(element, context, requestToCancel, onRecorded) {
  const part = (/** @type {string} */ name) => /** @type {HTMLElement} */ (all(`[data-${name}]`, element)[0]);
  const form = /** @type {HTMLFormElement} */ (part("refusal-form"));
  /** @type {Rules} */
  const rules = JSON.parse(form.dataset.rules ?? "");
  const answers = mountAnswers(form, changed);
  /** @type {{id: string, key: string, requestId: string | null, step: string, signedOver?: Signed,
   *   warnedOf?: string, queued?: {objections: string[], cancelAsked?: boolean}}} */
  let current;

  /** What a patient signed under must not change with a later ETA, or a later patient. @returns {Signed} */
  const explained = () => ({ ...context(), ...current.signedOver });
  const facts = () => explained().facts ?? {};

  /** @param {Given} given @returns {Given} */
  function wordingOf(given) {
    const { wording, assessment } = explained();
    const declaration = !current.signedOver && declarationOf(rules, given);
    return wording ?? { ...declaration, ...risksOf(given, assessment?.times) };
  }

  async function draw() {
    const { id, requestId, step, queued } = current;
    form.hidden = Boolean(queued);
    part("refusal-done").hidden = !queued;
    const given = answers.read();
    drawStep(form, rules, { step, given, facts: facts(), wording: wordingOf(given) });
    if (!queued) {
      part("cancel-aircraft").hidden = true;
      return;
    }
    const isValid = queued.objections.length === 0;
    fill(part("outcome"), !isValid && notValid(queued.objections, true));
    const isOffered = isValid && requestId && (await requestToCancel(requestId)) && !queued.cancelAsked;
    part("cancel-aircraft").hidden = !isOffered;
    part("leave").classList.toggle("btn-primary", part("cancel-aircraft").hidden);
    const { state, message } = await deliveryOf(id);
    const cancelling =
      queued.cancelAsked && "The aircraft is not cancelled until dispatch confirms: see its status.";
    part("receipt").textContent = [RECEIPTS[state], message, cancelling].filter(Boolean).join(" ");
    part("receipt").className = `banner ${state === "sent" ? "success" : "warn"}`;
  }

  function changed() {
    part("problem").hidden = true;
    const given = answers.read();
    if (!given.patient_signature) current.signedOver = undefined;
    else {
      const [{ formId, facts, scene, drill }, at] = [context(), new Date().toISOString()];
      current.signedOver ??= { formId, facts, scene, drill, wording: wordingOf(given), at };
    }
    saveDraft({ ...current, given });
    draw();
  }

  /** @param {string} step */
  function turnTo(step) {
    current.step = step;
    part("problem").hidden = true;
    draw();
    part("heading").focus();
  }

  /** @param {string} message */
  const say = (message) => Object.assign(part("problem"), { textContent: message, hidden: false });

  /** @param {string} name @param {string} message */
  function showFault(name, message) {
    const [input] = all(`[name="${PREFIX}${name}"]`, form);
    turnTo(String(input.closest("[data-refusal-step]")?.getAttribute("data-refusal-step")));
    say(message);
    input.focus();
  }

  /** No way leads to a signature but past the warnings. @param {string} step */
  async function goTo(step) {
    if (STEPS.indexOf(step) < STEPS.indexOf("sign")) return turnTo(step);
    const given = answers.read();
    const fault = faultIn(rules, given);
    if (fault) return showFault(...fault);
    const warnings = warningsBeforeSigning(rules, given, facts());
    const warnedOf = warnings.map((each) => each.textContent).join();
    if (!warnedOf || warnedOf === current.warnedOf || given.patient_signature) return turnTo(step);
    const chosen = await askDespite(warnings);
    if (!chosen) return;
    current.warnedOf = warnedOf;
    turnTo(chosen);
  }

  async function record() {
    const given = answers.read();
    const fault = faultIn(rules, given);
    if (fault) return showFault(...fault);
    if (!given.patient_signature && !given.no_signature_reason)
      return showFault("no_signature_reason", "Get a signature, or say why there is none.");
    if (current.queued) return;
    const { formId, scene, drill, at } = explained();
    const unsigned = !given.patient_signature && { declaration: undefined, declaration_en: undefined };
    const body = { ...asSent(rules, given), ...wordingOf(given), ...unsigned, facts: facts(), scene, drill };
    current.queued = { objections: objections(rules, body, facts()) };
    const about = { region: boot.region, request_id: current.requestId, form_id: formId };
    const whole = { ...body, ...about, signed_at: at };
    const valid = !current.queued.objections.length;
    await queueRefusal(current.id, whole, valid, ["drafts", current.key]);
    onRecorded(formId, { refused: given.refused, valid });
    answers.show({});
    await draw();
    part("refusal-done").querySelector("h3")?.focus();
  }

  function startBlank() {
    const { requestId = null, facts } = context();
    const id = newId();
    current = { id, key: draftKey(id), requestId, step: STEPS[0] };
    const infant = Object.values(ageValues(facts?.age_years)).join(" ");
    answers.show({ language: "en", refused_by: "patient", patient_age_years: infant || facts?.age_years });
    turnTo(current.step);
  }

  /** One patient's name and signature must never open on the next patient's call. */
  async function open() {
    const requestId = context().requestId ?? null;
    if (current?.queued && requestId && current.requestId === requestId) return draw();
    const draft = (await refusalDrafts()).find((each) => each.requestId === requestId);
    if (!draft) return startBlank();
    if (!(await isStillWanted("refusal", draft.savedAt))) {
      await dropDraft(draft.key);
      return startBlank();
    }
    const { id, key, signedOver } = draft;
    current = { id, key, requestId, signedOver, step: STEPS[0] };
    answers.show(draft.given);
    turnTo(signedOver ? "witness" : current.step);
  }

  form.addEventListener("input", ({ target }) => {
    const undoes = current.signedOver && SIGNED_FOR.includes(/** @type {HTMLInputElement} */ (target).name);
    if (undoes) answers.unsign();
    changed();
    if (undoes) say("That changes what was signed, so it must be signed again.");
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const next = STEPS[STEPS.indexOf(current.step) + 1];
    return next ? goTo(next) : record();
  });
  for (const each of all("[data-go]", form)) each.onclick = () => goTo(String(each.dataset.go));
  part("back").onclick = () => goTo(STEPS[STEPS.indexOf(current.step) - 1]);
  part("discard").onclick = async () => {
    if (!(await ask("Discard this refusal and its signatures?", [], { yes: "Discard it" }))) return;
    await dropDraft(current.key);
    startBlank();
  };
  part("another").onclick = startBlank;
  part("cancel-aircraft").onclick = async () => {
    const { requestId, queued } = current;
    const id = requestId && (await requestToCancel(requestId));
    if (id && queued && !queued.cancelAsked) {
      queued.cancelAsked = true;
      queueAction(id, { action: "cancel", reason: "patient_refused", follows_patient: true });
    }
    draw();
  };
  subscribe(() => current?.queued && draw());
  return open;
}
