/** @param {string} name */
export const cookie = (name) =>
  decodeURIComponent(document.cookie.match(`(?:^|; )${name}=([^;]*)`)?.[1] ?? "");
