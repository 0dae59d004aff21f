// Road times and places in words. A page fetches this only if its region has roads.
export { currentRoads, keptRoads, stopDownloading } from "./keeping.js";
