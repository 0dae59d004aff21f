// Saying what is on one side of the landing zone, and what became of an earlier site's hazards.
import { hazardWords } from "../../briefing/lines.js";
import { SIDES, sideOf } from "../../briefing/place.js";
import { button, byId, fill, make } from "../dom.js";
import { answer, valueFor } from "./answers.js";
import { HAZARDS, hazards, isSameHazard } from "./moving.js";
import { chip, openSheet } from "./sheet.js";

/** @typedef {Record<string, any>} Hazard */

const CLEAR = "landing_zone.clear_sides";
const KINDS = byId("compass").dataset.hazards?.split(",") ?? [];
const DISTANCES_FT = [50, 100, 150, 200, 300, 500];

/** @returns {string[]} */
export const clearSides = () => valueFor(CLEAR) ?? [];

/** @param {Hazard} hazard */
const sideOrNearby = (hazard) => (SIDES.includes(sideOf(hazard)) ? sideOf(hazard) : "");

/** At the present site. @param {string} side Empty for those that are on no one side. */
export const hazardsTo = (side) =>
  hazards().filter((hazard) => !hazard.earlier_site && sideOrNearby(hazard) === side);

/** @param {string} side @param {boolean} isClear */
export const markClear = (side, isClear) =>
  answer({ [CLEAR]: SIDES.filter((each) => (each === side ? isClear : clearSides().includes(each))) });

/** @param {Hazard} hazard */
const remove = (hazard) => answer({ [HAZARDS]: hazards().filter((each) => !isSameHazard(each, hazard)) });

/** Adds it at the present site, or corrects it. @param {Hazard} hazard */
function report({ earlier_site, seen_at, ...hazard }) {
  const list = hazards().map((each) => (isSameHazard(each, hazard) ? hazard : each));
  answer({ [HAZARDS]: list.includes(hazard) ? list : [...list, hazard] });
  markClear(sideOf(hazard), false);
}

/** @param {Hazard} hazard @param {() => void} [after] */
const earlierQuestion = (hazard, after = () => {}) =>
  make(
    "div.banner.warn",
    make("p", `At the earlier site: ${hazardWords(hazard)}`),
    make(
      "div.pair",
      ...Object.entries({ "Here too": report, "Not here": remove }).map(([words, settle]) =>
        button(words, () => {
          settle(hazard);
          after();
        }),
      ),
    ),
  );

/** One at a time, so that they never crowd out the briefing. */
export function nextEarlierQuestion() {
  const hazard = hazards().find((each) => each.earlier_site);
  return hazard && earlierQuestion(hazard);
}

/** @param {string} first The side to start on. Empty offers them all. */
export function editHazards(first) {
  let side = first;
  const [choices, distances, ending] = [make("div.stack"), make("div.stack"), make("div.pair")];
  const other = Object.assign(document.createElement("input"), { className: "form-control", maxLength: 100 });
  const title = first ? `To the ${first}` : "Add a hazard";
  const sheet = openSheet(title, choices, make("label.inline", "Something else", other), distances, ending);
  /** @param {() => void} change */
  const then = (change) => () => {
    change();
    draw();
  };
  /** @param {string} kind */
  const here = (kind) => ({ kind, ...(side && { direction: side }) });

  function addTyped() {
    if (other.value.trim()) report(here(other.value.trim()));
    other.value = "";
  }

  /** @param {Hazard} hazard */
  function distanceOf(hazard) {
    const offered = [...new Set([...DISTANCES_FT, hazard.distance_ft ?? DISTANCES_FT[0]])];
    const chips = offered.map((feet) => {
      const isChosen = feet === hazard.distance_ft;
      return chip(
        `${feet} ft`,
        then(() => report({ ...hazard, distance_ft: isChosen ? undefined : feet })),
        isChosen,
      );
    });
    return make("fieldset", make("legend.eyebrow", `How far: ${hazard.kind}`), make("div.chips", ...chips));
  }

  function draw() {
    const found = hazardsTo(side);
    const named = found
      .map(({ kind }) => kind)
      .filter((kind) => !KINDS.some((usual) => isSameHazard(here(usual), here(kind))));
    const kinds = [...KINDS, ...named].map((kind) => {
      const known = found.find((hazard) => hazard.kind.toLowerCase() === kind.toLowerCase());
      return chip(
        kind,
        then(() => (known ? remove(known) : report(here(kind.toLowerCase())))),
        Boolean(known),
      );
    });
    const sides = ["", ...SIDES].map((each) =>
      chip(
        each || "nearby",
        then(() => (side = each)),
        each === side,
      ),
    );
    const earlier = hazards().filter((hazard) => hazard.earlier_site && sideOrNearby(hazard) === side);
    fill(
      choices,
      !first && make("fieldset", make("legend.eyebrow", "Which side?"), make("div.chips", ...sides)),
      ...earlier.map((hazard) => earlierQuestion(hazard, draw)),
      make("fieldset", make("legend.eyebrow", "What is there?"), make("div.chips", ...kinds)),
    );
    fill(distances, ...found.map(distanceOf));
    const callClear = () => {
      if (!other.value.trim()) markClear(side, true);
      sheet.close();
    };
    const done = button(found.length || !first ? "Done" : "Not checked", () => sheet.close());
    done.classList.toggle("btn-primary", found.length > 0);
    fill(ending, first && !found.length && !earlier.length && button("This side is clear", callClear), done);
  }
  // Not on leaving the box, which would move the buttons from under the finger that left it.
  other.addEventListener("keydown", ({ key }) => key === "Enter" && then(addTyped)());
  other.oninput = () => fill(ending.lastElementChild, "Done");
  sheet.addEventListener("close", addTyped);
  draw();
  // The dialog opened with only the box to focus, which would raise a keyboard over the choices.
  choices.querySelector("button")?.focus();
}
