// A blank extrication counts as none, which must not decide the verdict unseen.
import { turnsOnExtrication } from "../../policy/extrication.js";
import { policy } from "../boot.js";
import { byId } from "../dom.js";
import { answer } from "./answers.js";

/** @param {Record<string, any>} facts @param {string} verdict */
export const mayTurn = (facts, verdict) => turnsOnExtrication(policy, facts, verdict);

byId("not-trapped").onclick = () => answer({ ready_min: 0 });
