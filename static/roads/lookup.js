// The drive from a point to a hospital, and the point in words. The twin of ems_field/roads/lookup.py.
import { direction, distanceMi, METERS_PER_MI } from "../geo/point.js";
import { BACKWARD, FORWARD, Network, NO_ROUTE, STEP_S } from "./network.js";

/** @import {Point} from "../geo/point.js" */

const [REACH_MI, SCHEMATIC_REACH_MI] = [5, 15];
const [DETOUR_M, ON_THE_ROAD_M] = [400, 50];
const [NAMED_WITHIN_MI, TOWN_WITHIN_MI] = [2, 40];
const OBSCURITY = [1, 1, 1.5, 3];

/** @param {Point} point */
const keyOf = ({ latitude, longitude }) => `${latitude} ${longitude}`;

export class Roads {
  /** @type {{key?: string, spot?: import("./network.js").Spot | null}} */
  last = {};

  /** @param {ArrayBuffer} file */
  constructor(file) {
    this.network = new Network(file);
    const { entrances, is_schematic: isSchematic } = this.network.header;
    this.numbers = new Map(entrances.map((entrance, number) => [keyOf(entrance), number]));
    this.isSchematic = isSchematic;
    this.credit = isSchematic ? "Schematic demo roads, not for navigation" : "© OpenStreetMap contributors";
  }

  /** Seconds to a hospital, or none. @param {import("./network.js").Spot} spot @param {number} number */
  drivesFrom({ stretch, share }, number) {
    const { header, columns } = this.network;
    const entrance = header.entrances[number];
    const row = number * (columns.steps.length / header.entrances.length);
    const wholeS = columns.tenths[stretch] / 10;
    const drives = [];
    for (const [way, junction, part, ahead] of [
      [FORWARD, columns.end[stretch], 1 - share, entrance.share - share],
      [BACKWARD, columns.start[stretch], share, share - entrance.share],
    ]) {
      if (!(columns.traits[stretch] & way)) continue;
      const steps = columns.steps[row + junction];
      if (steps !== NO_ROUTE) drives.push(part * wholeS + steps * STEP_S);
      if (entrance.stretch === stretch && ahead * wholeS > -STEP_S) drives.push(Math.abs(ahead) * wholeS);
    }
    return drives;
  }

  /** @param {number} stretch */
  leadsSomewhere(stretch) {
    const { header, columns } = this.network;
    const { steps, traits, start, end } = columns;
    for (let row = 0; row < steps.length; row += steps.length / header.entrances.length) {
      if (traits[stretch] & FORWARD && steps[row + end[stretch]] !== NO_ROUTE) return true;
      if (traits[stretch] & BACKWARD && steps[row + start[stretch]] !== NO_ROUTE) return true;
    }
    return false;
  }

  /** @param {Point} point */
  snapped(point) {
    const [{ network }, { latitude, longitude }] = [this, point];
    const [south, west, north, east] = network.header.bounds ?? [-90, -180, 90, 180];
    const isInside = south <= latitude && latitude <= north && west <= longitude && longitude <= east;
    const reachMi = this.isSchematic ? SCHEMATIC_REACH_MI : REACH_MI;
    const spot = network.nearest(point, isInside ? reachMi * METERS_PER_MI : DETOUR_M);
    if (!spot || this.leadsSomewhere(spot.stretch)) return spot;
    return network.nearest(point, spot.metersAway + DETOUR_M, (each) => this.leadsSomewhere(each)) ?? spot;
  }

  /**
   * Null unless these roads come near `start`, and were built for a hospital at `end`.
   * @param {Point} start @param {Point} end @returns {import("../travel/times.js").Route | null}
   */
  route(start, end) {
    const number = this.numbers.get(keyOf(end));
    if (number === undefined) return null;
    if (this.last.key !== keyOf(start)) this.last = { key: keyOf(start), spot: this.snapped(start) };
    const { spot } = this.last;
    if (!spot) return null;
    const drives = this.drivesFrom(spot, number);
    return {
      minutes: drives.length
        ? (Math.min(...drives) + this.network.header.entrances[number].seconds) / 60
        : null,
      off_road_mi: spot.metersAway > ON_THE_ROAD_M ? spot.metersAway / METERS_PER_MI : 0,
      is_schematic: this.isSchematic,
    };
  }

  /** Such as "Hwy 155, 2 mi north of Kernville". @param {Point} point */
  place(point) {
    return [this.roadInWords(point), this.townInWords(point)].filter(Boolean).join(", ") || null;
  }

  /** @param {Point} point */
  roadInWords(point) {
    const { header, columns } = this.network;
    const spot = this.network.nearest(point, NAMED_WITHIN_MI * METERS_PER_MI, (each) => columns.name[each]);
    if (!spot) return null;
    const name = header.names[columns.name[spot.stretch]];
    const tenths = Math.round((spot.metersAway / METERS_PER_MI) * 10);
    return tenths ? `${tenths / 10} mi off ${name}` : name;
  }

  /** @param {Point} point */
  townInWords(point) {
    const [nearest] = this.network.header.towns
      .map((town) => ({ town, miles: distanceMi(town, point) }))
      .filter(({ miles }) => miles <= TOWN_WITHIN_MI)
      .sort((one, other) => one.miles * OBSCURITY[one.town.rank] - other.miles * OBSCURITY[other.town.rank]);
    if (!nearest) return null;
    const { town, miles } = nearest;
    return miles >= 0.5
      ? `${Math.round(miles)} mi ${direction(town, point)} of ${town.name}`
      : `at ${town.name}`;
  }
}
