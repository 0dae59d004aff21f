// The eight sides of the landing zone. Each is clear, has hazards, or is not checked.
import { SIDES, sideOf } from "../../briefing/place.js";
import { compass } from "../../geo/point.js";
import { byId, fill } from "../dom.js";
import { clearSides, editHazards, hazardsTo, markClear } from "./hazards.js";
import { hazards } from "./moving.js";

const [INNER, OUTER, HALF_SPAN_DEG, LINE] = [94, 199, 21.7, 19];
// As many as fit across a side.
const MOST_LETTERS = 10;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {Element[]} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {number} radius @param {number} bearing */
const at = (radius, bearing) =>
  [Math.sin, (/** @type {number} */ angle) => -Math.cos(angle)].map((axis) =>
    Number((radius * axis((bearing * Math.PI) / 180)).toFixed(1)),
  );

/** @param {number} bearing */
function wedge(bearing) {
  const [from, to] = [bearing - HALF_SPAN_DEG, bearing + HALF_SPAN_DEG];
  const outer = `M${at(OUTER, from)}A${OUTER} ${OUTER} 0 0 1 ${at(OUTER, to)}`;
  return shape("path", { d: `${outer}L${at(INNER, to)}A${INNER} ${INNER} 0 0 0 ${at(INNER, from)}Z` });
}

/** A button that shows up to three lines. @param {Element} outline @param {number[]} middle @param {() => void} onTap */
function control(outline, [x, y], onTap) {
  const texts = [0, 1, 2].map(() => shape("text", { x }));
  const group = shape("g", { role: "button", tabindex: 0 }, outline, ...texts);
  group.onclick = onTap;
  group.onkeydown = (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    onTap();
  };
  /** @param {string} tone @param {string} label @param {string[]} lines */
  const draw = (tone, label, lines) => {
    group.setAttribute("class", tone);
    group.setAttribute("aria-label", label);
    texts.forEach((text, line) => {
      text.setAttribute("y", String(y + LINE * (line - (lines.length - 1) / 2) + 6));
      fill(text, lines[line]);
    });
  };
  return { group, draw };
}

/** @param {string} side */
function tapSide(side) {
  const isUnchecked = !hazards().some((hazard) => sideOf(hazard) === side) && !clearSides().includes(side);
  // A second tap takes "clear" back at once, so that leaving the sheet never leaves a side called clear.
  markClear(side, isUnchecked);
  if (!isUnchecked) editHazards(side);
}

const sides = SIDES.map((side, index) => ({
  side,
  initials: compass(index * 45),
  ...control(wedge(index * 45), at((INNER + OUTER) / 2, index * 45), () => tapSide(side)),
}));
const pad = control(shape("rect", { x: -60, y: -60, width: 120, height: 120, rx: 14 }), [0, 0], () =>
  editHazards(""),
);
const frame = { viewBox: "-200 -200 400 400", role: "group", "aria-label": "The sides of the LZ" };
byId("compass").append(shape("svg", frame, ...sides.map(({ group }) => group), pad.group));

/** @param {Record<string, any>[]} found */
function inBrief(found) {
  const [{ kind }] = found;
  const feet = Math.min(...found.map((hazard) => hazard.distance_ft ?? Infinity));
  const what = found.length > 1 ? `${found.length} hazards` : kind.length > MOST_LETTERS ? "Hazard" : kind;
  return [what[0].toUpperCase() + what.slice(1), ...(feet < Infinity ? [`${feet} ft`] : [])];
}

/** @param {string} size The least that the region wants. */
export function drawCompass(size) {
  for (const { side, initials, draw } of sides) {
    const found = hazardsTo(side);
    const isEarlier = hazards().some((hazard) => sideOf(hazard) === side);
    const [tone, lines] = found.length
      ? ["danger", inBrief(found)]
      : clearSides().includes(side)
        ? ["go", ["Clear"]]
        : [isEarlier ? "warn" : "unchecked", [isEarlier ? "Look again" : "Not checked"]];
    draw(tone, `${side}: ${lines.join(", ")}`, [initials, ...lines]);
  }
  const nearby = hazardsTo("");
  const words = nearby.length ? `${inBrief(nearby)[0]} near` : "+ Hazard";
  pad.draw(`pad ${nearby.length ? "danger" : "info"}`, `Add a hazard. Wanted: ${size}`, ["H", size, words]);
}
