// Reads the file of ems_field/roads/network.py, and finds the stretch of road nearest to a point.

/** @import {Point} from "../geo/point.js" */
/**
 * @typedef {Point & {name: string, rank: number}} Town
 * @typedef {{is_schematic: boolean, bounds: number[] | null, names: string[], towns: Town[],
 *   entrances: (Point & {stretch: number, share: number, seconds: number})[],
 *   columns: Record<string, [number, number]>}} Header
 * @typedef {{stretch: number, share: number, metersAway: number}} Spot
 */

const SIGNATURE = "EMSROAD1";
export const UNITS_PER_DEGREE = 100_000;
const METERS_PER_UNIT = 1.11195;
export const [STEP_S, NO_ROUTE] = [3, -1];
export const [RANK, FORWARD, BACKWARD] = [7, 8, 16];
const SMOOTH = ["x", "y", "start", "end", "name", "steps"];

/** @param {Uint8Array} planes @param {number} count @param {boolean} isSmooth */
function column(planes, count, isSmooth) {
  const values = new Int32Array(count);
  for (let at = 0, shift = 0; at < planes.length; at += count, shift += 8) {
    for (let index = 0; index < count; index++) values[index] |= planes[at + index] << shift;
  }
  for (let index = 0, before = 0; index < count; index++) {
    values[index] = before + ((values[index] >>> 1) ^ -(values[index] & 1));
    if (isSmooth) before = values[index];
  }
  return values;
}

export class Network {
  /** Throws for anything but a whole file, such as a sign-in page. @param {ArrayBuffer} file */
  constructor(file) {
    /** @type {(from: number, length: number) => string} */
    const text = (from, length) => new TextDecoder().decode(new Uint8Array(file, from, length));
    if (text(0, SIGNATURE.length) !== SIGNATURE) throw new TypeError("These are not roads.");
    const headerLength = new DataView(file).getUint32(SIGNATURE.length, true);
    /** @type {Header} */
    this.header = JSON.parse(text(SIGNATURE.length + 4, headerLength));
    let at = SIGNATURE.length + 4 + headerLength;
    /** @type {Record<string, Int32Array>} */
    this.columns = {};
    for (const [name, [count, width]] of Object.entries(this.header.columns)) {
      this.columns[name] = column(new Uint8Array(file, at, count * width), count, SMOOTH.includes(name));
      at += count * width;
    }
    const { x, y, corners } = this.columns;
    /** Where each stretch's corners begin, and where the last one's end. */
    this.first = new Int32Array(corners.length + 1);
    /** West, east, south and north, for each stretch in turn. */
    this.boxes = new Int32Array(4 * corners.length);
    const { first, boxes } = this;
    for (let stretch = 0, corner = 0, box = 0; stretch < corners.length; stretch++, box += 4) {
      first[stretch + 1] = corner + corners[stretch];
      boxes[box] = boxes[box + 1] = x[corner];
      boxes[box + 2] = boxes[box + 3] = y[corner];
      for (; corner < first[stretch + 1]; corner++) {
        if (x[corner] < boxes[box]) boxes[box] = x[corner];
        if (x[corner] > boxes[box + 1]) boxes[box + 1] = x[corner];
        if (y[corner] < boxes[box + 2]) boxes[box + 2] = y[corner];
        if (y[corner] > boxes[box + 3]) boxes[box + 3] = y[corner];
      }
    }
  }

  /** The stretches whose boxes touch this one, in the file's units. @type {(...box: number[]) => number[]} */
  within(west, east, south, north) {
    const [{ boxes }, found] = [this, /** @type {number[]} */ ([])];
    for (let box = 0; box < boxes.length; box += 4) {
      if (boxes[box] <= east && boxes[box + 1] >= west && boxes[box + 2] <= north && boxes[box + 3] >= south)
        found.push(box / 4);
    }
    return found;
  }

  /** @param {Point} point @param {number} withinM @param {(stretch: number) => unknown} among */
  nearest({ latitude, longitude }, withinM, among = () => true) {
    const [x, y] = [longitude * UNITS_PER_DEGREE, latitude * UNITS_PER_DEGREE];
    const narrowing = Math.cos((latitude * Math.PI) / 180);
    // Most points are on a road, so a small search comes first.
    for (const meters of withinM > 1000 ? [300, withinM] : [withinM]) {
      const reach = meters / METERS_PER_UNIT + 1;
      /** @type {Spot | undefined} */
      let best;
      for (const stretch of this.within(x - reach / narrowing, x + reach / narrowing, y - reach, y + reach)) {
        const spot = among(stretch) ? this.spot(stretch, x, y, narrowing) : undefined;
        if (spot && (!best || spot.metersAway < best.metersAway)) best = spot;
      }
      if (best && best.metersAway <= meters) return best;
    }
    return null;
  }

  /** @type {(stretch: number, x: number, y: number, narrowing: number) => Spot} */
  spot(stretch, x, y, narrowing) {
    const { x: xs, y: ys } = this.columns;
    let [least, along, whole] = [Infinity, 0, 0];
    for (let corner = this.first[stretch]; corner < this.first[stretch + 1] - 1; corner++) {
      const east = (xs[corner] - x) * narrowing;
      const north = ys[corner] - y;
      const run = (xs[corner + 1] - x) * narrowing - east;
      const rise = ys[corner + 1] - y - north;
      const square = run * run + rise * rise;
      const share = Math.min(1, Math.max(0, -(east * run + north * rise) / Math.max(square, 1e-9)));
      const gap = Math.sqrt((east + share * run) ** 2 + (north + share * rise) ** 2);
      if (gap < least) {
        least = gap;
        along = whole + share * Math.sqrt(square);
      }
      whole += Math.sqrt(square);
    }
    return {
      stretch,
      share: along / (whole || 1),
      metersAway: Math.round(least * METERS_PER_UNIT * 100) / 100,
    };
  }
}
