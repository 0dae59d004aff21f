// Reads a latitude and a longitude in degrees, with or without minutes and seconds.
// The twin of ems_field/geo/angles.py, which gives the reasons.
import { UnreadableError } from "./candidate.js";

/** @typedef {import("./candidate.js").Candidate} Candidate */
/** @typedef {{angle: number, name: string, parts: string[], doubts: string[]}} Axis */

export const HELP =
  "Give a latitude and a longitude, in degrees or in degrees and minutes, or a full USNG reference.";
export const WORDS_IGNORED = "The words around the numbers were ignored.";
const MOST_TOKENS = 40;
const WORDS = Object.entries({
  "n|north": "n",
  "s|south": "s",
  "e|east": "e",
  "w|west": "w",
  "d|o|degs?|degrees?": "°",
  "m|mins?|minutes?": "'",
  "secs?|seconds?": '"',
  "lat|latitude": "Y",
  "lon|long|lng|longitude": "X",
  "minus|negative": "-",
  "and|by": ",",
  "at|gps|coords?|coordinates|location|position": "",
});
const AXIS = /^([XY]?)([nsew]?)([-+]?)#([\d.]+)°?(?:-?#([\d.]+)'?(?:-?#([\d.]+)"?)?)?([nsew]?)([XY]?)$/;

