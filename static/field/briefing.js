// The briefing, drawn as labelled lines.
import { briefing } from "../briefing/lines.js";
import { lzStatus, placeIn } from "../briefing/place.js";
import { boot, policy, wording } from "./boot.js";
import { button, make } from "./dom.js";
import { signedInPerson } from "./server.js";

/** @typedef {import("./form/body.js").Body} Body */
/** @import {Line} from "../briefing/lines.js" */

/** A tablet may have changed regions with a request still queued. @param {Body} request */
export const isOfAnotherRegion = ({ region }) => Boolean(region) && region !== boot.region;

/** Until the server has answered, this device knows who is asking and on what frequency. @param {Body} request */
export const linesOf = (request) =>
  briefing(policy, wording.briefing, {
    ...signedInPerson(),
    default_frequency: isOfAnotherRegion(request) ? "" : boot.frequency || policy.dispatch.frequencies[0],
    ...request,
  });

/** @param {string} code @param {string} words @param {Body} request */
export function toneOf(code, words, request) {
  const { topics, landing, no_hazard } = wording.briefing;
  if (code.endsWith("_hazards") && new RegExp(no_hazard, "i").test(words)) return "";
  return code === "landing" ? landing[lzStatus(placeIn(request))][1] : topics[code].tone;
}

/** @param {Line[]} lines @param {Body} request */
export function drawnLines(lines, request) {
  const rows = lines.flatMap(({ code, label, words }) => {
    const tone = toneOf(code, words, request);
    return [make("dt", label), make(tone ? `dd.${tone}` : "dd", words)];
  });
  return make("dl.facts", ...rows);
}

/** @param {Body} request @param {import("./dom.js").Child} [caution] */
export function briefingCard(request, caution) {
  const lines = linesOf(request).filter(({ code }) => wording.briefing.topics[code].for_pilot);
  const speak = () => {
    speechSynthesis.cancel();
    const words = lines.map((line) => `${line.label}: ${line.words}.`).join(" ");
    speechSynthesis.speak(new SpeechSynthesisUtterance(words));
  };
  return [
    make("h2", "Say to the pilot"),
    make("div.script", caution, drawnLines(lines, request)),
    "speechSynthesis" in window && button("Read aloud", speak),
  ];
}
