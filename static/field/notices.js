// What is wrong with this device, or waits on it, whichever screen is open.
import { clockTime } from "./boot.js";
import { button, make } from "./dom.js";
import { link } from "./server.js";
import { waitingChoices } from "./status/choices.js";
import { holdsUnsaved } from "./storage.js";
import { isMine } from "./unsent.js";

export const SIGN_IN = "/accounts/login/?next=/field/";

/** @param {import("./dom.js").Child[]} parts */
const notice = (...parts) => make("p.banner.warn.cluster.spread", ...parts);

/**
 * @param {import("./unsent.js").Item[]} items
 * @param {import("./refusal/drafts.js").Draft[]} unfinished
 * @param {import("./device.js").Hooks} hooks
 */
export function deviceNotices(items, unfinished, { onRefusal }) {
  const signIn = Object.assign(make("a.btn", "Sign in"), { href: SIGN_IN });
  const others = items.filter((item) => !isMine(item));
  const authors = [...new Set(others.map(({ author }) => author))].join(", ");
  const refusals = items.filter((item) => item.type === "refusal" && isMine(item));
  return [
    link.needsSignIn && notice("Nothing can be sent until you sign in. Your entries are kept.", signIn),
    !isSecureContext &&
      notice("No HTTPS: requests send, but GPS, notifications and opening offline do not work."),
    holdsUnsaved() && notice("This device is not saving. Keep this page open until everything is sent."),
    authors && notice(`${others.length} NOT SENT, waiting for ${authors} to sign in here.`),
    ...refusals.map((item) =>
      notice(`Refusal record not sent yet. ${item.rejection ?? ""}`, ...waitingChoices(item, items)),
    ),
    ...unfinished.map(({ savedAt, requestId }) =>
      notice(
        `A refusal left at ${clockTime(savedAt)} is not recorded yet.`,
        button("Open it", () => onRefusal(requestId ?? undefined)),
      ),
    ),
  ].filter(Boolean);
}
