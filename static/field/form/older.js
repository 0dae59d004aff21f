// Reads a draft that release 1.0.0 saved, whose inputs were not all today's.

const HAZARD = "hazard.";

/** @param {import("./answers.js").Values} saved @returns {import("./answers.js").Values} */
export function todaysAnswers({ patient_weight_kg: kilograms, ...saved }) {
  const hazards = Object.entries(saved)
    .filter(([name]) => name.startsWith(HAZARD))
    .map(([name, side]) => ({
      kind: name.slice(HAZARD.length).toLowerCase(),
      ...(side !== "nearby" && { direction: side }),
    }));
  return {
    kind: "launch",
    ...saved,
    ...(hazards.length > 0 && { "landing_zone.hazards": hazards }),
    ...(kilograms && { "weight.typed": kilograms, "weight.unit": "kg" }),
  };
}
