// What the verdict does not know of: a blank extrication, a rescue, the incident's other request, and a refusal.
import { asksForRescue } from "../../briefing/lines.js";
import { mayBuyTime, turnsOnExtrication } from "../../policy/extrication.js";
import { policy, wording } from "../boot.js";
import { ask, button, byId, fillFrom, make } from "../dom.js";
import { refusalWords } from "../status/parts.js";
import { answer, get } from "./answers.js";
import { subject } from "./session.js";

/** The verdict, or what stands in its place. @param {import("./body.js").Body} body @param {string} verdict */
export function shownVerdict(body, verdict) {
  const hasNoLanding = verdict === "not_indicated" && body.facts.scene === "unsafe";
  if (hasNoLanding && asksForRescue(wording.briefing, body)) return "rescue";
  return turnsOnExtrication(policy, body.facts, verdict) ? "open" : verdict;
}

/** @param {import("./body.js").Body} body */
export const ifTrapped = ({ facts }) => (mayBuyTime(policy, facts) ? ", later if trapped" : "");

const newCall = button("Start a new call", () => byId("discard").click());
newCall.id = "after-refusal";
newCall.classList.add("btn-lg", "btn-primary");

/** The decision to drive stays on the screen, so a refusal of the ambulance must say which came last. */
function refusalBanner() {
  const { refusal, byGround } = subject;
  if (!refusal) return null;
  const isAtOdds = byGround && refusal.at !== undefined && refusal.valid && refusal.refused !== "aircraft";
  const order =
    isAtOdds &&
    (Number(refusal.at) > byGround.at
      ? " It came after the decision to go by ground, and overrides it."
      : " The decision to go by ground came after it.");
  return make("p.banner.warn", `${refusalWords(refusal)}.`, order);
}

/** Equipment is each patient's own, but one who needed a hoist seldom lies beside one who does not. */
function rescuesLeftOut() {
  const { held, incidentId, requestId } = subject;
  const chosen = get("equipment") ?? [];
  if (!incidentId || requestId || asksForRescue(wording.briefing, { equipment: chosen })) return [];
  /** @type {string[]} */
  const asked = held?.equipment ?? [];
  return asked.filter((each) => asksForRescue(wording.briefing, { equipment: [each] }));
}

/** @param {string[]} rescues */
function rescueBanner(rescues) {
  const add = () => answer({ equipment: [...(get("equipment") ?? []), ...rescues] });
  const words = `Asked for on the other request, and not on this one: ${rescues.join(", ")}.`;
  return make("div.banner.warn.stack", make("p", words), button("Ask for it here too", add));
}

/** Returns the button that a valid refusal makes the next thing to do. */
export function drawCaveats() {
  const [{ refusal, byGround, incidentId, requestId }, rescues] = [subject, rescuesLeftOut()];
  fillFrom("caveats", [refusal, byGround, incidentId, rescues], () => [
    refusalBanner(),
    rescues.length > 0 && rescueBanner(rescues),
    incidentId && make("p.banner.info", "Another request on the same incident and LZ."),
  ]);
  const isOver = refusal?.valid && refusal.refused !== "aircraft" && !byGround && !requestId;
  if (!isOver) newCall.remove();
  else if (!newCall.isConnected) byId("actions").prepend(newCall);
  if (!refusal?.valid) return undefined;
  return isOver ? newCall : byId("go-by-ground");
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
