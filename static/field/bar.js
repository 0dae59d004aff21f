// The app bar's part that is about this device. The page is cached for everyone, so only a script can name anyone.
import list from "@tabler/icons/outline/list-details.svg";
import user from "@tabler/icons/outline/user.svg";
import wifi from "@tabler/icons/outline/wifi.svg";
import wifiOff from "@tabler/icons/outline/wifi-off.svg";
import { icon } from "../ui/icon.js";
import { around } from "./calls.js";
import { all, button, fillFrom, make } from "./dom.js";
import { link } from "./server.js";

/** A server that answers is not yet a dispatcher who is watching. @returns {[words: string, isGood?: boolean]} */
function reach() {
  if (link.answers === false) return ["No connection", false];
  if (link.needsSignIn) return ["Signed out", false];
  if (around.console_is_open === undefined) return ["Connecting…"];
  return around.console_is_open ? ["Dispatch reachable", true] : ["No console open", false];
}

/** @param {() => void} openCalls */
export function mountBar(openCalls) {
  const calls = Object.assign(button("", openCalls), { id: "open-calls" });
  all(".topbar nav")[0].prepend(Object.assign(make("div"), { id: "bar-state" }), calls);
}

/** @param {number} joinable How many calls are not on this device. @param {string} [author] */
export function drawBar(joinable, author) {
  const [words, isGood] = reach();
  fillFrom("bar-state", [words, author], () => [
    make(isGood === false ? "span.is-down" : "span", icon(isGood === false ? wifiOff : wifi), words),
    author && make("span", icon(user), make("span", author)),
  ]);
  fillFrom("open-calls", joinable, () => [icon(list), joinable ? `Calls (${joinable})` : "Calls"]);
}
