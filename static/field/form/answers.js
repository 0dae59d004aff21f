// The inputs are the form's state. This reads and writes them by name.
import { all, byId, make } from "./dom.js";

/** @typedef {Record<string, any>} Values Text by input name; a list for checkboxes. Blanks are absent. */

export const form = /** @type {HTMLFormElement} */ (byId("guided"));
/** @type {Map<string, HTMLInputElement[]>} */
const inputs = new Map();
for (const input of all("[name]", form)) inputs.set(input.name, [...(inputs.get(input.name) ?? []), input]);

export const names = [...inputs.keys()];
/** Answers that the app supplied and nobody has yet confirmed or overwritten. @type {Set<string>} */
export const estimated = new Set();
/** Answers that a person has set or cleared, which no estimate may replace. @type {Set<string>} */
export const settled = new Set();
/** Estimates that a person agreed with. That lapses if the estimate changes. @type {Set<string>} */
export const confirmed = new Set();

/** @param {string} name */
export const inputFor = (name) => inputs.get(name)?.[0];

/** @param {HTMLInputElement} input */
const isChip = (input) => input.type === "radio" || input.type === "checkbox";

/** @param {string} name @returns {any} Undefined while blank. */
export function get(name) {
  const group = inputs.get(name) ?? [];
  const given = group.filter((input) => (isChip(input) ? input.checked : input.value.trim()));
  if (!given.length) return undefined;
  return group[0].type === "checkbox" ? given.map(({ value }) => value) : given[0].value;
}

/** @param {string} name @param {unknown} value */
function put(name, value) {
  const wanted = [value ?? []].flat().map(String);
  for (const input of inputs.get(name) ?? []) {
    if (isChip(input)) input.checked = wanted.includes(input.value);
    else input.value = wanted[0] ?? "";
  }
}

/** @param {string} name */
export function settle(name) {
  estimated.delete(name);
  confirmed.delete(name);
  settled.add(name);
}

/** Answers as a person would have. @param {Values} values */
export function answer(values) {
  for (const [name, value] of Object.entries(values)) {
    put(name, value);
    settle(name);
  }
  form.dispatchEvent(new Event("input"));
}

/** @param {string} name @param {unknown} value Undefined withdraws the estimate. */
export function estimate(name, value) {
  if (settled.has(name)) return;
  if (get(name) !== value?.toString()) {
    put(name, value);
    confirmed.delete(name);
  }
  if (value === undefined || confirmed.has(name)) estimated.delete(name);
  else estimated.add(name);
}

/** @returns {Values} */
export const values = () => Object.fromEntries(names.map((name) => [name, get(name)]).filter(([, it]) => it));

/** Where each answer came from, as a draft keeps it. */
export const marks = () => ({ estimated: [...estimated], settled: [...settled], confirmed: [...confirmed] });

/** Replaces every answer. Without marks, each counts as a person's. @param {Values} given @param {Record<string, string[]>} [kept] */
export function restore(given, kept) {
  for (const name of names) put(name, given[name]);
  for (const [mark, marked] of Object.entries({ estimated, settled, confirmed })) {
    marked.clear();
    for (const name of kept?.[mark] ?? []) marked.add(name);
  }
  if (!kept) for (const name of names.filter(get)) settled.add(name);
}

/** @param {string} name */
export const isNumeric = (name) => inputFor(name)?.dataset.high !== undefined;

/** Why what was typed for a number cannot be used, if it cannot. @param {string} name */
export function problemWith(name) {
  const typed = get(name)?.toString().trim();
  if (!typed || !isNumeric(name)) return "";
  const { low, high, whole } = inputFor(name)?.dataset ?? {};
  const isWhole = whole !== undefined;
  const isNumber = /^-?(\d+\.?\d*|\.\d+)$/.test(typed) && !(isWhole && typed % 1);
  if (isNumber && +typed >= Number(low) && +typed <= Number(high)) return "";
  return `Enter a ${isWhole ? "whole " : ""}number from ${low} to ${high}. Until then this is unknown.`;
}

/** @param {string} name */
export const numberFor = (name) => (get(name) && !problemWith(name) ? Number(get(name)) : undefined);

/** @param {string} owner "location" or "landing_zone". */
export function pointOf(owner) {
  const [latitude, longitude] = [get(`${owner}.latitude`), get(`${owner}.longitude`)];
  return latitude && longitude ? { latitude: Number(latitude), longitude: Number(longitude) } : undefined;
}

/** @param {string} name */
export const labelOf = (name) =>
  byId(`div_id_${name}`)?.querySelector("label, legend")?.textContent?.trim() ?? name;

/** Puts each problem, and the word "estimate", beside its input. */
export function annotate() {
  for (const name of names) {
    const [wrapper, problem, id] = [byId(`div_id_${name}`), problemWith(name), `problem-${name}`];
    wrapper?.classList.toggle("estimated", estimated.has(name));
    if (!isNumeric(name) || Boolean(byId(id)) === Boolean(problem)) continue;
    inputFor(name)?.setAttribute("aria-invalid", String(Boolean(problem)));
    inputFor(name)?.setAttribute("aria-describedby", problem && id);
    if (problem) wrapper.append(Object.assign(make("p.invalid-feedback", problem), { id }));
    else byId(id).remove();
  }
}
