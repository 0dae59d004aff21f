// The map, fetched when first asked for. A tap on it offers a point; it never sets one unasked.
import { ddm } from "../../geo/formats.js";
import { boot, sites } from "../boot.js";
import { ask, byId, make } from "../dom.js";
import { answer, pointOf } from "./answers.js";
import { fromKnownPlace, pointValues } from "./position.js";

const { script, stylesheet, ...background } = boot.map;
/** @type {Promise<unknown> | undefined} */
let styled;

function loadStylesheet() {
  styled ??= new Promise((onload, onerror) => {
    document.head.append(
      Object.assign(make("link"), { rel: "stylesheet", href: stylesheet, onload, onerror }),
    );
  });
  return styled;
}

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
  /** @type {Promise<typeof import("../../geo/map.entry.js")>} */
  const code = import(script);
  const loaded = await Promise.all([code, loadStylesheet()]).catch(() => null);
  if (!loaded) {
    styled = undefined;
    await ask("The map needs a connection the first time", [make("p", "The form works without it.")], {});
    return;
  }
  const sheet = /** @type {HTMLDialogElement} */ (byId("map-sheet"));
  if (!sheet.open) sheet.showModal();
  const points = { scene: pointOf("location"), landingZone: pointOf("landing_zone") };
  loaded[0].showMap(byId("map"), { ...background, ...points, sites, onPick: offer });
}
