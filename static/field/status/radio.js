// The words to say when the app cannot get through.
import { boot, policy, wording } from "../boot.js";
import { drawnLines, linesOf } from "../briefing.js";
import { make } from "../dom.js";

/** @import {View} from "./view.js" */

/** @type {Record<string, string>} */
const ASKS = {
  launch: "Request a helicopter launch.",
  standby: "Request a helicopter on stand-by.",
  status_check: "Request a helicopter status check.",
};
const WHO_AND_WHERE = ["scene", "caller", "callback"];

/** What the medic last asked for, whether or not the server has it. @param {View} view */
function opening({ request, unsent, status, isAdditional, isLost, wish, cancellation }) {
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
  if (isKnown) return `Update for ${aircraft}.`;
  return ASKS[request.kind] + (isAdditional ? " This is in addition to our earlier request." : "");
}

/** @param {View} view */
export function radioCard(view) {
  const [{ dispatchPhone }, { request, cancellation }] = [boot, view];
  const phone = make("a.btn.btn-lg.btn-primary", `Call ${dispatchPhone}`);
  phone.setAttribute("href", `tel:${dispatchPhone}`);
  const lines = linesOf(request).filter(({ code }) => !cancellation || WHO_AND_WHERE.includes(code));
  return make(
    "section.card.stack.danger",
    make("h2", `Say this to ${policy.dispatch.name}`),
    make(
      "div.script",
      make("p", make("strong", request.drill && "This is a drill. ", opening(view))),
      drawnLines(lines, request),
    ),
    dispatchPhone && phone,
  );
}
