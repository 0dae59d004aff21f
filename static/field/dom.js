/** Parts of the page that wait outside it until its first paint. */
export const heldBack = new DocumentFragment();

/** @param {string} id */
export const byId = (id) =>
  /** @type {HTMLElement} */ (document.getElementById(id) ?? heldBack.getElementById(id));

/** @param {string} selector @param {ParentNode} within @returns {HTMLInputElement[]} */
export const all = (selector, within = document) =>
  /** @type {any} */ ([...within.querySelectorAll(selector)]);

/** @typedef {Node | string | false | null | undefined} Child Empty ones are left out. */

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/** @param {string} tag With its classes: "p.banner.warn". @param {Child[]} children */
export function make(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  if (classes.length) element.className = classes.join(" ");
  element.append(...present(children));
  return element;
}

/** @param {Child} label @param {() => void} onTap @param {boolean} [isPressed] */
export function button(label, onTap, isPressed) {
  const element = make("button.btn", label);
  element.setAttribute("type", "button");
  if (isPressed !== undefined) element.setAttribute("aria-pressed", String(isPressed));
  element.onclick = onTap;
  return element;
}

/** Whether two nodes differ only in what they hold. Never true of a button. @param {any} one @param {any} other */
const isSameWrapper = (one, other) =>
  one.nodeName === other.nodeName &&
  one.className === other.className &&
  [one, other].every((node) => node.attributes?.length === (node.className ? 1 : 0));

/** @param {Node} parent @param {Node[]} wanted */
function patchChildren(parent, wanted) {
  /** @type {any[]} */
  const shown = [...parent.childNodes];
  wanted.forEach((/** @type {any} */ next, index) => {
    const old = shown[index];
    if (!old) parent.appendChild(next);
    else if (old instanceof Text && next instanceof Text) {
      if (old.data !== next.data) old.data = next.data;
    } else if (isSameWrapper(old, next)) patchChildren(old, [...next.childNodes]);
    else if (old.isEqualNode(next)) old.onclick = next.onclick;
    else old.replaceWith(next);
  });
  for (const extra of shown.slice(wanted.length)) extra.remove();
}

/** @param {Element | null} element @returns {element is Element & {firstChild: Text}} */
const isOneText = (element) => element?.firstChild instanceof Text && !element.firstChild.nextSibling;

/**
 * Changes only what differs, so a redraw takes no button from under a finger. A button whose words change
 * is replaced, so a press begun on one choice cannot end on another.
 * @param {Element | null} element @param {Child[]} children
 */
export function fill(element, ...children) {
  const [words] = children;
  // Most changes are of a few words, which need no new node.
  if (children.length === 1 && words && typeof words === "string" && isOneText(element)) {
    if (element.firstChild.data !== words) element.firstChild.data = words;
    return;
  }
  const nodes = present(children).map((child) => (typeof child === "string" ? new Text(child) : child));
  if (element) patchChildren(element, nodes);
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/** As `fill`, but does no work until `data` changes. @param {string} id @param {unknown} data @param {() => Child[]} draw */
export function fillFrom(id, data, draw) {
  const [element, key] = [byId(id), JSON.stringify(data)];
  if (drawnFrom.get(element) !== key) fill(element, ...draw());
  drawnFrom.set(element, key);
}

/** @param {{clause?: string, text: string}} note */
export const cited = ({ clause, text }) => make("span", `${text} `, make("span.clause", clause));

/**
 * A question that one tap answers.
 * @param {string} title @param {Child[]} details @param {Record<string, string>} choices
 * @param {string} [dismissal] The label of a way out, which answers null.
 * @returns {Promise<string | null>}
 */
export function ask(title, details, choices, dismissal = "Back") {
  const dialog = /** @type {HTMLDialogElement} */ (make("dialog.question"));
  const answers = Object.entries(choices).map(([value, label]) => button(label, () => dialog.close(value)));
  const wayOut = dismissal && button(dismissal, () => dialog.close());
  dialog.setAttribute("aria-label", title);
  dialog.append(make("div.stack", make("h2", title), ...details, ...answers, wayOut));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue || null);
    };
  });
}
