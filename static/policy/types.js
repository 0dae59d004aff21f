/**
 * The shapes that ems_field/policy/browser.py sends and assess.js returns.
 *
 * @typedef {Record<string, any>} Facts
 * @typedef {any[]} Condition See ems_field/policy/conditions.py.
 * @typedef {{clause: string, text: string}} Note
 * @typedef {Note & {when: Condition}} Row
 * @typedef {Row & {verdict: string, shows: string[]}} Rule
 * @typedef {Note & {met: boolean | null}} Reason
 * @typedef {Note & {need: string}} Need
 * @typedef {{label: string, group: string, low: number, high: number, unit: string, whole: boolean,
 *   choices: string[]}} Fact
 * @typedef {{with_minutes: string, without_minutes: string}} RiskStatement
 *
 * @typedef {object} BrowserPolicy
 * @property {string} name
 * @property {string} time_zone
 * @property {[number, number]} center
 * @property {Record<string, Fact>} facts
 * @property {Record<string, string>} labels Of facts, findings and scores.
 * @property {Record<string, string>} dangers The findings that endanger a flight, each with its warning.
 * @property {Record<string, boolean>} against_flying Dangers, and findings that exclude. False marks an exception.
 * @property {Record<string, string>} categories Facts and findings asked only in the category given.
 * @property {Record<string, string>} verdicts
 * @property {Record<string, string[]>} derived
 * @property {string[]} asked_facts
 * @property {string[]} asked_findings
 * @property {Record<string, string>} hospital_kinds By need.
 * @property {Record<string, string>} uncounted_findings Asked only to pick the hospital, each with a caution.
 * @property {boolean} infer_motor_gcs
 * @property {Record<string, Row>} criteria
 * @property {Record<string, {points: number, when: Condition}[]>} scores
 * @property {(Row & Need)[]} destinations
 * @property {Row[]} consults
 * @property {Rule[]} rules
 * @property {(Row & {lowers_verdict: boolean})[]} cautions
 * @property {(Row & {kinds: string[], suggest: string | null})[]} before_arrival
 * @property {Record<string, Note>} notices
 * @property {{ground_offload_min: number, air_offload_min: number, threshold_min: number | null}} times
 * @property {{air_speed_kt: number, startup_min: number, road_factor: number, road_speed_mph: number,
 *   ground_scene_min: number, air_scene_min: number, find_aircraft_min: number, landing_min: number,
 *   road_speed_percent: number, off_road_mph: number,
 *   response_areas: {name: string, places: string, minutes: number}[]}} estimates
 * @property {{kinds: string[], commander_approves: boolean, cancel_through_commander: boolean,
 *   approval_nudge_s: number, unsent_launch_hold_s: number, acknowledge_s: number,
 *   override_reasons: string[], asks: string[], special_requests: string[], reminders: Note[], cancelling: Note | null}} requests
 * @property {{name: string, frequencies: string[], undo_min: number, steps: {id: string, text: string,
 *   clause: string, moment: string, by: string[], asks: string, choices: string[]}[]}} dispatch
 * @property {{checklist: {id: string, label: string, clause: string, when: "always" | "night",
 *   subject: string, covers_obstacles: boolean}[],
 *   min_size_day_ft: number, min_size_night_ft: number, max_slope_deg: number, same_site_ft: number}} landing_zone
 * @property {{clause: string, en: RiskStatement, es: RiskStatement}} refusal
 *
 * @typedef {object} Assessment
 * @property {string} verdict
 * @property {Record<"ground_total_min" | "air_total_min" | "saved_min" | "latest_air_eta_min",
 *   number | null>} times
 * @property {Reason[]} reasons
 * @property {string[]} missing
 * @property {Note[]} warnings
 * @property {Note[]} consults
 */

export {};
