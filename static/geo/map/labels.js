// Puts each label where it can be read as its own mark's only: close beside it, or tied to it by a line.

/** @typedef {{x: number, y: number}} Spot */
/** @typedef {Spot & {width: number, height: number}} Box */
/**
 * A minor mark's label is never tied, and in a crowd a minor mark may be covered.
 * @typedef {Box & {radius: number, isMinor: boolean, side?: number}} Wanted
 */
/** @typedef {Box & {side: number, tie: Spot | null}} Placed `tie` is where the line meets the label. */

const GAP = 3;
// An untied label is at least this much further from any other mark than from its own.
const MARGIN = 10;
const TIE_STEP = 4;
// In order of preference: right, left, above, below, and the corners.
// biome-ignore format: a row for each kind of side
const DIRECTIONS = [
  [1, 0], [-1, 0], [0, -1], [0, 1],
  [1, -1], [1, 1], [-1, -1], [-1, 1],
];
// A narrow map has most of its room above and below a crowd.
const STEEP = [-0.25, 0.25, -0.55, 0.55].flatMap((across) => [
  [across, -1],
  [across, 1],
]);
const SIDES = [0, 14, 32, 52, 74, 96, 118, 140].flatMap((reach) =>
  [...DIRECTIONS, ...(reach ? STEEP : [])].map(([across, down]) => ({ across, down, reach })),
);

/** @param {Box} a @param {Box} b */
const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** @param {Spot} a @param {Spot} b */
const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);

/** @param {Box} box @param {Spot} spot @returns {Spot} */
const nearestIn = (box, { x, y }) => ({
  x: Math.min(Math.max(x, box.x), box.x + box.width),
  y: Math.min(Math.max(y, box.y), box.y + box.height),
});

/** @param {Box} box @param {Wanted} mark */
const gapTo = (box, mark) => distance(nearestIn(box, mark), mark) - mark.radius;

/** Marks drawn over each other are one place, and a label beside it is true of both. @param {Wanted} a @param {Wanted} b */
const isApart = (a, b) => distance(a, b) > Math.min(a.radius, b.radius);

/** @param {Wanted} label @param {number} side @param {number} mapWidth @returns {Placed} */
function boxAt(label, side, mapWidth) {
  const { x, y, radius, width, height } = label;
  const { across, down, reach } = SIDES[side];
  const out = (radius + GAP + reach) / Math.hypot(across, down);
  const box = {
    x: x + across * (out + width / 2) - width / 2,
    y: y + down * (out + height / 2) - height / 2,
    width,
    height,
  };
  // Above or below its mark, a label may slide along to stay on the map.
  if (down) box.x = Math.max(0, Math.min(box.x, mapWidth - width));
  return { ...box, side, tie: reach ? nearestIn(box, label) : null };
}

/** Squares that cover the line that ties a label to its mark. @param {Wanted} mark @param {Placed} label @returns {Box[]} */
function tieOf(mark, { tie }) {
  const length = tie ? distance(mark, tie) : 0;
  const points = [];
  for (let along = mark.radius + GAP; tie && along < length; along += TIE_STEP) {
    const share = along / length;
    const [x, y] = [mark.x + (tie.x - mark.x) * share, mark.y + (tie.y - mark.y) * share];
    points.push({ x: x - TIE_STEP / 2, y: y - TIE_STEP / 2, width: TIE_STEP, height: TIE_STEP });
  }
  return points;
}

/**
 * Earlier labels choose first, and one keeps its last side while that will do, so that it does not flicker.
 * @param {Wanted[]} labels @param {Spot} size The map's. @param {Box[]} controls
 * @returns {(Placed | null)[]} Null where there is no room.
 */
export function placeLabels(labels, size, controls) {
  const taken = [...controls];
  /** @param {Box} box */
  const isInside = (box) =>
    box.x >= 0 && box.y >= 0 && box.x + box.width <= size.x && box.y + box.height <= size.y;
  /** @param {Box} box */
  const isFree = (box) => !taken.some((other) => overlap(box, other));

  return labels.map((label) => {
    if (!isInside({ ...label, width: 0, height: 0 })) return null;
    const major = labels.filter(({ isMinor }) => !isMinor);
    const rivals = (label.isMinor ? labels : major).filter((other) => isApart(label, other));
    /** @param {Placed} box */
    const isPlainlyItsOwn = (box) =>
      box.tie
        ? tieOf(label, box).every((point) => isFree(point) && rivals.every((one) => gapTo(point, one) > 0))
        : rivals.every((one) => gapTo(box, one) > gapTo(box, label) + MARGIN);
    const sides = [label.side ?? 0, ...(label.isMinor ? DIRECTIONS : SIDES).keys()];
    const boxes = sides.map((side) => boxAt(label, side, size.x));
    const usable = [...boxes.filter(({ tie }) => !tie), ...boxes.filter(({ tie }) => tie && !label.isMinor)];
    /** @param {Wanted[]} marks */
    const clearOf = (marks) =>
      usable.find(
        (box) =>
          isInside(box) && isFree(box) && marks.every((one) => gapTo(box, one) >= 0) && isPlainlyItsOwn(box),
      );
    const chosen = clearOf(labels) ?? (label.isMinor ? undefined : clearOf(major));
    if (chosen) taken.push(chosen, ...tieOf(label, chosen));
    return chosen ?? null;
  });
}
