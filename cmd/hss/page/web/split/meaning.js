// Says a rule back, and lets people be tried against it.

import { byId, make, say, sayEach } from "../common/dom.js";
import { chip } from "./people.js";
/** @import { Meaning, Rule } from "./view.js" */

/** @type {Set<string>} */
const tickedNames = new Set();

let offeredNames = "";

export const tickedPeople = () => [...tickedNames];

/** @param {Rule} rule */
export function drawMeaning({ unfinished, problem, excerpt, meaning, trial }) {
  say("unfinished", unfinished);
  say("refusal-text", problem);
  say("excerpt", excerpt);
  byId("refusal").hidden = !problem;
  byId("meaning").hidden = !meaning;
  for (const id of ["opens", "review-opens"]) {
    byId(id).replaceChildren(...(meaning ? drawOpeners(meaning) : []));
  }
  say("losses", meaning?.losses);
  sayEach("rule-warnings", meaning?.warnings);
  say("on-sheets", meaning?.onSheets.join(" "));
  say("written", meaning?.written?.join("\n"));
  byId("written-hint").hidden = !meaning?.written;
  drawTicks(meaning?.people ?? []);
  drawTrial(trial);
}

/** @param {Meaning} meaning */
function drawOpeners({ ways, moreWays }) {
  const all = moreWays ? [...ways, "perhaps others, too many to list: see how the rule is written"] : ways;
  return all.map((way, i) => make("li", "", i > 0 ? make("strong", "", "or ") : "", way));
}

/**
 * The boxes are drawn again only for other people, so that the focus stays on the one that was ticked.
 * @param {string[]} people
 */
function drawTicks(people) {
  if (offeredNames === JSON.stringify(people)) {
    return;
  }
  offeredNames = JSON.stringify(people);
  [...tickedNames].filter((name) => !people.includes(name)).forEach((name) => tickedNames.delete(name));
  byId("ticks").replaceChildren(...people.map((name) =>
    chip(name, tickedNames.has(name), (checked) => tickedNames[checked ? "add" : "delete"](name))));
}

/** @param {Rule["trial"]} trial */
function drawTrial(trial) {
  const verdict = trial?.opens ? "Yes: they open it." : `No. They also need ${trial?.needed}.`;
  const words = trial ? verdict : "";
  if (byId("trial").textContent !== words) { // or a screen reader would say it again
    byId("trial").textContent = words;
  }
  byId("trial").classList.toggle("notice", Boolean(trial));
  byId("trial").classList.toggle("good", Boolean(trial?.opens));
}
