/** An element that the page always has. @param {string} id */
export const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
