// The buttons that end the form. The one that the situation calls for is large, and comes first.
import { policy } from "../boot.js";
import { byId, fill } from "../dom.js";
import { form, get } from "./answers.js";
import { answeredHere, site } from "./moving.js";

/** @type {Record<string, string>} */
const SEND_WORDS = {
  launch: "Request launch",
  standby: "Request stand-by",
  status_check: "Ask who is available",
};
const [send, sendOther, ground, ready] = ["send", "send-other", "go-by-ground", "zone-ready"].map(byId);
let drawn = "";

/** The kind of request that is one tap away beside the chosen one, if the region has it. */
export function otherKind() {
  const kind = get("kind") === "launch" ? "standby" : "launch";
  return policy.requests.kinds.includes(kind) ? kind : undefined;
}

/** The pilot needs the new place now, and nobody has looked at it yet. */
const isOnlyMoved = () => Boolean(site.setAside || get("scene") === "rendezvous") && !answeredHere().length;

/**
 * Returns whether the next question should be the primary action, instead of any of these.
 * @param {import("./session.js").Subject} subject @param {boolean} isDriving @param {boolean} isAtZone @param {boolean} hasQuestion
 * @param {HTMLElement} [afterRefusal] The button that leads whatever the verdict.
 */
export function drawActions({ requestId, byGround }, isDriving, isAtZone, hasQuestion, afterRefusal) {
  const [kind, isDrill, isReady] = [get("kind"), get("drill"), get("landing_zone.ready")];
  const isSent = Boolean(requestId);
  const byVerdict = afterRefusal ?? (byGround || isDriving ? ground : send);
  const first = isSent ? (isAtZone && !isReady && !isOnlyMoved() ? ready : send) : byVerdict;
  const asksFirst = hasQuestion && !isSent && first === send;
  const state = [first.id, asksFirst, isSent, kind, isDrill, isReady, isAtZone, Boolean(byGround)].join();
  if (state === drawn) return asksFirst;
  drawn = state;
  const words = isSent ? "Send changes" : SEND_WORDS[kind];
  fill(send.lastElementChild, isDrill ? `${words} (drill)` : words);
  fill(sendOther, kind === "launch" ? "Stand-by" : "Launch");
  fill(ground, byGround ? "Start a new call" : "Go by ground");
  fill(ready, isReady ? "LZ is not ready" : "LZ is ready");
  form.classList.toggle("amending", isSent);
  sendOther.hidden = isSent || isAtZone || !otherKind();
  ground.hidden = byId("discard").hidden = isSent;
  byId("back-to-status").hidden = !isSent;
  ready.hidden = !isAtZone;
  for (const each of [send, sendOther, ground, ready]) {
    each.classList.toggle("btn-lg", each === first);
    each.classList.toggle("btn-primary", each === first && !asksFirst);
  }
  return asksFirst;
}
