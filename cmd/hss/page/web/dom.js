// Small tools for the document. Words only ever go in as text, and never as markup.

/** @param {string} id */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/**
 * Sets an element's words, and hides it if there are none.
 * @param {string} id
 * @param {string} [words]
 */
export function say(id, words = "") {
  byId(id).textContent = words;
  byId(id).hidden = words === "";
}

/**
 * Empties a field. It takes a new element to be rid of what Undo would bring back.
 * @param {string} id
 */
export function empty(id) {
  field(id).value = "";
  field(id).replaceWith(field(id).cloneNode());
}

/**
 * Shows or hides the element that a button controls.
 * @param {string} id of the button
 * @param {boolean} open
 */
export function expand(id, open) {
  byId(id).setAttribute("aria-expanded", String(open));
  byId(byId(id).getAttribute("aria-controls") ?? "").hidden = !open;
}

const SETTLING = 600; // milliseconds; longer than a double click or tap

let settling = 0;

/**
 * Ignores clicks and taps for a moment, as the second half of a double one would land on
 * whatever has just taken the first one's place.
 */
export function settle() {
  clearTimeout(settling);
  document.body.classList.add("settling");
  settling = setTimeout(() => document.body.classList.remove("settling"), SETTLING);
}

addEventListener("click", (event) => {
  const byPointer = event.detail > 0;
  if (byPointer && document.body.classList.contains("settling")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });
