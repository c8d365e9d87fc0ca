// The editor of one's own mix: ways to open the secret, each of which needs some of several sets of people.

import { byId, make, settle } from "../common/dom.js";
import { chip, listedPeople, offerCounts } from "./people.js";
/** @import { Need } from "./view.js" */

/** @type {Need[][]} */
let ownWays = [];

export const currentWays = () => ownWays;

/** @returns {Need} */
const emptyNeed = () => ({ count: 1, people: [] });

/** @param {Need[][] | null} ways to start from */
export function setWays(ways) {
  ownWays = ways ?? [[emptyNeed()]];
  drawWays();
}

export function addWay() {
  ownWays.push([emptyNeed()]);
  reshape(ownWays.length - 1);
}

export function drawWays() {
  byId("ways").replaceChildren(...ownWays.map(drawWay));
}

/**
 * Shows a change in the number of ways or needs.
 * @param {number} way whose last need gets the focus
 */
function reshape(way) {
  ownWays = ownWays.filter((needs) => needs.length > 0);
  drawWays();
  settle();
  const box = byId("ways").children[Math.min(way, ownWays.length - 1)];
  [...box.querySelectorAll("select")].at(-1)?.focus();
  byId("ways").dispatchEvent(new Event("input", { bubbles: true }));
}

/**
 * @param {string} words
 * @param {string} name for a screen reader, which starts with the words
 * @param {() => void} press
 */
function linkButton(words, name, press) {
  const button = make("button", "link", words);
  button.ariaLabel = name;
  button.addEventListener("click", press);
  return button;
}

/**
 * @param {Need[]} needs
 * @param {number} way
 */
function drawWay(needs, way) {
  return make("fieldset", "way",
    make("legend", "", make("strong", "", way === 0 ? "It opens for" : "Or it opens for")),
    ...needs.map((need, i) => drawNeed(need, way, i)),
    linkButton("Also require others", `Also require others in way ${way + 1}`, () => {
      needs.push(emptyNeed());
      reshape(way);
    }));
}

/**
 * @param {Need} need
 * @param {number} way
 * @param {number} index
 */
function drawNeed(need, way, index) {
  const name = `way ${way + 1}, part ${index + 1}`;
  const people = listedPeople();
  const ticked = new Set(need.people);
  const menu = document.createElement("select");
  const recount = () => offerCounts(menu, need.count, people.filter(({ id }) => ticked.has(id)).length);
  recount();
  menu.ariaLabel = `How many in ${name}`;
  menu.addEventListener("input", () => (need.count = Number(menu.value)));
  const chips = people.map((person) => chip(person.name, ticked.has(person.id), (checked) => {
    ticked[checked ? "add" : "delete"](person.id);
    need.people = [...ticked];
    recount();
  }));
  const remove = linkButton("Remove", `Remove ${name}`, () => {
    ownWays[way].splice(index, 1);
    reshape(way);
  });
  remove.hidden = ownWays.flat().length === 1;
  const box = make("div", "need",
    make("p", "ask", index > 0 ? "together with" : "", menu, "of these:", remove),
    make("div", "chips", ...chips));
  return Object.assign(box, { role: "group", ariaLabel: name });
}
