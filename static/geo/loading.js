// Fetches the map's code and stylesheet when a page first needs them.

/** @typedef {{script: string, stylesheet: string}} MapFiles */

/** @type {WeakMap<Node, Promise<unknown>>} */
const styled = new WeakMap();

/**
 * Null with no connection; the next call tries again.
 * @param {MapFiles} files @param {Element | ShadowRoot} home Where the stylesheet goes.
 * @returns {Promise<typeof import("./map.entry.js") | null>}
 */
export async function loadMap({ script, stylesheet }, home = document.head) {
  if (!styled.has(home)) {
    const link = Object.assign(document.createElement("link"), { rel: "stylesheet", href: stylesheet });
    const loading = new Promise((onload, onerror) => home.append(Object.assign(link, { onload, onerror })));
    loading.catch(() => {
      link.remove();
      styled.delete(home);
    });
    styled.set(home, loading);
  }
  const loaded = await Promise.all([import(script), styled.get(home)]).catch(() => null);
  return loaded?.[0] ?? null;
}
