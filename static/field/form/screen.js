// Redraws everything that follows from the answers.
import { assess } from "../../policy/assess.js";
import { alternatives } from "../../travel/plan.js";
import { policy } from "../boot.js";
import { byId, fill, make } from "../dom.js";
import { annotate, form, get } from "./answers.js";
import { currentBody } from "./body.js";
import { applyEstimates } from "./estimates.js";
import { drawHospital, drawTimeStep } from "./hospitals.js";
import { openMap } from "./mapping.js";
import { noticeMove } from "./moving.js";
import { drawPatient } from "./patient.js";
import { mountPosition } from "./position.js";
import { subject } from "./session.js";
import { currentStep } from "./steps.js";
import { drawSummary } from "./summary.js";
import { drawVerdict, SEND_WORDS } from "./verdict.js";
import { drawZone } from "./zone.js";

const [scene, touchdown] = [mountPosition("location", openMap), mountPosition("landing_zone", openMap)];
/**
 * Only the step in view is drawn.
 * @type {Record<string, (body: import("./body.js").Body, assessment: import("../../policy/types.js").Assessment,
 *   plan: import("../../travel/plan.js").Plan) => void>}
 */
const STEP_DRAWINGS = {
  place: scene.draw,
  patient: drawPatient,
  times: (_body, _assessment, plan) => drawTimeStep(plan),
  zone(body) {
    touchdown.draw();
    drawZone(body);
  },
  review: drawSummary,
};
/** @type {string | undefined} */
let notice;

export function currentCase() {
  const body = currentBody();
  return { body, assessment: assess(policy, body.facts) };
}

let drawnMode = "";

function drawMode() {
  const [isAmending, kind, isDrill] = [Boolean(subject.requestId), get("kind"), get("drill")];
  const mode = [isAmending, kind, isDrill, subject.incidentId, notice].join();
  if (mode === drawnMode) return;
  drawnMode = mode;
  const words = isAmending ? "Send changes" : SEND_WORDS[kind];
  form.classList.toggle("amending", isAmending);
  fill(byId("send"), isDrill ? `${words} (drill)` : words);
  fill(byId("discard"), isAmending ? "Back to status" : "Clear form");
  fill(
    byId("notices"),
    isDrill && make("p.banner.loud.warn", "DRILL: no aircraft will fly."),
    isAmending && make("p.banner.info", "Amending a request. Changes go when you tap Send changes."),
    subject.incidentId && make("p.banner.info", "Another patient on the same incident and landing zone."),
    notice && make("p.banner.info", notice),
  );
}

/** @returns {void} */
export function redraw() {
  const plan = applyEstimates();
  const { body, assessment } = currentCase();
  if (noticeMove(body)) return redraw();
  annotate();
  drawMode();
  STEP_DRAWINGS[currentStep()]?.(body, assessment, plan);
  const others = alternatives(policy, plan, body.facts, assessment.verdict);
  drawHospital(plan, others);
  drawVerdict(body, assessment, others, subject.timesAt);
}

let isRedrawDue = false;

/** One edit may raise several events, and a redraw between them would have the browser lay out twice. */
export function redrawSoon() {
  if (isRedrawDue) return;
  isRedrawDue = true;
  queueMicrotask(() => {
    isRedrawDue = false;
    redraw();
  });
}

/** After the form has turned to another patient. @param {string} [message] */
export function redrawAfresh(message) {
  notice = message;
  for (const position of [scene, touchdown]) position.forgetGps();
  redraw();
}
