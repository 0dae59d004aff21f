// The air-versus-ground time comparison, in exact arithmetic. The twin of ems_field/policy/chart.py.

/** @import {BrowserPolicy, Facts} from "./types.js" */

// Enough decimal places to hold any JavaScript number as it is written.
const PLACES = 350;
const ONE = 10n ** BigInt(PLACES);

/** @param {number} number */
export function exact(number) {
  if (Number.isSafeInteger(number)) return BigInt(number) * ONE;
  const [digits, exponent = "0"] = String(number).split("e");
  const [whole, decimals = ""] = digits.split(".");
  return BigInt(whole + decimals) * 10n ** BigInt(PLACES + Number(exponent) - decimals.length);
}

/** @param {bigint | undefined} number */
export function plain(number) {
  return number === undefined ? null : Number(`${number}e-${PLACES}`);
}

/**
 * Cut, never rounded, to two decimals, so that 9.999 is not shown as meeting 10.
 * @param {bigint} number
 */
export function spoken(number) {
  return String(Number((number * 100n) / ONE) / 100);
}

/**
 * The numeric facts and all that can be worked out from them. What is unknown is absent.
 * @param {BrowserPolicy["times"]} times
 * @param {Facts} facts
 */
export function knownNumbers(times, facts) {
  /** @type {Record<string, bigint>} */
  const numbers = {};
  for (const [name, value] of Object.entries({ ready_min: 0, ...facts, ...times })) {
    if (typeof value === "number") numbers[name] = exact(value);
  }
  const ready = numbers.ready_min;
  const has = (/** @type {string[]} */ ...names) => names.every((name) => name in numbers);

  /** @type {Record<string, bigint>} */
  const afterArrival = {};
  for (const mode of ["ground", "air"]) {
    const legs = [`${mode}_scene_min`, `${mode}_transport_min`, `${mode}_offload_min`];
    if (!has(...legs)) continue;
    afterArrival[mode] = legs.reduce((sum, leg) => sum + numbers[leg], 0n);
    const eta = numbers[`${mode}_eta_min`];
    // biome-ignore lint/complexity/useMathMinMax: Math.max throws on a BigInt
    if (eta !== undefined) numbers[`${mode}_total_min`] = (eta > ready ? eta : ready) + afterArrival[mode];
  }
  if (has("ground_total_min", "air_total_min")) {
    numbers.saved_min = numbers.ground_total_min - numbers.air_total_min;
    numbers.arrival_saved_min = numbers.saved_min + numbers.air_offload_min - numbers.ground_offload_min;
  }
  if ("ground" in afterArrival && "air" in afterArrival) {
    numbers.trapped_saved_min = afterArrival.ground - afterArrival.air;
  }
  if (has("ground_total_min", "threshold_min") && "air" in afterArrival) {
    const latest = numbers.ground_total_min - numbers.threshold_min - afterArrival.air;
    if (latest >= ready) numbers.latest_air_eta_min = latest;
  }
  if (has("age_years")) numbers.child_sbp_floor = (70n + 2n * (numbers.age_years / ONE)) * ONE;
  return numbers;
}
