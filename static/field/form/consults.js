// The physician's word that a policy prompts for: who was called, and what they said.
import { all } from "../dom.js";
import { valueFor } from "./answers.js";

/** @typedef {{clause: string, physician?: string, advice?: string}} Consult */

/** One for each clause. Its inputs are `${name}.physician` and `${name}.advice`. */
export const consultBoxes = all("[data-consult]").map((box) => ({
  box,
  clause: box.dataset.consult ?? "",
  name: box.id,
}));

/** @returns {Consult[]} */
export const recordedConsults = () =>
  consultBoxes
    .map(({ clause, name }) => ({
      clause,
      physician: valueFor(`${name}.physician`),
      advice: valueFor(`${name}.advice`),
    }))
    .filter(({ physician, advice }) => physician || advice);

/** The answers that would give these. @param {Consult[]} consults @returns {import("./answers.js").Values} */
export const consultValues = (consults) =>
  Object.fromEntries(
    consultBoxes.flatMap(({ clause, name }) => {
      const consult = consults.find((each) => each.clause === clause);
      return [
        [`${name}.physician`, consult?.physician],
        [`${name}.advice`, consult?.advice],
      ];
    }),
  );
