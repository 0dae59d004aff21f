/**
 * A Tabler icon, to go beside words. Import its drawing, so that a bundle holds only the icons it uses:
 * `import helicopter from "@tabler/icons/outline/helicopter.svg"`.
 * @param {string} drawing
 */
export function icon(drawing) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("class", "icon");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.innerHTML = drawing;
  return svg;
}
