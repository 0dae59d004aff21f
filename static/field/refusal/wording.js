// What the patient is told, and signs.
import { policy } from "../boot.js";

/** @import {Given, Rules} from "./validity.js" */

/** @param {string} language @param {Given} times Empty where minutes are beside the point. */
function risksIn(language, times) {
  const statement = /** @type {any} */ (policy.refusal)[language];
  if (!(times.saved_min >= 1)) return statement.without_minutes;
  /** @type {Record<string, number>} */
  const minutes = {
    air_min: times.air_total_min,
    ground_min: times.ground_total_min,
    saved_min: times.saved_min,
  };
  /** @type {string} */
  const template = statement.with_minutes;
  return template.replace(/\{(\w+)\}/g, (_, name) => String(Math.round(minutes[name])));
}

/** The risks, as fields of the record. @param {Given} given @param {Given | null} [times] @returns {Given} */
export function risksOf({ language = "en", refused = "aircraft" }, times) {
  const relevant = (refused === "aircraft" && times) || {};
  return {
    risk_statement: risksIn(language, relevant),
    ...(language !== "en" && { risk_statement_en: risksIn("en", relevant) }),
    ...(relevant.saved_min >= 1 && { minutes_lost: relevant.saved_min }),
  };
}

/** What a signature says, as fields of the record. @param {Rules} rules @param {Given} given @returns {Given} */
export function declarationOf({ words }, { language = "en", refused, refused_by: by }) {
  /** @param {Given} said */
  const declared = (said) =>
    [said.refuses[refused], by === "guardian" && said.as_guardian, said.understands]
      .filter(Boolean)
      .join(" ");
  return {
    declaration: declared(words[language]),
    ...(language !== "en" && { declaration_en: declared(words.en) }),
  };
}
