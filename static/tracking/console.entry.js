import { startWatching } from "./picture.js";
import { RegionMap } from "./region-map.js";
import { AircraftSeen, TrackedFlight } from "./words.js";

customElements.define("live-map", RegionMap);
customElements.define("aircraft-seen", AircraftSeen);
customElements.define("tracked-flight", TrackedFlight);
startWatching();
