// Brings a live panel up to date in place, so that typed text, focus, open sections and a finger
// already on a button all survive a refresh. Elements with an id are only ever matched by it.

/** @param {Node} node */
const keyOf = (node) => `${node.nodeName}#${node instanceof Element ? (node.getAttribute("id") ?? "") : ""}`;

/** @param {Element} shown @param {Element} fresh */
function patchAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    // The person decides what is open, and htmx adds a class to a form while it is being sent.
    if (name === "open" || (name === "class" && shown.classList.contains("htmx-request"))) continue;
    const value = fresh.getAttribute(name);
    if (value === null) shown.removeAttribute(name);
    else if (value !== shown.getAttribute(name)) shown.setAttribute(name, value);
  }
}

/** @param {Element} item */
function markGone(item) {
  item.classList.add("gone");
  item.removeAttribute("data-sounds");
}

/** @param {Element} list @param {Node[]} wanted */
function isInOrder(list, wanted) {
  const kept = [...list.children].filter((item) => wanted.includes(item));
  return wanted.filter((node) => node instanceof Element).every((item, index) => item === kept[index]);
}

/**
 * @param {Node} shown
 * @param {Node} fresh
 * @param {Node[]} frozen Lists that keep their order: a new item goes last, and one that has left is only marked.
 */
export function patchChildren(shown, fresh, frozen) {
  const unused = [...shown.childNodes];
  const wanted = [...fresh.childNodes].map((node) => {
    const index = unused.findIndex((old) => keyOf(old) === keyOf(node));
    if (index < 0) return node;
    const [old] = unused.splice(index, 1);
    if (old instanceof Element && node instanceof Element) {
      patchAttributes(old, node);
      patchChildren(old, node, frozen);
    } else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return old;
  });
  if (frozen.includes(shown)) {
    for (const node of unused) if (node instanceof Element) markGone(node);
    for (const node of wanted) if (node.parentNode !== shown) shown.appendChild(node);
    if (shown instanceof Element) shown.toggleAttribute("data-unsorted", !isInOrder(shown, wanted));
    return;
  }
  for (const node of unused) node.remove();
  wanted.forEach((node, index) => {
    const occupant = shown.childNodes[index] ?? null;
    if (occupant === node) return;
    // Moving the element that holds the focus would close a tablet's keyboard, so the others move instead.
    if (node.contains(document.activeElement)) {
      while (shown.childNodes[index] !== node) shown.appendChild(shown.childNodes[index]);
    } else shown.insertBefore(node, occupant);
  });
}
