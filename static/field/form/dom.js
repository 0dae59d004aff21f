/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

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
  element.className = classes.join(" ");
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

/**
 * Leaves content that would not change alone, so a redraw takes no button from under a finger.
 * @param {Element | null} element @param {Child[]} children
 */
export function fill(element, ...children) {
  const next = make("div", ...children);
  if (element && element.innerHTML !== next.innerHTML) element.replaceChildren(...next.childNodes);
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
