// The list of people, and the controls that choose among them or count them.

import { byId, copyOf, make } from "../common/dom.js";
/** @import { Person } from "./view.js" */

const FIRST_ROWS = 3;

let lastPersonID = 0;

/** @returns {Person[]} those who have a name */
export const listedPeople = () => [...byId("people").querySelectorAll("li")].map((row) => {
  const [name, group] = row.querySelectorAll("input");
  return { id: Number(row.dataset.id), name: name.value.trim(), group: group.value };
}).filter(({ name }) => name !== "");

export function clearPeople() {
  byId("people").replaceChildren();
  for (let i = 0; i < FIRST_ROWS; i++) {
    addRow();
  }
}

export const addPerson = () => addRow().focus();

/** @returns {HTMLInputElement} the new row's first field */
function addRow() {
  const row = copyOf("person");
  row.dataset.id = String(++lastPersonID);
  row.querySelector("button")?.addEventListener("click", (event) => {
    const isSecondTap = event.detail > 1; // which would land on the next row
    if (!isSecondTap) {
      row.remove();
      labelRows();
      byId("add-person").focus();
      byId("people").dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
  row.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key === "Enter" && target instanceof HTMLInputElement && !isComposing) {
      (row.nextElementSibling?.querySelector("input") ?? addRow()).focus();
    }
  });
  byId("people").append(row);
  labelRows();
  return row.querySelectorAll("input")[0];
}

function labelRows() {
  for (const [i, row] of [...byId("people").children].entries()) {
    const [name, group, remove] = row.children;
    name.ariaLabel = `Name of person ${i + 1}`;
    group.ariaLabel = `Group of person ${i + 1}`;
    remove.ariaLabel = `Remove person ${i + 1}`;
  }
}

/**
 * Offers the people in a menu. If the one who was chosen has gone, nobody is.
 * @param {HTMLSelectElement} menu
 */
export function offerPeople(menu) {
  const chosen = Number(menu.value);
  menu.replaceChildren(new Option("Choose…", "0"),
    ...listedPeople().map(({ id, name }) => new Option(name, String(id), false, id === chosen)));
}

/**
 * Offers counts in a menu. The chosen one stays even if it is too many, so that a rule never weakens by itself.
 * @param {HTMLSelectElement} menu
 * @param {number} chosen
 * @param {number} people
 */
export function offerCounts(menu, chosen, people) {
  const words = (/** @type {number} */ n) => (n > people ? `${n}` : `${n === people ? "all" : "any"} ${n}`);
  menu.replaceChildren(...Array.from({ length: Math.max(chosen, people) }, (_, i) =>
    new Option(people > 1 ? words(i + 1) : String(i + 1), String(i + 1), false, i + 1 === chosen)));
}

/**
 * Returns a person's name with a box to tick.
 * @param {string} name
 * @param {boolean} checked
 * @param {(checked: boolean) => void} tick
 */
export function chip(name, checked, tick) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked });
  box.addEventListener("input", () => tick(box.checked));
  return make("label", "chip", box, make("bdi", "", name));
}
