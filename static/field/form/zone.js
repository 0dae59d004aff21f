// The landing zone: its checklist, and the known sites nearby.
import { describeFrom, distanceMi } from "../../geo/point.js";
import { policy, sites } from "../boot.js";
import { briefingCard } from "../briefing.js";
import { button, byId, fill, make } from "../dom.js";
import { answer, get, pointOf } from "./answers.js";
import { site as checkedSite, keepChecks } from "./moving.js";
import { nearestFirst, pointValues } from "./position.js";
import { requestAsEdited } from "./session.js";

/** @typedef {import("./body.js").Body} Body */

const OFFERED = 4;
const AT_SCENE_MI = 0.25;
const landable = sites.filter(({ kind, helipad }) => kind !== "hospital" || helipad);

const checklist = () =>
  policy.landing_zone.checklist.filter(
    (item) => item.when === "always" || get("landing_zone.night") === "true",
  );

/** Answers yes to what is still unanswered. A no stays. */
export function passRemainingChecks() {
  const open = checklist()
    .map(({ id }) => `landing_zone.checklist.${id}`)
    .filter((name) => !get(name));
  answer(Object.fromEntries(open.map((name) => [name, true])));
}

/** @param {import("../boot.js").Site} site */
function landAt(site) {
  const scene = pointOf("location");
  answer({
    ...pointValues("landing_zone", site),
    "landing_zone.typed": "",
    "landing_zone.name": site.name,
    "landing_zone.elevation_ft": site.elevation_ft,
    ...(scene && distanceMi(scene, site) > AT_SCENE_MI && { scene: "rendezvous" }),
  });
}

function knownSites() {
  const [scene, zone] = [pointOf("location"), pointOf("landing_zone")];
  if (!scene) return [];
  const hospital = sites.find(({ name }) => name === get("destination"));
  return nearestFirst(landable, scene)
    .slice(0, OFFERED)
    .map((site) => {
      const isToward = hospital && distanceMi(site, hospital) < distanceMi(scene, hospital);
      const traits = [describeFrom(site, "the scene", scene), isToward && "toward the hospital", site.notes];
      const label = make("span", site.name, make("small", traits.filter(Boolean).join(" · ")));
      return button(label, () => landAt(site), Boolean(zone) && site.latitude === zone?.latitude);
    });
}

const movedNotice = () =>
  make(
    "div.banner.warn.cluster.spread",
    "The LZ has moved, so its checks are cleared. Check the new site.",
    button("Same site: keep the checks", keepChecks),
  );

/** @param {Body} body */
export function drawZone(body) {
  fill(byId("moved"), checkedSite.setAside && movedNotice());
  byId("step-zone").classList.toggle("by-day", !body.landing_zone.night);
  byId("step-zone").classList.toggle("at-rendezvous", Boolean(body.landing_zone.rendezvous));
  const known = knownSites();
  fill(byId("known-sites"), known.length > 0 && make("h3", "Nearest known sites"), ...known);
  fill(byId("briefing"), ...briefingCard(requestAsEdited()));
}
