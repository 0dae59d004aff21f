// What is known of one request: the server's last answer, with what is still unsent laid over it.
import { clockTime } from "../boot.js";
import { isLive, lastHeard } from "../cases.js";

/** @import {Case} from "../cases.js" */
/** @import {Item} from "../unsent.js" */
/** @typedef {ReturnType<typeof viewOf>} View */

export const QUIET_MS = 5000;
/** @type {Record<string, string>} */
const NAMES = {
  cancel: "CANCELLATION",
  amend: "CHANGE",
  upgrade: "LAUNCH",
  send_now: "LAUNCH",
  continue: "CONTINUE",
  ask_again: "NEW REQUEST",
};
/** @type {Record<string, string>} */
const TONES = {
  awaiting_approval: "warn",
  submitted: "warn",
  assigned: "go",
  en_route: "go",
  on_scene: "go",
  cancel_requested: "danger",
  denied: "danger",
  no_aircraft: "danger",
  aborted: "danger",
};

/** @param {Record<string, any>} request @param {Item} item */
function amended(request, { body: { id, action, created_at, ...changes } }) {
  if (action !== "amend") return request;
  const merged = (/** @type {string} */ name) => ({ ...request[name], ...changes[name] });
  return { ...request, ...changes, facts: merged("facts"), landing_zone: merged("landing_zone") };
}

/** @param {Case} record */
const incidentOf = ({ status, body }) => (status ?? body)?.incident_id;

/** @param {Case} record @param {Case[]} records Newest first. @param {Item[]} items */
export function viewOf(record, records, items) {
  const { id, status, body, takesOverFrom } = record;
  const unsent = items.filter(({ subject }) => subject === id);
  const request = unsent.reduce(amended, { ...body, ...status });
  const overdue = unsent.some((item) => item.rejection || Math.abs(Date.now() - item.queuedAt) >= QUIET_MS);
  const onIncident = records.filter((other) => incidentOf(other) === incidentOf(record));
  const earlier = onIncident.slice(onIncident.indexOf(record) + 1);
  return {
    id,
    status,
    request,
    unsent,
    overdue,
    takesOverFrom,
    // Two patients of one crash must be told apart before either aircraft is cancelled.
    name: [
      request.incident_name ||
        request.nature ||
        request.location.description ||
        `Call of ${clockTime(record.openedAt ?? 0)}`,
      onIncident.length > 1 && `request ${earlier.length + 1}`,
      request.facts?.age_years != null && `age ${request.facts.age_years}`,
    ]
      .filter(Boolean)
      .join(", "),
    silentMs: Date.now() - lastHeard(record),
    live: isLive(record),
    isAdditional: earlier.some(isLive),
  };
}

/** @param {View} view */
export function headline({ status, unsent, overdue }) {
  if (!unsent.length)
    return { text: status?.state_label ?? "NOT SENT", tone: TONES[status?.state] ?? "info" };
  if (!overdue) return { text: "Sending…", tone: "warn" };
  const { body } = unsent.find((item) => item.body.action === "cancel") ?? unsent[0];
  return { text: `${NAMES[body.action] ?? ""} NOT SENT`.trim(), tone: "danger" };
}
