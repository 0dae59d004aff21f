// The oldest browsers that the app runs in. docs/devices.md names them, and check_browsers.mjs holds the code to both.
export const OLDEST = { safari: "15.5", chrome: "105", firefox: "121" };
