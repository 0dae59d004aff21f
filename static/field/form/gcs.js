// Adds up the Glasgow Coma Scale, and gives the motor score too where the region asks for it.
import { button, fill, make } from "../dom.js";
import { answer, inputFor } from "./answers.js";
import { chip, openSheet } from "./sheet.js";

/** Each from its lowest score up. */
const PARTS = {
  Eyes: ["None", "To pressure", "To sound", "Spontaneous"],
  Verbal: ["None", "Sounds", "Words", "Confused", "Oriented"],
  Motor: ["None", "Extension", "Abnormal flexion", "Normal flexion", "Localizes", "Obeys commands"],
};

export function scoreGcs() {
  /** @type {Record<string, number>} */
  const scores = {};
  const columns = make("div.scale");
  const sheet = openSheet(
    "Glasgow Coma Scale",
    columns,
    button("Back", () => sheet.close()),
  );

  /** @param {string} part @param {number} score */
  function choose(part, score) {
    scores[part] = score;
    if (Object.keys(scores).length < Object.keys(PARTS).length) return draw();
    const gcs = Object.values(scores).reduce((sum, each) => sum + each);
    answer({ gcs, ...(inputFor("gcs_motor") && { gcs_motor: scores.Motor }) });
    sheet.close();
  }

  function draw() {
    const drawn = Object.entries(PARTS).map(([part, responses]) => {
      const chips = responses.map((words, index) =>
        chip(`${index + 1} ${words}`, () => choose(part, index + 1), scores[part] === index + 1),
      );
      return make("fieldset.stack", make("legend.eyebrow", part), ...chips.reverse());
    });
    fill(columns, ...drawn);
  }
  draw();
}
