// Taking a point from GPS or from typing. A doubtful one counts only once a person accepts it.
import { ddm, decimal } from "../../geo/degrees.js";
import { describeFrom, distanceMi } from "../../geo/point.js";
import { boot, clockTime } from "../boot.js";
import { all, button, byId, fill, make } from "../dom.js";
import { answer, estimate, estimated, get, inputFor, pointOf, settled, valueFor } from "./answers.js";
import { readPoint, wholeReader, wholeReaderArrived } from "./coordinates.js";
import { isOld, watch } from "./gps.js";
import { lookUps } from "./roads.js";
import { countyOf, fromKnownPlace } from "./sites.js";

/** @import {Point} from "../../geo/point.js" */
/** @import {Fix} from "./gps.js" */

const ROUGH_FIX_FT = 328;
const JITTER_MI = 0.01;
const MOVED_MI = 0.25;
const FAR_ZONE_MI = 1;
const NOT_THE_SCENE = "This is where you are, not the scene.";

/** @param {string} owner @param {Partial<Fix>} point */
export const pointValues = (owner, { latitude, longitude, accuracy_ft }) => ({
  [`${owner}.accuracy_ft`]: accuracy_ft,
  [`${owner}.latitude`]: latitude,
  [`${owner}.longitude`]: longitude,
});

/** Why typed coordinates are not being used, if they are not. @param {string} owner */
export function unusedReading(owner) {
  const typed = get(`${owner}.typed`);
  return typed && !pointOf(owner) ? readPoint(typed) : undefined;
}

/** @param {string} owner @param {Fix} fix @param {number} at */
const doubtsAbout = (owner, fix, at) =>
  [
    fix.accuracy_ft > ROUGH_FIX_FT && `This fix is rough: ±${fix.accuracy_ft} ft.`,
    isOld(at) && `This fix is old: from ${clockTime(at)}.`,
    readPoint(decimal(fix)).status !== "ok" && "This is far outside the region.",
    owner === "location" && valueFor("minutes_from_scene") && NOT_THE_SCENE,
  ]
    .filter(Boolean)
    .join(" ");

/** @param {Point} point */
function countyWords(point) {
  const county = estimated.has("county") ? countyOf(point) : undefined;
  return (
    county &&
    `${county.name.replace(/ County$/, "")} County${county.from ? ", inferred from the nearest site" : ""}`
  );
}

/** @param {string} owner @param {Point} point */
function echo(owner, point) {
  const scene = owner === "landing_zone" && pointOf("location");
  const isFar = scene && distanceMi(scene, point) > FAR_ZONE_MI && get("scene") !== "rendezvous";
  const feet = valueFor(`${owner}.accuracy_ft`);
  const place = scene ? describeFrom(point, "the scene", scene) : fromKnownPlace(point);
  const traits = [feet !== undefined && `GPS ±${feet} ft`, owner === "location" && countyWords(point)];
  return make(
    `div.banner.${isFar ? "warn" : "go"}`,
    make("strong.place", place.replace(/^at/, "At")),
    make("div", make("strong.point", ddm(point)), ...traits.map((words) => words && ` · ${words}`)),
    owner === "location" && lookUps.placeLine?.(point),
    isFar && make("div", "That is far from the scene. Check it, or mark it as a rendezvous under Place."),
    make("small", decimal(point), wholeReader && ` · USNG ${wholeReader.usng(point)}`),
  );
}

