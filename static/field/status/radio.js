// The words to say when the app cannot get through.
import phoneIcon from "@tabler/icons/outline/phone.svg";
import { icon } from "../../ui/icon.js";
import { boot, policy, wording } from "../boot.js";
import { drawnLines, isOfAnotherRegion, linesOf } from "../briefing.js";
import { make } from "../dom.js";
import { isTooLateToKeep } from "./view.js";

/** @import {View} from "./view.js" */

/** @type {Record<string, string>} */
const ASKS = {
  launch: "Request a helicopter launch.",
  standby: "Request a helicopter on stand-by.",
  status_check: "Request a helicopter status check.",
};
const WHO_AND_WHERE = ["scene", "caller", "callback"];

/** What the medic last asked for, whether or not the server has it. @param {View} view */
function opening(view) {
  const { request, unsent, status, isAdditional, isLost, wish, cancellation, live } = view;
  if (isTooLateToKeep(view))
    return `${ASKS[request.kind]} Same patient: we cancelled, and need it after all.`;
  const aircraft = status?.aircraft ? `helicopter ${status.aircraft}` : "the helicopter";
  if (cancellation)
    return `Cancel ${aircraft}. Reason: ${wording.cancel_reasons[cancellation.reason].toLowerCase()}.`;
  if (wish === "continue") return `Disregard our cancellation. Keep ${aircraft} coming.`;
  if (wish === "ask_again")
    return `${ASKS[request.kind]} Same patient: our earlier request ended with no aircraft.`;
  if (wish) return `${ASKS.launch}${request.kind === "standby" ? " This replaces our stand-by." : ""}`;
  if (isLost) {
    const sent = status?.aircraft ? `You had named ${status.aircraft}. Confirm it.` : ASKS[request.kind];
    return `Your system has lost our request. ${sent}`;
  }
  const isKnown = status && (unsent.length > 0 || !["awaiting_approval", "submitted"].includes(status.state));
  if (isKnown) return `Update for ${live ? aircraft : "our closed request"}.`;
  return ASKS[request.kind] + (isAdditional ? " This is in addition to our earlier request." : "");
}

/** @param {View} view @param {import("../dom.js").Child} [caution] */
export function radioWords(view, caution) {
  const { request, cancellation, unsent, isLost } = view;
  const notes = unsent.flatMap(({ body }) => (["message", "step"].includes(body.action) && body.note) || []);
  const isBrief = cancellation || (!isLost && notes.length > 0 && notes.length === unsent.length);
  const lines = linesOf(request).filter(({ code }) => !isBrief || WHO_AND_WHERE.includes(code));
  const said = [request.drill && "This is a drill.", opening(view), ...notes.map((note) => `“${note}”`)];
  return make(
    "div.script",
    caution,
    isOfAnotherRegion(request) &&
      make(
        "p.banner.warn",
        `This was asked in another region (${request.region}). Use its dispatch and its frequency.`,
      ),
    make("p", make("strong", said.filter(Boolean).join(" "))),
    drawnLines(lines, request),
  );
}

/**
 * @param {View} view @param {boolean} leads Whether calling is the next thing to do.
 * @param {import("../dom.js").Child} caution
 */
export function radioCard(view, leads, caution) {
  if (isOfAnotherRegion(view.request))
    return [make("h2.eyebrow", "Say this by radio"), radioWords(view, caution)];
  const { dispatchPhone } = boot;
  const phone = make(`a.btn${leads ? ".btn-primary" : ""}`, icon(phoneIcon), `Call ${dispatchPhone}`);
  phone.setAttribute("href", `tel:${dispatchPhone}`);
  return [
    make("h2.eyebrow", `Say this to ${policy.dispatch.name}`),
    dispatchPhone && phone,
    radioWords(view, caution),
  ];
}
