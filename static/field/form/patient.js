// Shows only the questions that this patient calls for.
import { isAsked, usableFacts } from "../../policy/facts.js";
import { Case } from "../../policy/logic.js";
import { policy } from "../boot.js";
import { all, byId, fill } from "../dom.js";
import { answer, get } from "./answers.js";
import { consultBoxes, recordedConsults } from "./consults.js";
import { areFindingsAnswered, isAgainstFlying, ticked } from "./findings.js";

/** @import {Assessment, Condition} from "../../policy/types.js" */

/** @type {Record<string, string>} */
const TITLES = { trauma: "Injuries, found or suspected", medical: "Medical findings" };
const findings = all("[data-shown-for]").map((chip) => ({
  chip,
  name: all("input", chip)[0].value,
  shownFor: chip.dataset.shownFor,
}));
const vitals = all(".vital").map((tile) => ({ tile, name: all("input", tile)[0].name }));
/** Whether the medic has asked for the findings of the other category. */
let isTurned = false;
let category = "trauma";

/** @param {string} one */
const other = (one) => (one === "trauma" ? "medical" : "trauma");

/** After the form has turned to another patient. */
export function resetPatient() {
  [isTurned, category] = [false, get("category") ?? "trauma"];
}

/** "None of these" was said of the findings that were on show, and not of the other category's. */
export function noticeCategory() {
  const hasChanged = get("category") !== category;
  resetPatient();
  if (hasChanged) answer({ no_findings: undefined });
}

export function turnFindings() {
  isTurned = !isTurned;
}

/** The numbers that make a condition true. @param {Case} given @param {Condition} condition @returns {string[]} */
function deciding(given, condition) {
  const [kind, subject] = condition;
  if (!given.test(condition).met) return [];
  if (kind === "criterion") return deciding(given, policy.criteria[subject].when);
  if (kind === "any" || kind === "all") return condition.slice(1).flatMap((part) => deciding(given, part));
  return /^[<>]/.test(kind) && subject !== "age_years" ? [subject] : [];
}

/** @param {Record<string, any>} facts @param {string[]} missing */
function drawVitals(facts, missing) {
  const given = new Case(policy, usableFacts(policy, facts));
  const criteria = policy.rules.flatMap((rule) => rule.shows);
  const alarming = criteria.flatMap((name) => deciding(given, policy.criteria[name].when));
  for (const { tile, name } of vitals) {
    // An unreadable number is no fact, but must stay in view to be mended.
    tile.hidden = !isAsked(policy, name, facts, missing) && !get(name);
    tile.classList.toggle("danger", alarming.includes(name));
  }
}

/** @param {string} verdict */
function drawFindings(verdict) {
  const [chosen, shown] = [ticked(), isTurned ? other(category) : category];
  const showsExceptions = isTurned || chosen.some(isAgainstFlying);
  // The other category's are counted and not shown, or each tick there would make this step taller.
  let unseen = 0;
  for (const { chip, name, shownFor } of findings) {
    const isTicked = chosen.includes(name);
    chip.hidden = shownFor === "exception" ? !showsExceptions && !isTicked : shownFor === other(shown);
    if (chip.hidden && isTicked) unseen++;
  }
  // A heading is followed by its findings.
  for (const heading of all("#findings strong")) {
    let next = heading.nextElementSibling;
    while (next?.matches(".form-check[hidden]")) next = next.nextElementSibling;
    heading.hidden = !next?.matches("[data-shown-for]");
  }
  // It speaks for the patient's own category, so it is offered only beside that, once that is known.
  all("#findings .none")[0].hidden = (isTurned || !get("category")) && !get("no_findings");
  const hasEnough = verdict !== "incomplete" && verdict !== "no_policy";
  fill(byId("findings-title"), TITLES[shown]);
  const turn = isTurned ? "Usual findings" : "Other findings";
  const optional = hasEnough && !areFindingsAnswered() && "Optional: the verdict has enough";
  fill(byId("findings-note"), unseen ? `${unseen} more ticked under ${turn}` : optional);
  fill(byId("other-findings").lastElementChild, turn);
}

/** @param {import("./body.js").Body} body @param {Assessment} assessment */
export function drawPatient({ facts }, { missing, consults, verdict }) {
  drawVitals(facts, missing);
  drawFindings(verdict);
  byId("div_id_request.last_known_well").hidden =
    !ticked().includes("stroke") && !get("request.last_known_well");
  const wanted = [...consults, ...recordedConsults()].map(({ clause }) => clause);
  for (const { box, clause } of consultBoxes) box.hidden = !wanted.includes(clause);
}
