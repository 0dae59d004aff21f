// Gets the region's roads once the form works, and says what they did and did not give.
import { boot } from "./boot.js";
import { make } from "./dom.js";
import { lookUps } from "./form/roads.js";
import { persistently } from "./later.js";
import { read, subscribe } from "./storage.js";

const RETRY_MS = 60_000;
/** @type {import("../roads/keeping.js").Source | null} */
const source = boot.map.roads;

/** Most keystrokes move no point. @type {{key?: string, place?: string | null}} */
let named = {};

lookUps.placeLine = (point) => {
  if (!lookUps.held) return undefined;
  const { roads, url } = lookUps.held;
  const key = [point.latitude, point.longitude, url].join();
  if (key !== named.key) named = { key, place: roads.place(point) };
  if (!named.place) return undefined;
  return make("div.looked-up", `Looked up: ${named.place} `, make("small", `· ${roads.credit}`));
};

lookUps.driveNote = (trip) => {
  const credit = lookUps.held?.roads.credit;
  if (!trip || !source) return "";
  if (!credit) return "The drive is a straight line until the roads have downloaded.";
  if (trip.drive_source === "straight_line")
    return "The roads do not cover this drive, so it is a straight line.";
  if (trip.drive_source === "no_road") return `No mapped road reaches ${trip.hospital.name}. ${credit}.`;
  const leg = trip.off_road_min ? `The drive includes ${trip.off_road_min} min to reach a mapped road. ` : "";
  return `${leg}Road closures are not known. ${credit}.`;
};

/** @type {Promise<typeof import("../roads/roads.entry.js")> | undefined} */
let code;

/** Fetched first, because a browser never tries a failed import again. @param {string} script */
function loadCode(script) {
  code ??= persistently(async () => {
    const response = await fetch(script);
    if (!response.ok) throw new Error("The code for roads did not arrive.");
    await response.blob();
  }).then(() => import(script));
  return code;
}

/** Opens the copy on this device, if there is one. */
export async function openKeptRoads() {
  if (source) lookUps.held ??= await (await loadCode(source.script)).keptRoads(source.url);
}

/** Keeps trying until the newest roads are here. @param {() => void} redraw */
export async function downloadRoads(redraw) {
  if (!source) return;
  const { currentRoads, stopDownloading } = await loadCode(source.script);
  // On one bar of signal, the download would crowd out a request.
  let waiting = await read("outbox");
  const unsubscribe = subscribe(async () => {
    const outbox = await read("outbox");
    if ([...outbox.keys()].some((id) => !waiting.has(id))) stopDownloading();
    waiting = outbox;
  });
  await openKeptRoads();
  redraw();
  while (lookUps.held?.url !== source.url) {
    lookUps.held = await currentRoads(source.url);
    redraw();
    if (lookUps.held?.url === source.url) break;
    await new Promise((again) => {
      setTimeout(again, RETRY_MS);
      addEventListener("online", again, { once: true });
    });
  }
  unsubscribe();
}

/** For Shift check. @returns {Promise<[passed: boolean, text: string]>} */
export async function roadsCheck() {
  const { held } = lookUps;
  if (!source) return [true, "None for this region. Drives are straight-line estimates"];
  if (!held) return [false, "Not downloaded yet. Drives are straight-line estimates"];
  if (!held.isKept) return [false, "Working, but could not be stored for use with no signal"];
  if (held.url !== source.url) return [false, "An older copy is in use until the new one downloads"];
  return [true, `Stored for use with no signal. Closures are not known. ${held.roads.credit}`];
}
