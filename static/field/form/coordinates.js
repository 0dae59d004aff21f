// Plain degrees are read from the start. Links, grids and messages need libraries, which come with the later script.
import { readTyped } from "../../geo/typed.js";
import { boot } from "../boot.js";

const NOT_YET = "Only plain degrees can be read until the rest of the app has loaded.";

/** @type {typeof import("../../geo/reading.js") & typeof import("../../geo/formats.js") | undefined} */
export let wholeReader;

export const wholeReaderArrived = Promise.all([
  import("../../geo/reading.js"),
  import("../../geo/formats.js"),
]).then(([reading, formats]) => {
  wholeReader = { ...reading, ...formats };
});

/** @param {string} text @returns {import("../../geo/typed.js").Reading} */
export function readPoint(text) {
  if (wholeReader) return wholeReader.readCoordinates(text, boot.area);
  const reading = readTyped(text, boot.area);
  // What is doubtful as degrees may be another notation, so no repair is offered.
  return reading.status === "ok"
    ? reading
    : { status: "error", latitude: null, longitude: null, message: NOT_YET };
}
