// The ways a point is written and said. The twin of ems_field/geo/formats.py.
import { forward } from "mgrs";

export { ddm, decimal, spoken } from "./degrees.js";

/** The US National Grid, to a metre. Empty near the poles, where it ends. @param {import("./point.js").Point} point */
export function usng({ latitude, longitude }) {
  if (!(latitude >= -80 && latitude < 84)) return "";
  return forward([longitude, latitude]).replace(/(..)(\d{5})(\d{5})$/, " $1 $2 $3");
}
