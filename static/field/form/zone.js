// The landing zone: where it is, its checklist, and the word that it is ready.
import { lzStatus, placeIn } from "../../briefing/place.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { policy, sites } from "../boot.js";
import { briefingCard, drawnLines, linesOf, toneOf } from "../briefing.js";
import { all, ask, button, byId, fill, fillFrom, make } from "../dom.js";
import { answer, form, get, pointOf } from "./answers.js";
import { isElsewhere } from "./body.js";
import { drawCompass } from "./compass.js";
import { nextEarlierQuestion } from "./hazards.js";
import { site as checkedSite } from "./moving.js";
import { pointValues } from "./position.js";
import { nameIsPlaced } from "./sending.js";
import { requestAsEdited } from "./session.js";
import { openSheet } from "./sheet.js";
import { sitesNear } from "./sites.js";
import { goToStep, showInput } from "./steps.js";
import { milesGained } from "./verdict.js";

/** @typedef {import("./body.js").Body} Body */

const OFFERED = 6;
const AT_SCENE_MI = 0.25;
// The lines of the briefing that this step changes.
const WARNINGS = ["landing", "lz_hazards", "earlier_hazards", "failed_checks", "unchecked"];
const PARTICULARS = ["lz_position", "lz_name", "ground", "weather", "contact"];
const rules = policy.landing_zone;
const checks = rules.checklist.map((item) => {
  const name = `landing_zone.checklist.${item.id}`;
  return { ...item, name, row: byId(`div_id_${name}`) };
});

/** @param {import("../boot.js").Site} site @param {number} miles From the scene. */
function landAt(site, miles) {
  answer({
    ...pointValues("landing_zone", site),
    "landing_zone.typed": "",
    "landing_zone.name": site.name,
    "landing_zone.elevation_ft": site.elevation_ft,
    ...(miles > AT_SCENE_MI && { scene: "rendezvous" }),
  });
  goToStep("zone");
}

function landAtScene() {
  const about = ["typed", "name", "elevation_ft"].map((part) => [`landing_zone.${part}`, undefined]);
  const scene = get("scene") === "rendezvous" && { scene: "safe" };
  answer({ ...pointValues("landing_zone", {}), ...Object.fromEntries(about), ...scene });
}

byId("zone-at-scene").onclick = () => {
  if (pointOf("landing_zone") || get("landing_zone.typed") || get("scene") === "rendezvous") landAtScene();
};

for (const done of all("[data-pane]", byId("zone-place"))) done.addEventListener("click", nameIsPlaced);

/** "Safe at the scene" must not leave the pilot bound for another place that was given earlier. */
async function questionOtherSite() {
  const [scene, zone] = [pointOf("location"), pointOf("landing_zone")];
  const name = get("landing_zone.name") ?? get("landing_zone.typed");
  if (scene && zone ? distanceMi(scene, zone) <= AT_SCENE_MI : !zone && !name) return;
  const where = [name, scene && zone && describeFrom(zone, "the scene", scene)].filter(Boolean).join(", ");
  const note = make("p.banner.warn", `The form has another LZ${where && `: ${where}`}.`);
  const choices = { scene: "At the scene", other: "At that LZ" };
  if ((await ask("Where is the aircraft to land?", [note], choices, "")) === "scene") landAtScene();
  else if (scene || !zone) answer({ scene: "rendezvous" });
}

form.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLInputElement && target.name === "scene" && target.value === "safe")
    questionOtherSite();
});

function knownSites() {
  const [scene, zone] = [pointOf("location"), pointOf("landing_zone")];
  if (!scene) return [];
  return sitesNear(scene)
    .filter(({ site }) => site.kind !== "hospital" || site.helipad)
    .slice(0, OFFERED)
    .map(({ site, miles }) => {
      const gain = milesGained(site);
      const way =
        gain && (gain.leadsAway ? `away from ${gain.name}` : gain.miles > 0 && `toward ${gain.name}`);
      const traits = [describeFrom(site, "the scene", scene), way, site.notes];
      const label = make("span", site.name, make("small", traits.filter(Boolean).join(" · ")));
      return button(label, () => landAt(site, miles), Boolean(zone) && site.latitude === zone?.latitude);
    });
}

