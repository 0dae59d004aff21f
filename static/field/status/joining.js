// The calls that are not on this tablet yet, and joining one.
import pin from "@tabler/icons/outline/map-pin.svg";
import { icon } from "../../ui/icon.js";
import { around, askAgainSoon } from "../calls.js";
import { join, myCases } from "../cases.js";
import { ask, button, fill, make } from "../dom.js";
import { link } from "../server.js";
import { announce, commit, read } from "../storage.js";
import { unsentItems } from "../unsent.js";
import { joined, sheet, timeOf } from "./parts.js";

/** @import {Call} from "../calls.js" */
/** @import {View} from "./view.js" */

const GROUPS = { account: "Your account", here: "At this place", agency: "Your agency", nearby: "Nearby" };
/** @type {Record<string, string>} */
const KINDS = { launch: "a launch", standby: "a stand-by", status_check: "a status check" };
/** Calls that the medic said are not theirs. @type {Set<string>} */
const waved = new Set();

/** @param {Call} call */
const title = ({ drill, name, state_label, aircraft }) =>
  joined([drill && "DRILL", joined([name, joined([state_label, aircraft], ", ")], ": ")]);

/** @param {Call} call */
const origin = ({ caller, is_rolling, kind, created_at, miles }) =>
  `${caller}${is_rolling ? ", not yet on scene," : ""} asked for ${KINDS[kind]} at ${timeOf(created_at)}` +
  (miles === null ? "" : `, ${miles < 1 ? "under a mile" : `${Math.round(miles)} mi`} from here`);

/** @param {Call} call @param {(id: string) => void} show */
async function open({ id }, show) {
  const isHere = (await myCases()).some((record) => record.id === id);
  if (isHere || (await join(id, { joined: "asked" }))) show(id);
  else
    await ask("Could not join the call", [make("p", "The server did not answer. Follow it by radio.")], {});
}

/** @param {string[]} onDevice @param {(call: Call) => void} choose */
function callList(onDevice, choose) {
  const { calls, console_is_open, position } = around;
  if (!link.answers || console_is_open === undefined) {
    const words = "The server has not answered, so there may be calls. Ask dispatch by radio.";
    return [make("p.banner.warn", words)];
  }
  const row = (/** @type {Call} */ call) => {
    const element = button(make("span", title(call), make("small", origin(call))), () => choose(call));
    element.append(make("span.badge.info", onDevice.includes(call.id) ? "Open" : "Join"));
    element.dataset.call = call.id;
    return element;
  };
  return [
    ...Object.entries(GROUPS).flatMap(([tie, heading]) => {
      const rows = calls.filter((call) => call.tie === tie).map(row);
      return rows.length ? [make("h3.eyebrow", heading), make("div.stack.rows", ...rows)] : [];
    }),
    !calls.length &&
      make("p", `No live call of your account or agency${position ? ", and none nearby" : ""}.`),
    !position && make("p.muted", "Calls nearby show once this tablet has a position."),
  ];
}

/** The list keeps up with the server for as long as it is open. @param {(id: string) => void} show */
export async function openCalls(show) {
  const [onDevice, list] = [(await myCases()).map(({ id }) => id), make("div.stack")];
  let timer = 0;
  askAgainSoon();
  await sheet("Live calls", (close) => {
    const choose = (/** @type {Call} */ call) => {
      close();
      open(call, show);
    };
    const draw = () => fill(list, ...callList(onDevice, choose));
    draw();
    timer = setInterval(draw, 500);
    return [list];
  });
  clearInterval(timer);
}

/** Over the form, before a second aircraft is asked for. @param {Call[]} joinable @param {(id: string) => void} show */
export function callNotice(joinable, show) {
  const calls = joinable.filter(({ id, tie }) => ["account", "here"].includes(tie) && !waved.has(id));
  if (!calls.length) return null;
  const [call] = calls;
  const hide = () => {
    for (const { id } of calls) waved.add(id);
    announce();
  };
  const words =
    calls.length > 1
      ? `${calls.length} calls are already open here or on your account.`
      : `${origin(call)}. ${title(call)}.`;
  return make(
    "p.banner.info",
    icon(pin),
    make("span", words),
    calls.length > 1 ? button("See them", () => openCalls(show)) : button("Join it", () => open(call, show)),
    button("Hide", hide),
  );
}

/** Takes an incident's joined requests off this tablet. They go on at dispatch. @param {View[]} views */
export async function leave(views) {
  const [waiting, records] = [await unsentItems(), await read("cases")];
  const ids = views.map(({ id }) => id).filter((id) => !waiting.some(({ subject }) => subject === id));
  // One that led here would fetch the call again.
  for (const { id, status } of records.values()) if (ids.includes(status?.continued_as)) ids.push(id);
  await commit(...ids.map((id) => /** @type {import("../storage.js").Change} */ (["cases", id])));
}
