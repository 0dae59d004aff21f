// Fills in the coordinates from this device. The fix is fresh, and is only sent with the form.
import { FEET_PER_METER } from "../geo/point.js";
import { part } from "./page.js";

const coordinates = /** @type {HTMLInputElement} */ (part("id_position"));

part("locate").addEventListener("click", () => {
  part("located").textContent = "Finding this device…";
  navigator.geolocation.getCurrentPosition(
    ({ coords }) => {
      coordinates.value = `${coords.latitude.toFixed(5)}, ${coords.longitude.toFixed(5)}`;
      const feet = Math.round(coords.accuracy * FEET_PER_METER);
      part("located").textContent = `Coordinates filled in, good to about ${feet} ft. Not sent yet.`;
    },
    () => {
      part("located").textContent = "This device gave no position. Type the coordinates, or name the LZ.";
    },
    { enableHighAccuracy: true, maximumAge: 0, timeout: 20_000 },
  );
});
