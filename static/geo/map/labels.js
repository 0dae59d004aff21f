// Puts each label beside its mark, where it covers no other label or mark.

/** @typedef {{x: number, y: number, width: number, height: number}} Box */
/** @typedef {{x: number, y: number, radius: number, width: number, height: number, side?: number}} Wanted */

const GAP = 3;
// In order of preference: right, left, above, below, the corners, and then a row further out.
// biome-ignore format: a row for each kind of side
const SIDES = [
  [1, 0], [-1, 0], [0, -1], [0, 1],
  [1, -1], [1, 1], [-1, -1], [-1, 1],
  [1, -2], [1, 2], [-1, -2], [-1, 2],
];

/** @param {Box} a @param {Box} b */
const overlap = (a, b) =>
  a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;

/** @param {Wanted} label @param {number} side @returns {Box} */
function boxAt({ x, y, radius, width, height }, side) {
  const [across, down] = SIDES[side];
  const rise = across ? height : radius + GAP + height / 2;
  return {
    x: x + across * (radius + GAP + width / 2) - width / 2,
    y: y + down * rise - height / 2,
    width,
    height,
  };
}

/**
 * Earlier labels choose first, and one keeps its last side while that is free, so that it does not flicker.
 * @param {Wanted[]} labels @param {{x: number, y: number}} size The map's. @param {Box[]} controls
 * @returns {((Box & {side: number}) | null)[]} Null where there is no room.
 */
export function placeLabels(labels, size, controls) {
  const marks = labels.map(({ x, y, radius }) => {
    return { x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius };
  });
  const taken = [...controls];
  /** @param {Box} box */
  const isInside = (box) =>
    box.x >= 0 && box.y >= 0 && box.x + box.width <= size.x && box.y + box.height <= size.y;
  return labels.map((label, rank) => {
    const boxes = [label.side ?? 0, ...SIDES.keys()].map((side) => ({ ...boxAt(label, side), side }));
    const free = boxes.filter((box) => isInside(box) && !taken.some((other) => overlap(box, other)));
    /** @param {Box[]} others */
    const clearOf = (others) => free.find((box) => !others.some((other) => overlap(box, other)));
    // In a crowd a label may cover a lesser mark, but never a greater one.
    const chosen = clearOf(marks) ?? clearOf(marks.slice(0, rank));
    if (chosen) taken.push(chosen);
    return chosen ?? null;
  });
}