/** @param {string} written */
function tokenize(written) {
  let text = written
    .replace(/lat[a-z]*[ /,-]*l(?:on|ng)[a-z]*|\.$/g, " ")
    .replace(/"([a-z]+)"/g, "$1")
    .replace(/ (?:point|decimal) (?=\d)/g, ".")
    .replace(/(\d)([°'"])(\.\d+)/g, "$1$3$2");
  const seconds = /(\d ?m ?[\d.]+ ?)s(?![a-df-mo-rt-vx-z]|ec)/g;
  if (text.match(seconds)?.length === 2) text = text.replace(seconds, '$1"');
  if (text.match(/\d,(?=\d)/g)?.length === 2) text = text.replace(/(\d),(?=\d)/g, "$1.");
  let skippedWords = false;
  const tokens = (text.match(/[\d.]+|[a-z]+\.?|[^ :=_()[\]{}<>]/g) ?? []).map((token) => {
    if (/^\d/.test(token)) return `#${token}`;
    if (!/^[a-z]/.test(token)) return ";/|".includes(token) ? "," : token;
    const mark = WORDS.find(([word]) => new RegExp(`^(?:${word})\\.?$`).test(token))?.[1];
    skippedWords ||= mark === undefined;
    return mark ?? ",";
  });
  return { tokens: tokens.filter(Boolean), skippedWords };
}

/** @param {string} number @returns {[parts: string[], doubts: string[]]} */
function unpack(number) {
  const pieces = number.split(".");
  const [whole, minutes, ...rest] = pieces;
  if (pieces.length === 4) return [[whole, minutes, rest.join(".")], []];
  if (pieces.length === 3) {
    return /^[0-5]\d$/.test(rest[0])
      ? [pieces, ["The last digits were taken as seconds, but could be decimal minutes."]]
      : [[whole, `${minutes}.${rest[0]}`], ["The last digits were taken as decimal minutes."]];
  }
  const packed =
    number.match(/^(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)$/) ?? number.match(/^(\d{2,3})(\d\d(?:\.\d+)?)$/);
  return [packed ? packed.slice(1) : [number], []];
}

/** @param {string[]} tokens @returns {Axis | null} */
function readAxis(tokens) {
  const match = tokens.join("").replaceAll(",", "").match(AXIS);
  if (!match) return null;
  const [, labelBefore, letterBefore, sign, whole, minutes, seconds, letterAfter, labelAfter] = match;
  const label = labelBefore + labelAfter;
  const letter = letterBefore + letterAfter;
  const [parts, doubts] = minutes ? [[whole, minutes, seconds].filter(Boolean), []] : unpack(whole);
  const name = { n: "Y", s: "Y", e: "X", w: "X" }[letter] ?? label;
  if (label.length > 1 || letter.length > 1 || (label && label !== name)) return null;
  if (!/^\d{1,3}( \d\d?)*(\.\d+)?$/.test(parts.join(" "))) return null;
  if (parts.slice(1).some((part) => Number(part) >= 60)) {
    throw new UnreadableError("Minutes and seconds must be under 60. Is a decimal point missing?");
  }
  const isSouthOrWest = letter === "s" || letter === "w";
  if (sign && letter && (sign === "-") !== isSouthOrWest) {
    throw new UnreadableError("The sign and the compass letter disagree. Remove one of them.");
  }
  if (!(minutes || letter || doubts.length) && parts.length > 1) {
    doubts.push("The digits were split into degrees and minutes, but a decimal point could be missing.");
  }
  const angle = parts.reduceRight((smaller, part) => smaller / 60 + Number(part), 0);
  return { angle: sign === "-" || isSouthOrWest ? -angle : angle, name, parts, doubts };
}

/** @param {Axis} first @param {Axis} second @param {boolean} isSeparated @returns {Candidate | null} */
function pair(first, second, isSeparated) {
  if (first.name && first.name === second.name) {
    throw new UnreadableError("One value must be north or south, and the other east or west.");
  }
  const doubts = [...first.doubts, ...second.doubts];
  const decimals = [first, second].map(({ parts }) => parts[0].split(".")[1]?.length ?? 0);
  const [coarser, finer] = [...decimals].sort((a, b) => a - b);
  const isUneven = first.parts.length !== second.parts.length;
  if (isUneven || (first.parts.length === 1 && (coarser === 0 || (coarser === 1 && finer > 3)))) {
    if (!(isSeparated || (first.name && second.name))) return null;
    doubts.push("Some digits seem to be missing, which could put it miles out.");
  } else if (decimals[1] <= Math.min(3, decimals[0] - 3)) doubts.push("The second number looks cut short.");
  const [north, east] = first.name === "X" || second.name === "Y" ? [second, first] : [first, second];
  const isNamed = Boolean(first.name || second.name);
  if (isNamed && Math.abs(north.angle) > 90)
    throw new UnreadableError("A latitude cannot be over 90 degrees.");
  return { point: { latitude: north.angle, longitude: east.angle }, doubts, mayBeSwapped: !isNamed };
}

/** @param {string} text @returns {Candidate} */
export function readAngles(text) {
  const { tokens, skippedWords } = tokenize(text);
  if (tokens.length > MOST_TOKENS) throw new UnreadableError(HELP);
  const cuts = [...tokens.keys()].filter((index) => tokens[index] !== ",").slice(1);
  const separated = cuts.filter((cut) => tokens[cut - 1] === ",");
  /** @type {Map<string, Candidate>} */
  const found = new Map();
  let problem = new UnreadableError(HELP);
  for (const cut of separated.length === 1 ? separated : cuts) {
    try {
      const [first, second] = [readAxis(tokens.slice(0, cut)), readAxis(tokens.slice(cut))];
      const candidate = first && second && pair(first, second, separated.includes(cut));
      if (candidate) found.set(JSON.stringify(candidate.point), candidate);
    } catch (error) {
      if (!(error instanceof UnreadableError)) throw error;
      problem = error;
    }
  }
  if (found.size > 1) {
    throw new UnreadableError(
      "This can be read in more than one way. Put one comma, between the two values.",
    );
  }
  const [candidate] = found.values();
  if (!candidate) throw problem;
  if (skippedWords) {
    if (candidate.doubts.length) throw new UnreadableError(HELP);
    candidate.doubts.push(WORDS_IGNORED);
  }
  if (/^\D*\d+,\d\d?\D+\d+,\d\d?\D*$/.test(text)) {
    candidate.doubts.push("The commas were taken as decimal points, but could come before minutes.");
  }
  return candidate;
}
