// A map of things that move. Each `show` changes only what differs, and leaves a view that someone chose.
import fit from "@tabler/icons/outline/focus-centered.svg";
import helicopter from "@tabler/icons/outline/helicopter.svg";
import * as L from "leaflet";
import { icon } from "../../ui/icon.js";
import { baseMap, latLng, rangeRings, text } from "./base.js";
import { placeLabels } from "./labels.js";

/** @typedef {import("../point.js").Point} Point */
/**
 * @typedef {object} Mark
 * @property {string} id
 * @property {"incident" | "lz" | "aircraft" | "hospital"} kind
 * @property {Point} point
 * @property {string} label
 * @property {string} [note] Small print under the label.
 * @property {boolean} [isWarning] Its note must not be missed.
 * @property {"chosen" | "quiet" | "stale" | "untracked" | ""} [look]
 * @property {number | null} [heading] Degrees true.
 * @property {boolean} [isFramed] The view keeps it in sight.
 * @property {Point | null} [boundFor] Joined to it by a dashed line.
 * @property {() => void} [onClick]
 */
/** @typedef {{mark: Mark, marker: L.Marker, label: HTMLElement, leg: L.Polyline, side?: number}} Drawn */

// Who gets room for a label first, and is drawn on top.
const KINDS = ["aircraft", "incident", "lz", "hospital"];
const SYMBOLS = { incident: "", lz: "LZ", hospital: "H" };
const RINGS_MI = [10, 25];
const CLOSEST_ZOOM = 12;
const PADDING_PX = 44;

/** @param {Mark} mark */
function rank({ kind, look, isWarning }) {
  if (look === "chosen") return -1;
  return isWarning ? -0.5 : KINDS.indexOf(kind) + (look === "quiet" || look === "untracked" ? 2.5 : 0);
}

export class LiveMap {
  /** @type {Map<string, Drawn>} */
  #drawn = new Map();
  #map;
  #outline;
  #rings = { around: "", layer: L.layerGroup() };
  #framed = "";
  #covered = "";
  #isHeld = false;
  #isFitting = false;

