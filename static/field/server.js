// Every call to the server. Cookies are read at the moment of sending: they may have changed while offline.
import { cookie } from "../ui/cookie.js";
import { abortAfter } from "./timeout.js";

/** @typedef {{status: number, json: any, etag: string | null}} Reply Status 0: no answer. */

export const SIGN_IN = "/accounts/login/?next=/field/";
const TIMEOUT_MS = 8000;

export const signedInUser = () => cookie("ems_user");

/** The page is the same for everybody, so who this is comes with a check-in, and is kept for when there is no signal. */
export function signedInPerson() {
  try {
    const { user, ...person } = JSON.parse(localStorage.person);
    if (user === signedInUser()) return person;
  } catch {}
  return { author: signedInUser() };
}

/**
 * `skewMs` is how far this device's clock runs ahead of the server's. `answers` is whether the latest call
 * reached our server, and unknown before the first.
 * @type {{needsSignIn: boolean, skewMs: number, policyVersion: number, answers?: boolean}}
 */
export const link = { needsSignIn: false, skewMs: 0, policyVersion: 0 };

export const serverNow = () => Date.now() - link.skewMs;

/**
 * @param {string} method
 * @param {string} path
 * @param {{body?: object, author?: string, writtenBy?: string, etag?: string | null}} options
 * @returns {Promise<Reply>}
 */
export async function call(method, path, { body, author, writtenBy, etag } = {}) {
  try {
    const response = await fetch(path, {
      method,
      cache: "no-store",
      signal: abortAfter(TIMEOUT_MS),
      body: body && JSON.stringify(body),
      headers: {
        "X-Device-Time": new Date().toISOString(),
        ...(body && { "Content-Type": "application/json", "X-CSRFToken": cookie("csrftoken") }),
        ...(author && { "X-Author": encodeURI(author) }),
        ...(writtenBy && { "X-Written-By": encodeURI(writtenBy) }),
        ...(etag && { "If-None-Match": etag }),
      },
    });
    const { status } = response;
    const json = status === 304 ? null : await response.json().catch(() => null);
    if (json) link.needsSignIn = status === 401;
    link.answers = status === 304 || (Boolean(json) && status < 500);
    return { status, json, etag: response.headers.get("ETag") };
  } catch {
    link.answers = false;
    return { status: 0, json: null, etag: null };
  }
}

/** Renews the CSRF cookie and measures the clock. Resolves to whether our server answered. */
export async function checkIn() {
  const asked = Date.now();
  const { json } = await call("GET", "/field/check-in");
  if (!json?.now) return false;
  link.skewMs = (asked + Date.now()) / 2 - Date.parse(json.now);
  link.policyVersion = json.policy_version;
  try {
    localStorage.person = JSON.stringify({ user: signedInUser(), ...json.person });
  } catch {}
  return true;
}
