// The questions between the send button and the outbox. Each takes one tap.

import { describeFrom } from "../../geo/point.js";
import { boot, policy } from "../boot.js";
import { ask, cited, make } from "../dom.js";
import { answer, get, labelOf, names, pointOf, problemWith, valueFor } from "./answers.js";
import { currentBody, isElsewhere } from "./body.js";
import { estimatedTimes } from "./estimates.js";
import { isPlaced } from "./guide.js";
import { answeredHere, keepChecks, moveWords, site, startAfresh } from "./moving.js";
import { unusedReading } from "./position.js";
import { subject } from "./session.js";
import { showInput } from "./steps.js";
import { adviceFor, advisesGround } from "./verdict.js";

/** @typedef {import("./body.js").Body} Body */

const GROUND_REASONS = [
  "Clinical judgement",
  "Patient refused",
  "Weather",
  "No aircraft in time",
  "Base physician's order",
  "Other",
];
const COMMANDER = {
  in_person: "Approved in person",
  radio: "Approved by radio",
  in_app: "Ask the commander in the app",
  unreachable: "Cannot reach the commander: send now",
  none_on_scene: "No commander on scene: send now",
};

/** @param {readonly string[]} reasons */
const asChoices = (reasons) => Object.fromEntries(reasons.map((reason) => [reason, reason]));

/** Whether the medic has seen each value that could not be read, and lets it go as typed. */
export async function unreadAreSeen(/** @type {Body} */ alreadySent = {}) {
  const unread = names.filter((name) => problemWith(name) && alreadySent[labelOf(name)] !== get(name).trim());
  if (!unread.length) return true;
  const shown = unread.map((name) =>
    make("p.banner.warn", make("strong", `${labelOf(name)}: “${get(name).trim()}”. `), problemWith(name)),
  );
  if (await ask("Some values could not be read", shown, { send: "Send them as typed" }, "Check them"))
    return true;
  showInput(unread[0]);
  return false;
}

/**
 * Whether a fix that was taken unasked, perhaps on the way here, is known to be the scene.
 * @param {ReturnType<typeof import("./position.js").mountPosition>} scene
 */
export async function sceneIsCurrent(scene) {
  const [fix, earlier] = [scene.movedTo(), pointOf("location")];
  if (!fix || !earlier) return true;
  const note = make(
    "p.banner.warn",
    `You are now ${describeFrom(fix, "where this form was started", earlier)}.`,
  );
  const choice = await ask("Which is the scene?", [note], { now: "Where I am now", before: "Where I was" });
  if (choice)
    scene.accept(choice === "now" ? fix : { ...earlier, accuracy_ft: valueFor("location.accuracy_ft") });
  return Boolean(choice);
}

/** A name with no point may be the scene's, or that of a field miles away to which the scene's checks would pass. */
export async function nameIsPlaced() {
  const name = get("landing_zone.name");
  const isKnown = [site.nameAtScene, subject.opened?.["landing_zone.name"]].includes(name);
  if (!name || isKnown || isElsewhere(currentBody().landing_zone)) return true;
  const choice = await ask(`Where is “${name}”?`, [], { scene: "At the scene", away: "Away from the scene" });
  if (choice === "away") answer({ scene: "rendezvous" });
  else if (choice) site.nameAtScene = name;
  return Boolean(choice);
}

/** Whether it is known where the landing zone is, and what the checks of one that has moved are worth. */
export async function siteIsSettled() {
  if (!(await nameIsPlaced())) return false;
  if (!site.setAside || answeredHere().length) return true;
  const choices = { same: "Same site: keep the checks", moved: "New site: not checked yet" };
  const choice = await ask(`${moveWords()}. Is it the same site?`, [], choices);
  if (choice) (choice === "same" ? keepChecks : startAfresh)();
  return Boolean(choice);
}

/** What a decision to go by ground carries besides the answers, or null if the medic went back. @param {string} verdict */
export async function groundFields(verdict) {
  const fields = { region: boot.region, drill: Boolean(get("drill")), estimated: estimatedTimes() };
  if (advisesGround(verdict)) return fields;
  const note = make("p", `${policy.verdicts[verdict]}. This is kept for review, and dispatch is not told.`);
  const reason = await ask("Why go by ground?", [note], asChoices(GROUND_REASONS));
  return reason ? { ...fields, reason } : null;
}

/** Whether there is a place to send to, and no typed point is dropped unawares. @param {Body} body */
export async function placeIsSettled({ location }) {
  if (!isPlaced(location)) {
    const help = "Use GPS, type coordinates and accept them, or describe the place. Nothing else is needed.";
    await ask("Where is the patient?", [make("p", help)], {}, "Give the place");
    showInput("location.description");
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
 * @param {ReturnType<typeof import("./screen.js").currentCase>} shown
 * @param {string} kind @returns {Promise<Body | null>}
 */
export async function firstSendFields({ body, verdict, assessment: { reasons, times } }, kind) {
  /** @type {Body} */
  const fields = { region: boot.region, kind };
  for (const flag of ["drill", "already_radioed"]) if (get(flag)) fields[flag] = true;

  if (estimatedTimes().length) fields.estimated = estimatedTimes();

  // The record's verdict is for an aircraft that lands, so the boards need the reason beside it.
  if (kind === "launch" && verdict === "rescue") fields.override_reason = "Rescue without landing";
  const isAgainstVerdict = kind === "launch" && advisesGround(verdict);
  const objections = [
    ...(isAgainstVerdict ? reasons.filter(({ met }) => met === (verdict === "excluded")) : []),
    // A status check is offered to a crew, never asked of it.
    ...adviceFor(body, kind).filter(({ suggest }) => suggest && suggest !== "status_check"),
  ];
  if (isAgainstVerdict || objections.length) {
    const choices = asChoices(policy.requests.override_reasons);
    const notes = objections.map((note) =>
      make("p.banner.warn", "met" in note && !note.met && "Not met: ", cited(note)),
    );
    fields.override_reason = await ask("This goes against the advice. Why go ahead?", notes, choices);
    if (!fields.override_reason) return null;
  }
  if (kind === "launch" && policy.requests.commander_approves && !fields.already_radioed) {
    const isEstimated = times.saved_min !== null && estimatedTimes().length > 0;
    const caveat = isEstimated && make("p.muted", "Some times are still estimates.");
    const how = await ask("Has the incident commander approved?", [caveat], COMMANDER);
    if (!how) return null;
    if (how !== "in_app") fields.commander = { how, name: get("commander_name") };
  }
  return fields;
}