/** @param {"location" | "landing_zone"} owner @param {() => void} onChange */
export function mountPosition(owner, onChange) {
  const [root, typedName, latitude] = [byId(`position-${owner}`), `${owner}.typed`, `${owner}.latitude`];
  /** What GPS has to say, other than a point that is in use. @type {{text: string, offered?: Fix, isDoubt?: boolean} | undefined} */
  let gps;
  let stopWatching = () => {};

  /** @param {Partial<Point>} point */
  const take = (point, others = {}) => answer({ ...pointValues(owner, point), ...others });

  /** A fix that nobody asked for is an estimate, which never replaces a person's point. @param {Partial<Fix>} fix */
  function suppose(fix) {
    for (const [name, value] of Object.entries(pointValues(owner, fix))) estimate(name, value);
  }

  function forgetGps() {
    gps = undefined;
    stopWatching();
  }

  /** @param {(fix: Fix, doubts: string) => void} receive @param {() => void} [onLoss] Given when following, not for one fix. */
  function listen(receive, onLoss) {
    forgetGps();
    gps = pointOf(owner) && estimated.has(latitude) ? undefined : { text: "Finding your position…" };
    stopWatching = watch(
      (fix, at) => {
        receive(fix, doubtsAbout(owner, fix, at));
        onChange();
      },
      () => {
        onLoss?.();
        if (!estimated.has(latitude) && !gps?.offered) {
          gps = { text: "No GPS position. Describe the place, or type coordinates.", isDoubt: true };
        }
        onChange();
      },
      Boolean(onLoss),
    );
  }

  /** @param {Fix} fix */
  function accept(fix) {
    forgetGps();
    take(fix, { [typedName]: "" });
  }

  function locate() {
    listen((fix, doubts) => {
      if (doubts) gps = { text: doubts, offered: fix, isDoubt: true };
      else accept(fix);
    });
    draw();
  }

  /**
   * Follows the tablet until somebody starts on the form. From then on the point stays, and a move is only offered.
   * @param {() => boolean} isUntouched
   */
  function follow(isUntouched) {
    if (settled.has(latitude)) return forgetGps();
    const drop = () => isUntouched() && suppose({});
    drop();
    listen((fix, doubts) => {
      if (settled.has(latitude)) return forgetGps();
      const point = pointOf(owner);
      const miles = point ? distanceMi(point, fix) : Infinity;
      if (point && !isUntouched()) {
        const text = `You are now ${describeFrom(fix, "this point", point)}. Which is the scene?`;
        if (!doubts) gps = miles > MOVED_MI ? { text, offered: fix, isDoubt: true } : undefined;
        return;
      }
      gps = doubts ? { text: doubts, offered: fix, isDoubt: true } : undefined;
      const isNews = miles > JITTER_MI || fix.accuracy_ft < valueFor(`${owner}.accuracy_ft`);
      if (doubts || isNews) suppose(doubts ? {} : fix);
    }, drop);
  }

  /** A crew that says it is still on its way is not standing at the scene. */
  function doubtIfAway() {
    const point = pointOf(owner);
    if (!point || !estimated.has(latitude) || !valueFor("minutes_from_scene")) return;
    const offered = { ...point, accuracy_ft: valueFor(`${owner}.accuracy_ft`) };
    gps = { text: NOT_THE_SCENE, offered, isDoubt: true };
    suppose({});
  }

  /** @param {string} text @param {Point} [offered] @param {() => void} [onAccept] */
  const doubt = (text, offered, onAccept) =>
    make(
      "div.banner.warn.offer",
      make(
        "div",
        make("strong", text),
        offered && make("small", `${ddm(offered)} · ${fromKnownPlace(offered)}`),
      ),
      offered && onAccept && button("Use this point", onAccept),
    );

  function draw() {
    const [point, reading, offered] = [pointOf(owner), unusedReading(owner), gps?.offered];
    const repaired = reading?.status === "error" ? undefined : reading;
    const others = (repaired && !offered && wholeReader?.otherPositions(get(typedName), boot.area)) || [];
    const idle =
      owner === "location" || get("scene") === "rendezvous"
        ? "No position yet"
        : "At the scene, until you give another point";
    fill(
      root.querySelector("[data-echo]"),
      point && echo(owner, point),
      gps?.isDoubt && doubt(gps.text, offered, () => offered && accept(offered)),
      reading && !offered && doubt(reading.message, repaired, () => repaired && take(repaired)),
      ...others.map((other) => doubt("Or the other position:", other, () => take(other))),
      !gps?.isDoubt && (gps || !(point || reading)) && make("p.banner", gps?.text ?? idle),
    );
    all("[data-clear]", root)[0].hidden = !point;
  }

  function takeTyped() {
    forgetGps();
    const reading = readPoint(get(typedName) ?? "");
    take(reading.status === "ok" ? reading : {});
  }

  inputFor(typedName)?.addEventListener("input", takeTyped);
  wholeReaderArrived.then(() => {
    if (unusedReading(owner)?.status === "ok") takeTyped();
    else if (pointOf(owner) || get(typedName)) onChange();
  });
  all("[data-gps]", root)[0].onclick = locate;
  all("[data-map]", root)[0].onclick = async () => (await import("./mapping.js")).openMap();
  all("[data-clear]", root)[0].onclick = () => {
    forgetGps();
    take({}, { [typedName]: "" });
  };
  return {
    draw,
    forgetGps,
    follow,
    doubtIfAway,
    accept,
    /** Where the tablet is now, if that is far from the fix that nobody has confirmed. */
    movedTo: () => (estimated.has(latitude) ? gps?.offered : undefined),
  };
}
