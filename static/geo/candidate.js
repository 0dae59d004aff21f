// What each notation's reader hands to reading.js.

/**
 * A point as written, not yet checked for range. Any doubt means a person must accept it.
 * @typedef {{point: import("./point.js").Point, doubts: string[], mayBeSwapped?: boolean}} Candidate
 */

/** The message tells the person what to correct. */
export class UnreadableError extends Error {}

/** What `read` gives, or why it could not. @template T @param {() => T} read */
export function attempt(read) {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableError) return error;
    throw error;
  }
}