/** @param {boolean | undefined} isNight @param {string} size */
function drawChecks(isNight, size) {
  /** @type {Record<string, string>} */
  const limits = { open_area: `at least ${size}`, level: `${rules.max_slope_deg}° or less` };
  const asked = checks.filter(({ id, name, when, label, row }) => {
    // The compass asks about obstacles, side by side.
    row.hidden = !get(name) && (id === "no_obstacles" || (when === "night" && isNight === false));
    fill(all("legend", row)[0], id in limits && !/\d/.test(label) ? `${label}, ${limits[id]}` : label);
    return !row.hidden;
  });
  fill(byId("checks-done"), `Checklist, ${asked.filter(({ name }) => get(name)).length} of ${asked.length}`);
}

/** @param {Body} body */
export function drawZone({ landing_zone: zone }) {
  const feet = zone.night === false ? rules.min_size_day_ft : rules.min_size_night_ft;
  const size = `${feet}\u00a0×\u00a0${feet}\u00a0ft`;
  byId("zone-at-scene").setAttribute("aria-pressed", String(!isElsewhere(zone)));
  byId("zone-elsewhere").setAttribute("aria-pressed", String(isElsewhere(zone)));
  drawCompass(size);
  drawChecks(zone.night, size);
  if (!byId("zone-place").hidden) {
    const about = [pointOf("location"), pointOf("landing_zone"), get("ground_destination"), sites.length];
    fillFrom("known-sites", about, knownSites);
  }
  drawBriefing(requestAsEdited());
}

function openBriefing() {
  const [, ...underHeading] = briefingCard(requestAsEdited());
  const sheet = openSheet(
    "Say to the pilot",
    ...underHeading,
    button("Close", () => sheet.close()),
  );
}

/** @param {Body} request */
function drawBriefing(request) {
  const lines = linesOf(request);
  const only = (/** @type {string[]} */ codes) => lines.filter(({ code }) => codes.includes(code));
  const warnings = only(WARNINGS).map(({ code, label, words }) =>
    make(`p.banner.${toneOf(code, words, request) || "info"}`, make("small", label), make("strong", words)),
  );
  fill(
    byId("briefing"),
    !checkedSite.setAside && nextEarlierQuestion(),
    ...warnings,
    drawnLines(only(PARTICULARS), request),
    button("Say to the pilot", openBriefing),
  );
}

/** Resolves to whether the medic has called it ready, knowing what dispatch will be told is unchecked. */
export async function callReady() {
  const request = requestAsEdited();
  const status = lzStatus(placeIn(request));
  if (status === "unsafe" || status === "rendezvous_needed") {
    const isUnsafe = status === "unsafe";
    const why = isUnsafe
      ? "The form says that there is no safe landing."
      : "The rendezvous has no place yet.";
    if (
      await ask("This LZ cannot be called ready", [make("p", why)], {
        mend: isUnsafe ? "Change that" : "Say where",
      })
    ) {
      showInput(isUnsafe ? "scene" : "landing_zone.typed", false);
    }
    return false;
  }
  const doubts = linesOf({ ...request, landing_zone: { ...request.landing_zone, ready: true } })
    .filter(({ code }) => ["unchecked", "failed_checks", "earlier_hazards"].includes(code))
    .map(({ label, words }) => make("p.banner.warn", make("strong", `${label}: `), words));
  const choices = { ready: "Ready, and tell them this" };
  if (doubts.length && !(await ask("Call the LZ ready?", doubts, choices, "Keep checking"))) return false;
  // The step has shown "At the scene" as chosen, and the pilot must hear that too.
  const isAtScene = !request.facts?.scene && !isElsewhere(request.landing_zone);
  answer({ "landing_zone.ready": true, ...(isAtScene && { scene: "safe" }) });
  return true;
}
