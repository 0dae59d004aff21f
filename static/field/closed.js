// A closed request's patient has left the device, so whatever needs them fetches them, and keeps no copy of the request.
import { isReceipt } from "./sender.js";
import { call } from "./server.js";

/** @param {string} id @returns {Promise<Record<string, any> | undefined>} Undefined with no signal. */
export async function fetchClosed(id) {
  const reply = await call("GET", `/api/v1/requests/${id}`);
  return isReceipt(reply, id) ? reply.json : undefined;
}
