// Reads coordinates as people type and paste them. With typed.js, the twin of ems_field/geo/reading.py.
import { findPositions } from "./messages.js";
import { otherPoints, readTyped } from "./typed.js";

/** @param {string} text @param {import("./typed.js").Area | null} [area] */
export const readCoordinates = (text, area) => readTyped(text, area, findPositions);

/** @param {string} text @param {import("./typed.js").Area | null} area */
export const otherPositions = (text, area) => otherPoints(text, area, findPositions);
