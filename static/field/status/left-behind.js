// What someone else queued on this tablet and never got through. It goes only on the word of whoever is here now.
import { clockTime, timeSince } from "../boot.js";
import { ask, make } from "../dom.js";
import { discard, takeOver } from "../outbox.js";
import { signedInPerson } from "../server.js";
import { read } from "../storage.js";
import { isMine, isPaperwork, isReadMark } from "../unsent.js";
import { sheet } from "./parts.js";
import { radioWords } from "./radio.js";
import { viewOf } from "./view.js";

/** @import {Item} from "../unsent.js" */
/** @typedef {{items: Item[], author: string, words: string}} Group One person's items about one record. */

/** By an item's action, its kind of request, or its type. @type {Record<string, string>} */
const NAMES = {
  launch: "launch request",
  standby: "stand-by request",
  status_check: "status check",
  refusal: "refusal record",
  "ground-decision": "decision to go by ground",
  cancel: "cancellation",
  continue: "withdrawal of a cancellation",
  amend: "update",
  upgrade: "launch",
  send_now: "launch",
  ask_again: "request for another aircraft",
  message: "message",
};

/** @param {Item[]} all @returns {Group[]} */
export function leftBehind(all) {
  /** @type {Record<string, Item[]>} */
  const groups = {};
  for (const item of all.filter((each) => !isMine(each) && !isReadMark(each))) {
    const key = `${item.subject}/${item.author}`;
    groups[key] = [...(groups[key] ?? []), item];
  }
  return Object.values(groups).map((items) => {
    const [{ author, authorName = author, queuedAt, body }] = items;
    const names = new Set(
      items.map(
        ({ type, body }) => NAMES[isPaperwork({ type }) ? type : (body.action ?? body.kind)] ?? "entry",
      ),
    );
    const place = body.location?.description ? ` (${body.location.description})` : "";
    const words = `NOT SENT: ${authorName}'s ${[...names].join(" and ")} of ${clockTime(queuedAt)}${place}.`;
    return { items, author: authorName, words };
  });
}

/** @param {Group} group @param {(id: string) => void} show */
export async function reviewLeftBehind({ items, author, words }, show) {
  const [{ subject, type, queuedAt }] = items;
  const record = (await read("cases")).get(subject);
  const view = !isPaperwork({ type }) && (record?.body || record?.status) && viewOf(record, [record], items);
  const choice = await sheet(
    `Left unsent by ${author}`,
    () => [
      make(
        "p.banner.warn",
        `${words} It is ${timeSince(queuedAt)} old, and dispatch may know nothing of it.`,
      ),
      view && make("h3.eyebrow", "If it is still wanted, say by radio"),
      view && radioWords(view),
    ],
    { send: `Hand over as ${signedInPerson().author}, for ${author}`, drop: "Discard" },
  );
  if (choice === "send") {
    await takeOver(items);
    if (view) show(subject);
  } else if (choice === "drop") {
    const warning = make(
      "p",
      "It cannot be brought back. If dispatch did get it, discarding cancels nothing.",
    );
    if (await ask(`Discard what ${author} left?`, [warning], { drop: "Discard it" }, "Keep it"))
      for (const item of items) await discard(item);
  }
}
