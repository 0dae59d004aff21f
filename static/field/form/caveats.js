// What the verdict does not know of: a blank extrication, a rescue that needs no landing, and a refusal.
import { asksForRescue } from "../../briefing/lines.js";
import { turnsOnExtrication } from "../../policy/extrication.js";
import { policy, wording } from "../boot.js";
import { ask, byId, fillFrom, make } from "../dom.js";
import { refusalWords } from "../status/parts.js";
import { answer } from "./answers.js";
import { subject } from "./session.js";

/** The verdict, or what stands in its place. @param {import("./body.js").Body} body @param {string} verdict */
export function shownVerdict(body, verdict) {
  const hasNoLanding = verdict === "not_indicated" && body.facts.scene === "unsafe";
  if (hasNoLanding && asksForRescue(wording.briefing, body)) return "rescue";
  return turnsOnExtrication(policy, body.facts, verdict) ? "open" : verdict;
}

/** Returns whether the patient has validly chosen the ambulance. */
export function drawRefusal() {
  const { refusal } = subject;
  fillFrom("refused", [refusal], () => [refusal && make("p.banner.warn", `${refusalWords(refusal)}.`)]);
  return refusal?.valid && refusal.refused === "aircraft";
}

/** Whether a valid refusal stands, and the medic then leaves the request unsent. */
export async function heedsRefusal() {
  const { refusal } = subject;
  if (!refusal?.valid) return false;
  const note = make("p.banner.warn", `${refusalWords(refusal)}. Dispatch has not been told of it.`);
  return !(await ask("This patient refused", [note], { send: "Ask for an aircraft anyway" }));
}

byId("not-trapped").onclick = () => answer({ ready_min: 0 });
byId("to-cautions").onclick = () => {
  byId("grounds").focus({ preventScroll: true });
  byId("grounds").scrollIntoView();
};