  /** @param {HTMLElement} element @param {import("./base.js").Background} background */
  constructor(element, background) {
    element.classList.add("live");
    // On a touch screen one finger scrolls the page; two move and zoom the map.
    const dragging = !matchMedia("(pointer: coarse)").matches;
    const map = baseMap(element, background, { dragging, zoomControl: false, trackResize: false });
    this.#map = map.fitWorld();
    this.#outline = background.outline && L.geoJSON(background.outline).getBounds();
    this.#addButtons();
    map.on("dragstart zoomstart", () => {
      this.#isHeld ||= !this.#isFitting;
    });
    map.on("resize", () => this.#isHeld || this.#fit());
    map.on("moveend", () => this.#placeLabels());
    document.fonts.ready.then(() => this.#placeLabels());
  }

  /** @param {Mark[]} marks */
  show(marks) {
    for (const [id, { marker, leg }] of this.#drawn) {
      if (marks.some((mark) => mark.id === id)) continue;
      marker.remove();
      leg.remove();
      this.#drawn.delete(id);
    }
    for (const mark of marks) this.#draw(mark);
    this.#ring(marks.find(({ look }) => look === "chosen")?.point);
    this.#follow(marks.filter(({ isFramed }) => isFramed));
    this.#placeLabels();
  }

  remove() {
    this.#drawn.clear();
    this.#map.remove();
  }

  #addButtons() {
    const zoom = L.control.zoom({ position: "bottomright" }).addTo(this.#map);
    const button = Object.assign(document.createElement("a"), { href: "#", title: "Show everything" });
    button.setAttribute("role", "button");
    button.append(icon(fit));
    L.DomEvent.disableClickPropagation(button).on(button, "click", (event) => {
      event.preventDefault();
      this.#isHeld = false;
      this.#fit();
    });
    zoom.getContainer()?.append(button);
  }

  /** @param {Mark} mark @returns {Drawn} */
  #add(mark) {
    const [html, dot, label] = [text(""), text("", "map-dot"), text("", "map-label")];
    dot.append(mark.kind === "aircraft" ? icon(helicopter) : SYMBOLS[mark.kind]);
    label.append(text(""), text("", "map-note"));
    html.append(text("", "map-tie"), text("", "map-heading"), dot, label);
    const options = { icon: L.divIcon({ html, className: "", iconSize: [0, 0] }), keyboard: false };
    const marker = L.marker(latLng(mark.point), options).addTo(this.#map);
    const leg = L.polyline([], { className: "map-leg", interactive: false });
    const drawn = { mark, marker, label, leg };
    marker.on("click", () => drawn.mark.onClick?.());
    this.#drawn.set(mark.id, drawn);
    return drawn;
  }

  /** @param {Mark} mark */
  #draw(mark) {
    const drawn = this.#drawn.get(mark.id) ?? this.#add(mark);
    const { marker, label, leg } = Object.assign(drawn, { mark });
    marker.setLatLng(latLng(mark.point)).setZIndexOffset(Math.round(1000 * (8 - rank(mark))));
    const whole = /** @type {HTMLElement} */ (label.parentElement);
    whole.className = `map-mark is-${mark.kind}`;
    whole.dataset.look = mark.look ?? "";
    whole.title = [mark.label, mark.note].filter(Boolean).join(": ");
    whole.classList.toggle("has-heading", mark.heading != null);
    whole.classList.toggle("is-warning", Boolean(mark.isWarning));
    whole.classList.toggle("is-clickable", Boolean(mark.onClick));
    whole.style.setProperty("--heading", `${mark.heading ?? 0}deg`);
    [mark.label, mark.note ?? ""].forEach((words, line) => {
      if (label.children[line].textContent !== words) label.children[line].textContent = words;
    });
    if (mark.boundFor) leg.setLatLngs([latLng(mark.point), latLng(mark.boundFor)]).addTo(this.#map);
    else leg.remove();
  }

  /** @param {Point | undefined} center */
  #ring(center) {
    const around = center ? latLng(center).toString() : "";
    if (around === this.#rings.around) return;
    this.#rings.layer.remove();
    this.#rings = { around, layer: center ? rangeRings(center, RINGS_MI).addTo(this.#map) : L.layerGroup() };
  }

  /** The view changes only when what it frames does, or is about to leave it. @param {Mark[]} framed */
  #follow(framed) {
    const ids = `[${framed.map(({ id }) => id).sort()}]`;
    const view = this.#map.getBounds().pad(-0.03);
    const isInSight = framed.every(({ point }) => view.contains(latLng(point)));
    if (!this.#isHeld && (ids !== this.#framed || !isInSight)) this.#fit();
    this.#framed = ids;
  }

  #fit() {
    const marks = [...this.#drawn.values()].map(({ mark }) => mark);
    const framed = marks.filter(({ isFramed }) => isFramed);
    const around = (/** @type {Mark[]} */ some) => L.latLngBounds(some.map(({ point }) => latLng(point)));
    const bounds = framed.length ? around(framed) : (this.#outline ?? around(marks));
    if (!bounds.isValid() || Math.min(this.#map.getSize().x, this.#map.getSize().y) <= 2 * PADDING_PX) return;
    this.#isFitting = true;
    this.#map.fitBounds(bounds, {
      paddingTopLeft: [PADDING_PX, PADDING_PX],
      paddingBottomRight: [2 * PADDING_PX, PADDING_PX],
      maxZoom: CLOSEST_ZOOM,
      animate: false,
    });
    this.#isFitting = false;
  }

  #placeLabels() {
    if (!this.#drawn.size) return;
    const container = this.#map.getContainer();
    const corner = container.getBoundingClientRect();
    const controls = [...container.querySelectorAll(".leaflet-control")].map((control) => {
      const { x, y, width, height } = control.getBoundingClientRect();
      return { x: x - corner.x, y: y - corner.y, width, height };
    });
    const ranked = [...this.#drawn.values()].sort((a, b) => rank(a.mark) - rank(b.mark));
    const wanted = ranked.map(({ mark, marker, label, side }) => {
      const { x, y } = this.#map.latLngToContainerPoint(marker.getLatLng());
      const radius = /** @type {HTMLElement} */ (label.previousElementSibling).offsetWidth / 2;
      const isMinor = mark.kind === "hospital" && mark.look === "quiet";
      return { x, y, radius, width: label.offsetWidth, height: label.offsetHeight, isMinor, side };
    });
    const boxes = placeLabels(wanted, this.#map.getSize(), controls);
    boxes.forEach((box, index) => {
      const [drawn, { x, y, radius }] = [ranked[index], wanted[index]];
      drawn.side = box?.side;
      drawn.label.classList.toggle("is-crowded", !box);
      drawn.label.classList.toggle("is-left", Boolean(box && box.x + box.width < x));
      drawn.label.style.transform = `translate(${box ? box.x - x : radius}px, ${box ? box.y - y : 0}px)`;
      const whole = /** @type {HTMLElement} */ (drawn.label.parentElement);
      const [across, down] = box?.tie ? [box.tie.x - x, box.tie.y - y] : [0, 0];
      whole.toggleAttribute("data-tied", Boolean(box?.tie));
      whole.style.setProperty("--tie-length", `${Math.hypot(across, down)}px`);
      whole.style.setProperty("--tie-angle", `${Math.atan2(down, across)}rad`);
    });
    const covered = JSON.stringify([boxes, wanted.map(({ x, y }) => [x, y])]);
    if (covered !== this.#covered) this.#map.fire("marksmoved");
    this.#covered = covered;
  }
}
