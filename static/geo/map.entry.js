// The maps. Leaflet is large, so pages fetch this on demand, with loading.js.
export { LiveMap } from "./map/live.js";
export { showMap } from "./map/picker.js";
