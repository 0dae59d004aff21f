// The form's answers, by name. Reading an input is slow, so each is read once, when it changes.
import { policy } from "../boot.js";
import { all, byId, make } from "../dom.js";
import { readNumber } from "./notation.js";

/** @typedef {Record<string, any>} Values Text by input name; a list for checkboxes. Blanks are absent. */

export const form = /** @type {HTMLFormElement} */ (byId("guided"));
/** @type {Map<string, HTMLInputElement[]>} */
const inputs = new Map();
for (const input of all("[name]", form)) inputs.set(input.name, [...(inputs.get(input.name) ?? []), input]);
/** What is not blank. `value` is as the API takes it. @type {Map<string, {given: any, value?: any, problem?: string, hasUnit?: boolean, qualified?: string, implies?: string}>} */
const answers = new Map();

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

/** Each number that has a menu of units beside it. @type {Record<string, string>} */
const UNIT_MENUS = { age_years: "age_years.unit", "weight.typed": "weight.unit" };
/** For the answers that no label on the screen names well. @type {[RegExp, string][]} */
const LABELS = [
  [/^location\.(?!description)/, "Scene position"],
  [/^landing_zone\.(typed|latitude|longitude|accuracy_ft)/, "LZ position"],
  [/^landing_zone\.(hazards|clear_sides)/, "LZ hazards"],
  [/^landing_zone\.checklist/, "LZ checks"],
  [/^landing_zone\.ready/, "LZ is ready"],
  [/^(no_findings|against\.)/, "Findings"],
  [/^weight\./, "Weight"],
  [/^age_years/, "Age"],
  [/^request\.mci/, "MCI"],
];

/** @param {HTMLInputElement[]} given The inputs of one name that are ticked or filled. */
function read(given) {
  const [{ type, name, value, dataset }] = given;
  if (type === "checkbox") {
    const ticked = given.map((input) => input.value);
    return { given: ticked, value: ticked };
  }
  if (type === "hidden") return { given: value, value: JSON.parse(value) };
  if (type === "radio" && /^(true|false)$/.test(value)) return { given: value, value: value === "true" };
  if (!dataset.high) return { given: value, value: value.trim() };
  return { given: value, ...readNumber(value, dataset, get(UNIT_MENUS[name])) };
}

/** @param {string} name */
function reread(name) {
  const given = inputs.get(name)?.filter((input) => (isChip(input) ? input.checked : input.value.trim()));
  if (given?.length) answers.set(name, read(given));
  else answers.delete(name);
  for (const [number, menu] of Object.entries(UNIT_MENUS)) if (name === menu) reread(number);
}
// In the capture phase, so that every other listener finds the answer already here.
form.addEventListener("input", ({ target }) => reread(/** @type {HTMLInputElement} */ (target).name), true);

/** As it was typed or ticked. @param {string} name @returns {any} Undefined while blank. */
export const get = (name) => answers.get(name)?.given;

/** As a number, a truth, a list or trimmed text. @param {string} name @returns {any} Undefined while unknown. */
export const valueFor = (name) => answers.get(name)?.value;

/** The number with the words that were typed after it, if there were any: "3T". @param {string} name */
export const qualifiedValue = (name) => answers.get(name)?.qualified;

/** What was typed with the number and answers another question: the F of "34F". @param {string} name */
export const impliedBy = (name) => answers.get(name)?.implies;

/** Why what was typed for a number cannot be used, if it cannot. @param {string} name */
export const problemWith = (name) => answers.get(name)?.problem;

/** @param {string} name @param {unknown} value */
function put(name, value) {
  const isJson = inputFor(name)?.type === "hidden" && Array.isArray(value) && value.length > 0;
  const wanted = isJson ? [JSON.stringify(value)] : [value ?? []].flat().map(String);
  if (!wanted.length && !answers.has(name)) return;
  for (const input of inputs.get(name) ?? []) {
    if (isChip(input)) input.checked = wanted.includes(input.value);
    else input.value = wanted[0] ?? "";
  }
  reread(name);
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
export const values = () => Object.fromEntries([...answers].map(([name, { given }]) => [name, given]));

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

/** @param {string} owner "location" or "landing_zone". */
export function pointOf(owner) {
  const [latitude, longitude] = [valueFor(`${owner}.latitude`), valueFor(`${owner}.longitude`)];
  return latitude === undefined || longitude === undefined ? undefined : { latitude, longitude };
}

/** @param {string} name @returns {string} */
export const labelOf = (name) =>
  LABELS.find(([pattern]) => pattern.test(name))?.[1] ??
  (name in policy.facts ? policy.labels[name] : undefined) ??
  byId(`div_id_${name}`)?.querySelector("label, legend")?.textContent?.trim() ??
  name;

/** @param {string} name @param {string} choice */
export const chosenLabel = (name, choice) =>
  inputs
    .get(name)
    ?.find(({ value }) => value === choice)
    ?.labels?.[0].textContent?.trim();

/** @type {Map<string, string>} */
const annotations = new Map();

/** Marks each input that holds an estimate, its own unit, words, or something unreadable. */
export function annotate() {
  for (const name of names) {
    const { given, problem, hasUnit = false, qualified = "" } = answers.get(name) ?? {};
    const hasWords = qualified.includes(" ") || given?.length > (problem ? 5 : hasUnit ? 6 : Infinity);
    const kind = problem ?? (estimated.has(name) ? "estimate" : hasUnit ? "unit" : "");
    const annotation = hasWords ? `${kind} words` : kind;
    if ((annotations.get(name) ?? "") === annotation) continue;
    annotations.set(name, annotation);
    const [wrapper, id] = [byId(`div_id_${name}`), `problem-${name}`];
    if (!wrapper) continue;
    wrapper.classList.toggle("estimated", estimated.has(name));
    wrapper.classList.toggle("has-unit", hasUnit);
    wrapper.classList.toggle("has-words", hasWords);
    wrapper.classList.toggle("unread", Boolean(problem));
    byId(id)?.remove();
    inputFor(name)?.setAttribute("aria-invalid", String(Boolean(problem)));
    inputFor(name)?.setAttribute("aria-describedby", problem ? id : "");
    if (problem) wrapper.append(Object.assign(make("p.problem", problem), { id }));
  }
}
