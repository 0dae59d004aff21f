// Words between the crew, the IC and dispatch. One is "sent" on a receipt, and "seen" only when a person says so.
import { wording } from "../boot.js";
import { button, make } from "../dom.js";
import { queueAction } from "../outbox.js";
import { signedInPerson } from "../server.js";
import { joined, sheet, timeOf } from "./parts.js";
import { QUIET_MS } from "./view.js";

/** @import {Message, View} from "./view.js" */

const LONGEST = 500;

/** @param {string} classes @param {string} about @param {string} note */
const bubble = (classes, about, note) => make(`li${classes}`, make("small", about), note);

/** The whole incident's, oldest first, then this request's that have no receipt. @param {View} view */
export function thread({ status, unsent }) {
  const { author, role: mine = "medic" } = signedInPerson();
  /** @type {Message[]} */
  const stored = status?.messages ?? [];
  const told = stored.map(({ from, role, note, at, seen_by }) => {
    const fate =
      role === mine && (seen_by.includes("dispatcher") ? "seen by dispatch" : "sent, not yet seen");
    return bubble(
      role === mine ? ".ours.info" : "",
      joined([`${from === author ? "You" : from}, ${timeOf(at)}`, fate]),
      note,
    );
  });
  const waiting = unsent
    .filter(({ id, body }) => body.action === "message" && !stored.some((message) => message.id === id))
    .map(({ body, queuedAt, rejection }) =>
      rejection || Math.abs(Date.now() - queuedAt) >= QUIET_MS
        ? bubble(".ours.danger", "You · NOT SENT", body.note)
        : bubble(".ours.warn", "You · sending…", body.note),
    );
  return [...told, ...waiting];
}

/** @param {View} view */
export async function markRead({ id, unread }) {
  if (unread.length) await queueAction(id, { action: "read_messages", event_id: unread.at(-1)?.id });
}

/** Half-typed words outlast the sheet's closing. @type {Map<string, string>} */
const typed = new Map();

/** @param {View} view */
export function compose(view) {
  return sheet("Message to dispatch and the IC", (close) => {
    /** @param {string} note */
    const send = async (note) => {
      close();
      // The sheet showed them, and this answers them.
      await markRead(view);
      await queueAction(view.id, { action: "message", note });
    };
    const box = Object.assign(document.createElement("input"), {
      className: "form-control",
      maxLength: LONGEST,
      enterKeyHint: "send",
      value: typed.get(view.id) ?? "",
      oninput: () => typed.set(view.id, box.value),
    });
    const own = make(
      "form.own-words",
      make("label.grow", "Your own words", box),
      make("button.btn.btn-primary", "Send"),
    );
    own.onsubmit = (event) => {
      event.preventDefault();
      if (!box.value.trim()) return box.focus();
      typed.delete(view.id);
      send(box.value.trim());
    };
    const phrases = wording.phrases[signedInPerson().role ?? "medic"];
    return [
      ...view.unread.map(({ from, note }) => make("p.banner.info", `${from}: “${note}”`)),
      make("div.grid", ...phrases.map((phrase) => button(phrase, () => send(phrase)))),
      own,
      make("p.muted", "Give no patient's name. If it is urgent, use the radio."),
    ];
  });
}
