// Where to drive when no aircraft can come, or flying has stopped helping.
import { tripsFrom } from "../../travel/hospitals.js";
import { policy, sites } from "../boot.js";
import { button, make } from "../dom.js";
import { lookUps } from "../form/roads.js";
import { queueAction } from "../outbox.js";
import { joined, sheet } from "./parts.js";

/** @import {Hospital, Trip} from "../../travel/hospitals.js" */
/** @import {View} from "./view.js" */

const NEAREST_SHOWN = 3;

/** @param {Hospital} hospital */
const specialties = ({ trauma_level: trauma, pediatric_level: pediatric, burn, stroke, stemi }) =>
  [
    trauma && `trauma level ${trauma}`,
    pediatric && "pediatric",
    burn && "burn",
    stroke && "stroke",
    stemi && "STEMI",
  ].filter(Boolean);

/** As the form times them. @param {View["request"]} request @param {string} [name] Only this hospital. */
function drivesFrom({ location }, name) {
  const hospitals = sites.filter((site) => site.kind === "hospital" && (!name || site.name === name));
  const scene = { location: location.latitude == null ? undefined : location };
  return tripsFrom(policy.estimates, scene, hospitals, lookUps.held?.roads);
}

/** The crew's own choice, the nearest few, and the nearest of each specialty. @param {View["request"]} request */
function choices(request) {
  const [trips, chosen] = [drivesFrom(request), request.ground_destination];
  trips.sort((one, other) => (one.drive_min ?? Infinity) - (other.drive_min ?? Infinity));
  const covered = new Set();
  return trips.filter(({ hospital }, index) => {
    const adds = specialties(hospital).filter((each) => !covered.has(each));
    for (const each of adds) covered.add(each);
    return index < NEAREST_SHOWN || adds.length > 0 || hospital.name === chosen;
  });
}

/** @param {Trip} trip */
const driveWords = ({ drive_min: minutes, drive_source: source }) =>
  minutes === null
    ? "no road known"
    : `about ${minutes} min ${source === "road" ? "by road" : "(from the straight line)"}`;

/** @param {View} view */
export function groundPlanWords({ request }) {
  const name = request.ground_destination;
  if (!name) return "Choose a hospital to drive to.";
  const [trip] = drivesFrom(request, name);
  return `${joined([`By ground: ${name}`, trip && driveWords(trip)], ", ")}.`;
}

/** @param {View} view */
export const openGroundPlan = ({ id, request, live }) =>
  sheet("Ground plan", (close) => {
    const trips = choices(request).map((trip) => {
      const { name } = trip.hospital;
      const choose = () => {
        close();
        if (name !== request.ground_destination)
          queueAction(id, { action: "amend", ground_destination: name });
      };
      const isPlanned = name === request.ground_destination;
      const traits = [driveWords(trip), ...specialties(trip.hospital), isPlanned && "now on the record"];
      return button(make("span", name, make("small", joined(traits))), choose, isPlanned);
    });
    const none =
      "With no coordinates, or no listed hospital, there are no times to show. Ask dispatch by radio.";
    return [
      make("p", trips.length ? "Tap the hospital that you will drive to. It goes on the record." : none),
      make("div.stack.rows", ...trips),
      lookUps.held && make("small.muted", `Road closures are not known. ${lookUps.held.roads.credit}.`),
      make("p.muted", `Tell dispatch by radio.${live ? " This does not cancel the aircraft." : ""}`),
    ];
  });
