// Finds every position in a text, a CAD page or a messenger's note. The twin of ems_field/geo/messages.py.
import { HELP, readAngles, WORDS_IGNORED } from "./angles.js";
import { attempt, UnreadableError } from "./candidate.js";
import { readPlusCode, readUtm } from "./codes.js";
import { readGrid } from "./grid.js";
import { LINK, readLink } from "./links.js";
import { CODES, PAIRS } from "./prose.js";

/** @typedef {import("./candidate.js").Candidate} Candidate */
/** @typedef {(text: string) => string} Decode */

const READ = "\0";
const CAPTION = /dropped pin|(?:my |current |shared )?location/g;
const PATIENT = /\b(?:patients?|pts?|victims?|injured|scene|crash|incident)\b[^\d\0]{0,20}$/;
const UNREADABLE_PART = "Another part of the text looks like a position, but could not be read.";
/** @type {[RegExp, string][]} */
const NOT_READ = [
  [
    /\/\/\/\w+\.\w+\.\w+|w3w\.co|what3words|^[a-z]{3,}\.[a-z]{3,}\.[a-z]{4,}$/,
    "This is a what3words address, which only its own app can read. Ask for the coordinates.",
  ],
  [
    /\b[2-9cfghjmpqrvwx]{4,6}\+[2-9cfghjmpqrvwx]{2,3}\b/,
    "This is a short Plus Code. Ask for the full one, with 8 characters before the plus.",
  ],
];

/** @param {string} text */
const readAlone = (text) => readPlusCode(text) ?? readUtm(text) ?? readGrid(text) ?? readAngles(text);

/** @param {RegExpMatchArray} match */
function readPair([, ...halves]) {
  const pair = halves.filter(Boolean).join(", ").replace(/\by\b/g, "lat").replace(/\bx\b/g, "lon");
  const whole = pair.replace(/(^|[^\d.])(\d{2,3})(\d{6})(?![\d.])/g, "$1$2.$3");
  const candidate = readAngles(whole);
  if (whole !== pair) candidate.doubts.push("The digits were taken as millionths of a degree.");
  return candidate;
}

/** @param {string} written @param {Decode} decode @returns {[Candidate[], UnreadableError[]]} */
function searched(written, decode) {
  let rest = written;
  /** @type {{start: number, isLink: boolean, candidate: Candidate}[]} */
  const found = [];
  /** @param {RegExp} pattern @param {(match: RegExpMatchArray) => Candidate} read */
  function take(pattern, read, isLink = false) {
    const problems = [];
    for (const match of [...rest.matchAll(pattern)]) {
      const [start, { length }, candidate] = [match.index, match[0], attempt(() => read(match))];
      if (candidate instanceof UnreadableError) {
        problems.push(candidate);
        if (isLink) continue;
      } else if (Math.min(...Object.values(candidate.point).map(Math.abs)) > 90) continue;
      else found.push({ start, isLink, candidate });
      rest = rest.slice(0, start) + READ.repeat(length) + rest.slice(start + length);
    }
    return problems;
  }

  const linkProblems = take(LINK, ([link]) => readLink(decode(link).replace(/[.,;!)>]+$/, "")), true);
  const text = decode(rest);
  rest = text;
  const problems = [
    ...CODES.flatMap((pattern) => take(pattern, (code) => readAlone(code[1]))),
    ...PAIRS.flatMap((pattern) => take(pattern, readPair)),
  ];
  const words = rest.replace(CAPTION, "");
  if (found.length === 1 && !(/[a-z]\w/.test(words) || found[0].isLink) && /\w/.test(words))
    return [[], problems];
  const doubts = /\w/.test(words) || !found.some(({ isLink }) => isLink) ? [WORDS_IGNORED] : [];
  if (problems.length) doubts.push(UNREADABLE_PART);
  /** @param {(typeof found)[0]} each */
  const rank = ({ start, isLink }) => 2 * Number(!PATIENT.test(text.slice(0, start))) + Number(isLink);
  found.sort((one, other) => rank(one) - rank(other) || other.start - one.start);
  return [
    found.map(({ candidate }) => ({ ...candidate, doubts: [...candidate.doubts, ...doubts] })),
    [...problems, ...linkProblems],
  ];
}

/** At least one, the likeliest first. @param {string} text @param {Decode} decode @returns {Candidate[]} */
export function findPositions(text, decode) {
  const whole = text.match(LINK) ? new UnreadableError(HELP) : attempt(() => readAlone(decode(text)));
  const isRead = !(whole instanceof UnreadableError);
  if (isRead && !whole.doubts.includes(WORDS_IGNORED)) return [whole];
  const [found, problems] = searched(text, decode);
  if (found.length) return found;
  if (isRead) return [whole];
  const known = NOT_READ.find(([pattern]) => pattern.test(text));
  if (known) throw new UnreadableError(known[1]);
  throw problems.length && whole.message === HELP ? problems[0] : whole;
}
