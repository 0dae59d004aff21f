import { cookie } from "../ui/cookie.js";

/** An element that the page always has. @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** Read at send time: signing in again in another tab changes it. */
export const csrfToken = () => cookie("csrftoken");

/** On a board. Empty words take the banner away. @param {string} words */
export function showProblem(words) {
  part("problem").hidden = !words;
  part("problem-text").textContent = words;
}
