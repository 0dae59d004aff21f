// What is wrong with this device, or waits on it, whichever screen is open.
import alert from "@tabler/icons/outline/alert-triangle.svg";
import { icon } from "../ui/icon.js";
import { clockTime } from "./boot.js";
import { button, make } from "./dom.js";
import { link, SIGN_IN } from "./server.js";
import { waitingChoices } from "./status/choices.js";
import { callNotice } from "./status/joining.js";
import { leftBehind, reviewLeftBehind } from "./status/left-behind.js";
import { isNotSaving } from "./storage.js";
import { isMine, isPaperwork } from "./unsent.js";

/** @param {string} words @param {import("./dom.js").Child[]} choices */
const notice = (words, ...choices) => make("p.banner.warn", icon(alert), make("span", words), ...choices);

/**
 * @param {import("./unsent.js").Item[]} items
 * @param {import("./refusal/drafts.js").Draft[]} unfinished
 * @param {import("./calls.js").Call[]} joinable
 * @param {import("./device.js").Moves} moves
 */
export function deviceNotices(items, unfinished, joinable, { onRefusal, show }) {
  const signIn = Object.assign(make("a.btn", "Sign in"), { href: SIGN_IN });
  const paperwork = items.filter((item) => isPaperwork(item) && isMine(item));
  return [
    link.needsSignIn && notice("Nothing can be sent until you sign in. Your entries are kept.", signIn),
    !isSecureContext &&
      notice("No HTTPS: requests send, but GPS, notifications and opening offline do not work."),
    isNotSaving() && notice("This device is not saving. Keep this page open until everything is sent."),
    ...leftBehind(items).map((group) =>
      notice(
        group.words,
        button("Review", () => reviewLeftBehind(group, show)),
      ),
    ),
    ...paperwork.map((item) =>
      notice(
        `${item.type === "refusal" ? "Refusal record" : "Decision to go by ground"} not sent yet. ${item.rejection ?? ""}`,
        ...waitingChoices(item, items),
      ),
    ),
    ...unfinished.map(({ savedAt, requestId }) =>
      notice(
        `A refusal left at ${clockTime(savedAt)} is not recorded yet.`,
        button("Open it", () => onRefusal(requestId ?? undefined)),
      ),
    ),
    callNotice(joinable, show),
  ].filter(Boolean);
}
