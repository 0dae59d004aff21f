// Numbers as medics write them: 80/40, 8 mo, 220 lb, 3T. What is in doubt is not read: "34 M" is no age in months.
import { POUNDS_PER_KG } from "../../policy/facts.js";

/** @typedef {{amount: number, hasUnit?: boolean, qualified?: string, implies?: string} | undefined} Reading */
/** @typedef {[spellings: RegExp, factor: number][]} Units */

const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)`;
const PLAIN = new RegExp(`^-?${NUMBER}$`);
const MEASURE = new RegExp(String.raw`(${NUMBER})\s*([a-z/#]*)\.?\s*`, "g");
/** @type {Units} */
const IN_YEARS = [
  [/^(y|yrs?|y\/?o|years?)$/, 1],
  [/^(mos?|m\/o|mths?|months?)$/, 1 / 12],
  [/^(w|wks?|weeks?)$/, 7 / 365.25],
  [/^(d|days?)$/, 1 / 365.25],
];
/** @type {Units} */
const IN_KILOGRAMS = [
  [/^(lbs?|#|pounds?)$/, 1 / POUNDS_PER_KG],
  [/^oz$/, 1 / POUNDS_PER_KG / 16],
  [/^(kgs?|kilos?|kilograms?)$/, 1],
];

/** @param {number} number @param {number} places */
const rounded = (number, places) => Number(number.toFixed(places));

/** One amount, or a sum such as "1 yr 6 mo". @param {string} text @param {Units} units @param {string} unit For a bare number. @returns {Reading} */
function measure(text, units, unit) {
  const parts = [...text.matchAll(MEASURE)];
  if (text.replace(MEASURE, "")) return undefined;
  const hasUnit = !PLAIN.test(text);
  const amounts = parts.map(
    ([, number, typed]) => +number * (units.find(([word]) => word.test(hasUnit ? typed : unit))?.[1] ?? NaN),
  );
  return {
    amount: rounded(
      amounts.reduce((sum, part) => sum + part, 0),
      4,
    ),
    hasUnit,
  };
}

/**
 * A number, then perhaps its unit and some of these words. They are listed because others change what the number means:
 * "12 bagged" is not the patient's own rate, nor "20 in 15 s" a minute's.
 * @param {string} words @returns {(text: string) => Reading}
 */
function qualifiedBy(words) {
  const pattern = new RegExp(
    String.raw`^(${NUMBER})\s*(?:bpm|/min)?((?:[\s,/&()-]*(?:and|${words})\b[.)]?)*)$`,
  );
  return (text) => {
    const [, number, said] = text.match(pattern) ?? [];
    const qualifier = said?.replace(/^[\s,/-]+/, "");
    const qualified = qualifier && `${+number}${qualifier === "t" ? "T" : ` ${qualifier}`}`;
    return number ? { amount: +number, qualified } : undefined;
  };
}

// No age is given in more months than this, so a larger number's M is a sex.
const MOST_MONTHS = 36;

/** It implies the sex, if that follows the age. @param {string} text @returns {Reading} */
function age(text, unit = "yr") {
  const [, before, sex] = text.match(/^(.+?)[\s,]*(f|m|female|male)$/) ?? [];
  const isSex = sex && (sex !== "m" || /[a-z]$/.test(before) || +before > MOST_MONTHS);
  const said = (isSex ? before : text).replace(/\s*old$/, "").replace(/(y\D*\d+ ?)m$/, "$1mo");
  const reading = measure(said, IN_YEARS, unit);
  return reading && isSex ? { ...reading, implies: sex[0] === "f" ? "female" : "male" } : reading;
}

const wholeGcs = qualifiedBy("t|tubed|intubated");

/** Given in its parts, it implies the motor score. A total beside them must be their sum. @param {string} text @returns {Reading} */
function gcs(text) {
  const [, total, eyes, verbal, motor] = text.match(/^(\d*)\W*e([1-4])\W*v([1-5])\W*m([1-6])\)?$/) ?? [];
  const amount = +eyes + +verbal + +motor;
  if (!motor || (total && +total !== amount)) return wholeGcs(text.replace(/\/15$/, ""));
  return { amount, qualified: `${amount} E${eyes}V${verbal}M${motor}`, implies: motor };
}

const ROUGHLY = /^(~|about|approx|est)\.?\s*|-?ish$/g;
const RHYTHM = "reg|regular|irr|irreg|irregular|irregularly";

/** @type {Record<string, {help?: string, read: (text: string, unit?: string) => Reading}>} */
const NOTATIONS = {
  age: {
    help: "an age, such as 34, 34 yo M, 8 mo or 3 wk",
    read: age,
  },
  weight: {
    help: "a weight, such as 220 lb or 100 kg",
    read: (text, unit = "lb") => measure(text, IN_KILOGRAMS, unit),
  },
  pressure: {
    help: "a pressure, such as 80, 80/40 or 80/P",
    read(text) {
      const [, high, low, palpated] =
        text.match(/^(\d+\.?\d*)\s*(?:(?:\/|over)\s*(\d+)?)?\s*(?:(?:by )?(p)(?:alp)?)?\s*(?:mmhg)?$/) ?? [];
      const under = low ?? (palpated && "P");
      return high && !(+low > +high) ? { amount: +high, qualified: under && `${+high}/${under}` } : undefined;
    },
  },
  gcs: { read: gcs },
  pulse: { read: qualifiedBy(`${RHYTHM}|weak|thready|strong|bounding|radial|carotid|paced|a-?fib`) },
  breaths: { read: qualifiedBy(`${RHYTHM}|agonal|shallow|deep|labored|unlabored`) },
};

/**
 * @param {string} typed @param {DOMStringMap} limits The input's data attributes.
 * @param {string} [chosenUnit] From the menu beside it. A unit that is typed wins.
 */
export function readNumber(typed, { low, high, whole, notation = "", unit = "" }, chosenUnit) {
  const text = typed.trim().toLowerCase().replace(ROUGHLY, "");
  const [isWhole, special] = [whole !== undefined, NOTATIONS[notation]];
  const bare = unit && text.endsWith(unit.toLowerCase()) ? text.slice(0, -unit.length).trim() : text;
  const reading = special ? special.read(text, chosenUnit) : PLAIN.test(bare) ? { amount: +bare } : undefined;
  const value = reading?.amount ?? NaN;
  if (value >= Number(low) && value <= Number(high) && !(isWhole && value % 1)) {
    return { ...reading, value };
  }
  return {
    problem: `Enter ${special?.help ?? `a ${isWhole ? "whole " : ""}number from ${low} to ${high}`}.`,
  };
}

/** A stored age, as it would have been typed. @param {unknown} years */
export function ageValues(years) {
  if (typeof years !== "number" || years >= 2 || Number.isInteger(years)) return {};
  const [unit, perYear] = years < 1 / 12 - 0.001 ? ["d", 365.25] : ["mo", 12];
  return { age_years: rounded(years * perYear, 1), "age_years.unit": unit };
}

/** A stored weight, in pounds if that is how it was given. @param {number | null | undefined} kilograms */
export function weightValues(kilograms) {
  if (kilograms == null) return {};
  const pounds = rounded(kilograms * POUNDS_PER_KG, 2);
  return Number.isInteger(pounds)
    ? { "weight.typed": pounds }
    : { "weight.typed": rounded(kilograms, 2), "weight.unit": "kg" };
}
