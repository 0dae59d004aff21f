// A signature kept as strokes in a fixed box, so that turning the tablet neither wipes nor bends it.
import SignaturePad from "signature_pad";

/** @typedef {[number, number][][]} Strokes */

const [WIDTH, HEIGHT, LEAST_SPAN] = [600, 200, 10];

/** The server refuses less as blank. @param {Strokes | undefined} strokes */
export function isDrawn(strokes = []) {
  const spans = [0, 1].map((axis) => {
    const values = strokes.flat().map((point) => point[axis]);
    return Math.max(...values) - Math.min(...values);
  });
  return spans.some((span) => span >= LEAST_SPAN);
}

/** @param {HTMLElement} box @param {() => void} onChange */
export function mountSignature(box, onChange) {
  const canvas = /** @type {HTMLCanvasElement} */ (box.querySelector("canvas"));
  const pad = new SignaturePad(canvas, { minWidth: 1.2, maxWidth: 2.4 });
  /** @type {Strokes} */
  let strokes = [];

  function redraw() {
    if (!canvas.clientWidth) return;
    canvas.width = canvas.clientWidth;
    canvas.height = Math.round((canvas.width * HEIGHT) / WIDTH);
    const scale = canvas.width / WIDTH;
    const groups = strokes.map((stroke) => ({
      points: stroke.map(([x, y], step) => ({ x: x * scale, y: y * scale, time: step * 16, pressure: 0.5 })),
    }));
    pad.fromData(/** @type {any} */ (groups));
  }

  pad.addEventListener("endStroke", () => {
    const scale = canvas.width / WIDTH;
    strokes = pad
      .toData()
      .map(({ points }) => points.map(({ x, y }) => [Math.round(x / scale), Math.round(y / scale)]));
    onChange();
  });
  new ResizeObserver(() => requestAnimationFrame(redraw)).observe(canvas);

  /** @param {Strokes} drawn */
  function show(drawn) {
    strokes = drawn;
    redraw();
  }
  box.querySelector("button")?.addEventListener("click", () => {
    show([]);
    onChange();
  });
  return { strokes: () => strokes, show };
}
