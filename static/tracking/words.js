// Elements that say when an aircraft was last seen, and how its flight is going.
import { Watching } from "./picture.js";
import { isStale, seenWords } from "./sightings.js";

/** @typedef {import("./picture.js").Picture} Picture */
/** @typedef {[part: string, words: string]} Phrase */

class Phrases extends Watching {
  #shown = "[]";

  constructor() {
    super();
    this.root.append(document.createElement("slot"));
  }

  /** With no phrases, the element shows its own children. @param {Phrase[]} phrases */
  say(phrases) {
    if (JSON.stringify(phrases) === this.#shown) return;
    this.#shown = JSON.stringify(phrases);
    const spans = phrases.map(([part, words]) => {
      const span = Object.assign(document.createElement("span"), { textContent: words });
      span.setAttribute("part", part);
      return span;
    });
    this.root.replaceChildren(...(spans.length ? spans : [document.createElement("slot")]));
  }
}

export class AircraftSeen extends Phrases {
  static observedAttributes = ["aircraft"];

  /** @param {Picture} picture @param {number} now */
  draw({ aircraft }, now) {
    const position = aircraft.find(({ id }) => `${id}` === this.getAttribute("aircraft"))?.position;
    this.say(position ? [[isStale(position, now) ? "stale" : "fresh", seenWords(position, now)]] : []);
  }
}

export class TrackedFlight extends Phrases {
  static observedAttributes = ["request"];

  /** @param {Picture} picture @param {number} now */
  draw({ aircraft, requests }, now) {
    const request = requests.find(({ id }) => id === this.getAttribute("request"));
    const position = aircraft.find(({ id }) => id === request?.aircraft_id)?.position;
    const isBrief = this.hasAttribute("brief");
    /** @type {Phrase[]} */
    const phrases = [];
    if (request && position && isStale(position, now)) {
      if (!isBrief) phrases.push(["pill", seenWords(position, now)]);
    } else if (request) {
      const late = isBrief ? "Tracked: too late" : `Past the latest useful ETA, ${request.latest_useful}`;
      if (request.tracked_eta && !isBrief) phrases.push(["pill info", `Tracked ETA ${request.tracked_eta}`]);
      if (request.is_late) phrases.push(["pill danger", late]);
      if (request.seems_airborne)
        phrases.push(["pill warn", isBrief ? "Lifted off?" : "Seems to have lifted off"]);
    }
    this.say(phrases);
  }
}
