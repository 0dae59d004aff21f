// Whether a refusal stands. ems_field/refusals/validity.py is its twin, and supplies the rules.

/**
 * @typedef {object} Rules
 * @property {number} adultAge
 * @property {number} fullGcs
 * @property {number} fullMotorGcs
 * @property {string} noCapacity
 * @property {string} minorAlone
 * @property {Record<string, string>} incapacitating
 * @property {string[]} tests
 * @property {Record<string, any>} words
 */
/** @typedef {Record<string, any>} Given */

/** @param {Rules} rules @param {Given} facts @returns {string[]} */
export const impairments = (rules, { gcs, gcs_motor: motor, findings = [] }) => [
  ...(gcs < rules.fullGcs ? [`GCS ${gcs}`] : []),
  ...(motor < rules.fullMotorGcs ? [`Motor GCS ${motor}`] : []),
  ...Object.entries(rules.incapacitating).flatMap(([name, words]) => (findings.includes(name) ? words : [])),
];

/** Why it is not a valid refusal. @param {Rules} rules @param {Given} given As sent. @param {Given} facts */
export function objections(rules, given, facts) {
  const isGuardian = given.refused_by === "guardian";
  const latest = given.gcs_now === undefined ? facts : { gcs: given.gcs_now };
  const against = isGuardian ? [] : impairments(rules, latest);
  if (given.intoxicated === "yes") against.push("Intoxicated");
  if (given.intoxicated === "unchecked") against.push("Intoxication not checked");
  const lacksCapacity = against.length || !rules.tests.every((test) => given[test]);
  const isMinor = (given.patient_age_years ?? facts.age_years) < rules.adultAge;
  return [
    ...(lacksCapacity ? [rules.noCapacity, ...against] : []),
    ...(isMinor && !isGuardian ? [rules.minorAlone] : []),
  ];
}
