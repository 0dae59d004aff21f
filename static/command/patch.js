// Brings a live panel up to date in place, so that typed text, focus, open sections and a finger
// already on a button all survive a refresh. Elements with an id are only ever matched by it.

/** @param {Node} node */
const keyOf = (node) => `${node.nodeName}#${node instanceof Element ? (node.getAttribute("id") ?? "") : ""}`;

/** @param {Element} shown @param {Element} fresh */
function patchAttributes(shown, fresh) {
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    // htmx marks a form that is being sent with a class.
    if (name === "open" || (name === "class" && shown.classList.contains("htmx-request"))) continue;
    const value = fresh.getAttribute(name);
    if (value === null) shown.removeAttribute(name);
    else if (value !== shown.getAttribute(name)) shown.setAttribute(name, value);
  }
}

/** @param {Node} shown @param {Node} fresh */
function patchChildren(shown, fresh) {
  const unused = [...shown.childNodes];
  const wanted = [...fresh.childNodes].map((node) => {
    const index = unused.findIndex((old) => keyOf(old) === keyOf(node));
    if (index < 0) return node;
    const [old] = unused.splice(index, 1);
    if (old instanceof Element && node instanceof Element) {
      patchAttributes(old, node);
      patchChildren(old, node);
    } else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return old;
  });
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

export { patchChildren };
