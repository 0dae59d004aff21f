// All that the page needs only once the form works.
export { deviceNotices } from "../notices.js";
export { refusalDrafts } from "../refusal/drafts.js";
export { openShiftCheck } from "../shift-check.js";
export { requestLinks } from "./board.js";
export { openCalls } from "./joining.js";
export { drawStatus } from "./screen.js";
export { soundFor } from "./sound.js";
export { viewOf } from "./view.js";
