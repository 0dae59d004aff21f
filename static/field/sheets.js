// The Rules and Refusal sheets. The server draws them apart from the page, so that start-up need not parse them.
import { byId } from "./dom.js";
import { regionsFile } from "./later.js";

const markup = regionsFile("/field/sheets.json");

/** @param {"reference" | "refusal"} name */
export async function filledSheet(name) {
  const [holder, file] = [byId(name), await markup];
  if (!holder.firstChild) holder.innerHTML = file[name];
  return holder;
}
