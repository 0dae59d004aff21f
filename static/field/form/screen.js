// Redraws everything that follows from the answers.
import { assess } from "../../policy/assess.js";
import { alternatives } from "../../travel/plan.js";
import { clockTime, policy } from "../boot.js";
import { button, byId, fillFrom, make } from "../dom.js";
import { deliveryOf } from "../outbox.js";
import { subscribe } from "../storage.js";
import { drawActions } from "./actions.js";
import { annotate, get } from "./answers.js";
import { currentBody } from "./body.js";
import { mountChart } from "./chart.js";
import { applyEstimates } from "./estimates.js";
import { drawGuide, nextQuestion } from "./guide.js";
import { drawHospitalCautions, drawHospitals } from "./hospitals.js";
import { clearedWords, keepChecks, moveWords, noticeMove, site, startAfresh } from "./moving.js";
import { drawPatient, resetPatient } from "./patient.js";
import { mountPosition } from "./position.js";
import * as session from "./session.js";
import { sitesArrived } from "./sites.js";
import { currentStep } from "./steps.js";
import { drawTimes } from "./times.js";
import { advisesGround, drawReasons, drawVerdict, drawWarnings } from "./verdict.js";

/** For a change that no person made, which alone starts no draft. */
function redrawAndKeep() {
  redraw();
  session.saveIfStarted();
}

export const scene = mountPosition("location", redrawAndKeep);
const touchdown = mountPosition("landing_zone", redrawAndKeep);
const [drawChart, drawSmallChart] = [mountChart(byId("chart"), redraw), mountChart(byId("small-chart"))];
/** The steps that are drawn by the later script. @type {Record<string, (body: import("./body.js").Body) => void>} */
const later = {};
/** Absent until the later script is here, which no request waits for. @type {typeof import("./caveats.js") | undefined} */
export let caveats;
/** @type {string | undefined} */
let notice;
let isDecisionReceived = false;

export function currentCase() {
  const body = currentBody();
  const assessment = assess(policy, body.facts);
  return { body, assessment, verdict: caveats?.shownVerdict(body, assessment.verdict) ?? assessment.verdict };
}

async function noticeReceipt() {
  const { byGround } = session.subject;
  const isReceived = Boolean(byGround && (await deliveryOf(byGround.id)).state === "sent");
  if (isReceived === isDecisionReceived) return;
  isDecisionReceived = isReceived;
  drawNotices();
}

function drawNotices() {
  const [{ byGround }, isDrill] = [session.subject, get("drill")];
  fillFrom("notices", [isDrill, byGround, isDecisionReceived, notice], () => [
    isDrill && make("p.banner.loud.warn", "DRILL: no aircraft will fly."),
    byGround &&
      make(
        "p.banner.drive",
        make(
          "strong",
          `Going by ground since ${clockTime(byGround.at)}. No aircraft is coming for this patient. `,
        ),
        isDecisionReceived ? "Recorded for review." : "The record is not sent yet.",
      ),
    notice && make("p.banner.info", notice),
  ]);
  fillFrom("moved", site.setAside ? moveWords() + clearedWords() : "", () => [
    site.setAside &&
      make(
        "div.banner.warn",
        make("p", make("strong", "Is this the same site? "), `${moveWords()}, so ${clearedWords()}.`),
        make("div.pair", button("Same site", keepChecks), button("New site", startAfresh)),
      ),
  ]);
}

/** Only the step in view is drawn. @returns {void} */
export function redraw() {
  const [{ subject }, step] = [session, currentStep()];
  scene.doubtIfAway();
  const plan = applyEstimates(redrawAndKeep);
  const { body, assessment, verdict } = currentCase();
  if (noticeMove(body, step === "zone" && !byId("zone-place").hidden)) return redraw();
  const others = alternatives(policy, plan, body.facts, assessment.verdict);
  annotate();
  if (step === "place") scene.draw();
  if (step === "patient") drawPatient(body, assessment);
  if (step === "place" || step === "patient") drawSmallChart(body.facts, assessment.times);
  if (step === "times") {
    drawHospitals(plan, others);
    drawChart(body.facts, assessment.times, subject.timesAt);
    drawTimes(subject);
  }
  if (step === "zone") touchdown.draw();
  later[step]?.(body);

  const question = verdict === "open" ? "ready_min" : nextQuestion(body, assessment);
  const [isDriving, afterRefusal] = [advisesGround(verdict), caveats?.drawCaveats()];
  const asksFirst = drawActions(subject, isDriving, step === "zone", Boolean(question), afterRefusal);
  drawGuide(body, assessment, question, asksFirst);
  drawVerdict(assessment, verdict, others, subject.timesAt, caveats?.ifTrapped(body));
  drawNotices();
  drawWarnings(body, assessment, Boolean(subject.requestId));
  drawHospitalCautions(plan, others, isDriving);
  drawReasons(assessment);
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

/** GPS speaks only for a new scene. A call's scene is where it was given, wherever the tablet has gone since. */
export function followGps() {
  if (session.subject.held) scene.forgetGps();
  else scene.follow(() => !session.touchedAt);
}

/** After the form has turned to another patient. @param {string} [message] */
export function redrawAfresh(message) {
  notice = message;
  touchdown.forgetGps();
  followGps();
  resetPatient();
  noticeReceipt();
  redraw();
}

/** Fetches what the first screen can do without. */
export function loadTheRest() {
  subscribe(noticeReceipt);
  sitesArrived.then(redrawAndKeep);
  sitesArrived.then(async () => (await import("../roads.js")).downloadRoads(redrawAndKeep));
  Promise.all([import("./zone.js"), import("./summary.js")]).then(([{ drawZone }, summary]) => {
    Object.assign(later, { zone: drawZone, review: summary.drawSummary });
    caveats = summary;
    redraw();
  });
}
