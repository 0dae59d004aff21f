// The map, fetched when first asked for. A tap on it offers a point; it never sets one unasked.
import { ddm } from "../../geo/formats.js";
import { loadMap } from "../../geo/loading.js";
import { boot, sites } from "../boot.js";
import { ask, byId, make } from "../dom.js";
import { answer, pointOf } from "./answers.js";
import { pointValues } from "./position.js";
import { fromKnownPlace } from "./sites.js";

/** @param {import("../../geo/point.js").Point} point */
async function offer(point) {
  const choices = { location: "This is the scene", landing_zone: "This is the landing zone" };
  const owner = await ask(ddm(point), [make("p", fromKnownPlace(point))], choices);
  if (!owner) return;
  const rounded = { latitude: +point.latitude.toFixed(6), longitude: +point.longitude.toFixed(6) };
  answer({ ...pointValues(owner, rounded), [`${owner}.typed`]: "" });
  await openMap();
}

export async function openMap() {
  const code = await loadMap(boot.map);
  if (!code) {
    await ask("The map needs a connection the first time", [make("p", "The form works without it.")], {});
    return;
  }
  const sheet = /** @type {HTMLDialogElement} */ (byId("map-sheet"));
  if (!sheet.open) sheet.showModal();
  const points = { scene: pointOf("location"), landingZone: pointOf("landing_zone") };
  code.showMap(byId("map"), { ...boot.map, ...points, sites, onPick: offer });
}
