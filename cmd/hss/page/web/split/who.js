// The first step. After each change the whole form goes to the Go code, which says what it means.

import { byId, empty, field, make, onClicks } from "../common/dom.js";
import { onChoice } from "../common/files.js";
import { askQuietly } from "../common/program.js";
import { drawMeaning, tickedPeople } from "./meaning.js";
import { addPerson, clearPeople, listedPeople, offerCounts, offerPeople } from "./people.js";
import { addWay, currentWays, drawWays, setWays } from "./ways.js";
/** @import { Chosen } from "../common/view.js" */
/** @import { Group, Rule, SplitRequest, Who } from "./view.js" */

const FIRST_COUNT = 2;

/** @type {Rule} */
const NO_RULE = { groups: null, ways: null };

/** How many people each choice sets apart from those who are counted. @type {Record<string, number>} */
const SET_APART = { any: 0, and: 1, or: 1, either: 2 };

/** @type {Map<string, number>} */
const groupCounts = new Map();

let rule = NO_RULE;
let shownGroups = "";
let changes = 0;
let hasOwnWays = false; // which another choice must not replace

/** @type {Chosen[]} */
let policyFiles = [];

/** @param {string} id */
const menuOf = (id) => /** @type {HTMLSelectElement} */ (byId(id));

const choices = () => [...byId("choices").querySelectorAll("input")];
const currentChoice = () => choices().find((input) => input.checked)?.value ?? "";

export function clearWho() {
  clearPeople();
  setWays(null);
  hasOwnWays = false;
  empty("typed");
  groupCounts.clear();
  policyFiles = [];
  choices()[0].checked = true;
  offerCounts(menuOf("count"), FIRST_COUNT, 0);
  drawDetails();
  showRule(NO_RULE);
  byId("answer").ariaBusy = null;
}

/** @returns {SplitRequest} */
export function whoRequest() {
  /** @type {Who} */
  const form = {
    people: listedPeople(),
    choice: currentChoice(),
    main: Number(menuOf("main").value),
    second: Number(menuOf("second").value),
    count: Number(menuOf("count").value),
    byGroup: Object.fromEntries(groupCounts),
    ways: currentWays(),
    typed: field("typed").value,
    ticked: tickedPeople(),
  };
  return { action: "who", form: JSON.stringify(form), files: policyFiles };
}

/** @param {Rule} answer */
export function showRule(answer) {
  rule = answer;
  drawGroups(rule.groups ?? []);
  drawMeaning(rule);
}

/** @param {Chosen[]} files */
export function takePolicyFile([file]) {
  policyFiles = [file];
  choices().forEach((input) => (input.checked = input.value === "file"));
  byId("who").dispatchEvent(new Event("input"));
}

/** Shows the questions that the choice asks. */
function drawDetails() {
  const choice = currentChoice();
  for (const element of byId("details").children) {
    element.toggleAttribute("hidden", !element.getAttribute("data-choices")?.split(" ").includes(choice));
  }
  byId("people-card").hidden = choice === "file";
  byId("policy-name").textContent = policyFiles[0]?.path ?? "";
  byId("count-label").textContent = choice === "any" ? "How many of them" : "How many of the others";
  offerPeople(menuOf("main"));
  offerPeople(menuOf("second"));
  offerCounts(menuOf("count"), Number(menuOf("count").value), listedPeople().length - (SET_APART[choice] ?? 0));
}

/** @param {Group[]} groups */
function drawGroups(groups) {
  if (shownGroups === JSON.stringify(groups)) {
    return;
  }
  shownGroups = JSON.stringify(groups);
  byId("by-group").replaceChildren(...groups.map(({ name, people }, i) => {
    const menu = Object.assign(document.createElement("select"), { id: `group-${i}` });
    offerCounts(menu, groupCounts.get(name) ?? 1, people.length);
    menu.addEventListener("input", () => groupCounts.set(name, Number(menu.value)));
    const label = Object.assign(make("label", "", "From ", make("bdi", "", name)), { htmlFor: menu.id });
    return make("p", "ask", label, menu);
  }));
}

/** @param {Event} event */
function noteChange({ target }) {
  const isIn = (/** @type {string} */ id) => byId(id).contains(/** @type {Node} */ (target));
  hasOwnWays ||= isIn("ways");
  if (isIn("choices") && currentChoice() === "ways" && !hasOwnWays) {
    setWays(rule.ways);
  }
  if (isIn("people")) {
    drawWays();
  }
  if (!isIn("details")) { // whose menus must not change while they are in use
    drawDetails();
  }
  byId("forget").hidden = false;
  refreshRule();
}

/** Shows what the form means as it stands. */
export async function refreshRule() {
  byId("answer").ariaBusy = "true";
  const change = ++changes;
  const reply = await askQuietly(whoRequest());
  if (change === changes && reply.rule) {
    showRule(reply.rule);
    byId("answer").ariaBusy = null;
  }
}

byId("who").addEventListener("input", noteChange);
onChoice(field("policy-file"), takePolicyFile);
onClicks({ "add-person": addPerson, "add-way": addWay });
