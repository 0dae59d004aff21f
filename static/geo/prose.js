// Patterns that pick a position out of other words and numbers. The twin of ems_field/geo/prose.py.
import { PLUS_CODE, UTM } from "./codes.js";

const r = String.raw;
const DEGREES = "(?: ?(?:°|deg(?:rees?)?),? ?|[ :-])";
const MINUTES = "(?: ?(?:'|min(?:utes?)?),? ?|[ :-])";
const END = r`(?!\d|\.\d)(?: ?(?:[°'"]|(?:deg(?:rees?)?|min(?:utes?)?|sec(?:onds?)?)\b))?`;
const DMS = r`\d{1,3}${DEGREES}\d\d?${MINUTES}\d\d?(?:\.\d+)?${END}`;
const DM = r`\d{1,3}${DEGREES}\d\d?(?:\.\d+)?${END}`;
const DECIMAL = r`\d{1,3}\.\d+${END}`;
const PACKED = r`\d{4,9}(?:\.\d+)?(?!\d)`;
const ANY_SHAPE = r`(?:${DMS}|${DM}|${DECIMAL}|\d{1,3}${END})`;
const [NORTH, EAST] = ["(?:north|south|[ns])", "(?:east|west|[ew])"];
const GAP = "[ ,;/]{0,3}";
const ASIDE = r`[^a-z\d]{0,6}(?:[a-z].{0,30}?)??`;
const START = r`(?:^|[^\d.]|[a-z]\.)`;
const SIGNED = r`[-+]?\d{1,3}`;

/** @param {string} shape */
function labelled(shape) {
  const [north, east] = [
    ["latitude|lat|y", NORTH],
    ["longitude|long?|lng|x", EAST],
  ].map(([label, side]) => r`\b(?:${label})[ :=."(]{0,4}(?:${side} ?)?[-+]?${shape}(?: ?${side}\b)?`);
  return `(${north})${ASIDE}(${east})|(${east})${ASIDE}(${north})`;
}

/** @param {string} shape */
const lettered = (shape) =>
  [
    [NORTH, EAST],
    [EAST, NORTH],
  ]
    .flatMap(([first, second]) => [
      `${START}(-?${shape} ?${first})${GAP}(-?${shape} ?${second})(?![a-z])`,
      r`\b(${first} ?${shape})${GAP}(${second} ?-?${shape})`,
    ])
    .join("|");

/** @param {string[]} patterns */
const compiled = (patterns) => patterns.map((pattern) => new RegExp(pattern, "g"));

export const CODES = compiled([
  r`\b(${PLUS_CODE})\b`,
  r`\b(${UTM})`,
  r`\b(\d\d?[c-hj-np-x] ?[a-hj-np-z][a-hj-np-v] ?(?:\d{10}|\d{8}|\d{6}|\d{3,5}[ ,-]+\d{1,5}))\b`,
]);
export const PAIRS = compiled([
  ...[DMS, DM, DECIMAL, PACKED].flatMap((shape) => [labelled(shape), lettered(shape)]),
  ...[DMS, DM].map((shape) => `${START}([-+]?${shape})[ ,;/]{1,3}(-${shape})`),
  ...[DMS, DM].map((shape) => r`${START}((?=[-+]?\d+ ?°)[-+]?${shape})${GAP}((?=\d+ ?°)${shape})`),
  r`${START}(${SIGNED}\.\d{3,}°?)${GAP}(-\d{1,3}\.\d{3,})`,
  r`${START}(${SIGNED}\.\d{3,}°?)[ ,;/~_]{1,3}(${SIGNED}\.\d{3,})`,
  labelled(ANY_SHAPE),
  r`${START}(${SIGNED}\.\d+°?)(?:, ?| )(-\d{1,3}(?:\.\d+)?)(?!\d)`,
  r`${START}(${SIGNED}\.\d{4,}°?), ?(\d{1,3}(?:\.\d+)?)(?!\d)`,
  r`${START}((?:${DMS}|${DM}|${DECIMAL}) ?${NORTH})${GAP}(-?${ANY_SHAPE}(?: ?${EAST}\b)?)`,
  r`\b(${NORTH} ?(?:${DMS}|${DM}|${DECIMAL}))${GAP}(${EAST} ?${ANY_SHAPE})`,
]);
