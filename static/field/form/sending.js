// The questions between the send button and the outbox. Each takes one tap.

import { boot, policy } from "../boot.js";
import { ask, cited, make } from "../dom.js";
import { get } from "./answers.js";
import { estimatedTimes } from "./estimates.js";
import { unusedReading } from "./position.js";
import { showInput } from "./steps.js";
import { adviceFor } from "./verdict.js";

/** @typedef {import("./body.js").Body} Body */

const AGAINST_FLYING = ["not_indicated", "excluded"];
const COMMANDER = {
  in_person: "Approved in person",
  radio: "Approved by radio",
  in_app: "Ask the commander in the app",
  unreachable: "Cannot reach the commander: send now",
  none_on_scene: "No commander on scene: send now",
};

/** Whether there is a place to send to, and no typed point is dropped unawares. @param {Body} body */
export async function placeIsSettled({ location }) {
  if (location.latitude === undefined && !location.description && !location.unread) {
    const help = "Use GPS, type coordinates and accept them, or describe the place. Nothing else is needed.";
    await ask("Where is the patient?", [make("p", help)], {}, "Give the place");
    showInput("location.typed");
    return false;
  }
  for (const owner of ["location", "landing_zone"]) {
    const reading = unusedReading(owner);
    if (!reading) continue;
    const choices = { skip: "Send them as typed" };
    if (!(await ask("Coordinates not accepted yet", [make("p", reading.message)], choices, "Check them"))) {
      showInput(`${owner}.typed`);
      return false;
    }
  }
  return true;
}

/**
 * What only a first send carries, or null if the medic went back.
 * @param {Body} body @param {import("../../policy/types.js").Assessment} assessment
 * @returns {Promise<Body | null>}
 */
export async function firstSendFields(body, { verdict, reasons }) {
  const kind = get("kind");
  /** @type {Body} */
  const fields = { region: boot.region, kind };
  for (const flag of ["drill", "already_radioed"]) if (get(flag)) fields[flag] = true;

  if (estimatedTimes().length) fields.estimated = estimatedTimes();

  const isAgainstVerdict = kind === "launch" && AGAINST_FLYING.includes(verdict);
  const objections = [
    ...(isAgainstVerdict ? reasons.filter(({ met }) => met === (verdict === "excluded")) : []),
    ...adviceFor(body).filter(({ suggest }) => suggest),
  ];
  if (isAgainstVerdict || objections.length) {
    const choices = Object.fromEntries(policy.requests.override_reasons.map((reason) => [reason, reason]));
    const notes = objections.map((note) =>
      make("p.banner.warn", "met" in note && !note.met && "Not met: ", cited(note)),
    );
    fields.override_reason = await ask("The policy advises against this. Why go ahead?", notes, choices);
    if (!fields.override_reason) return null;
  }
  if (kind === "launch" && policy.requests.commander_approves && !fields.already_radioed) {
    const caveat = estimatedTimes().length > 0 && make("p.muted", "Some times are still estimates.");
    const how = await ask("Has the incident commander approved?", [caveat], COMMANDER);
    if (!how) return null;
    if (how !== "in_app") fields.commander = { how, name: get("commander_name") };
  }
  return fields;
}
