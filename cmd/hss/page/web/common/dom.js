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

/** @param {string} id of a template with one element */
export const copyOf = (id) => /** @type {HTMLElement} */ (
  /** @type {HTMLTemplateElement} */ (byId(id)).content.firstElementChild?.cloneNode(true)
);

/**
 * Returns a fingerprint in two parts, between which a narrow screen may break it.
 * @param {string} fingerprint
 */
export function halves(fingerprint) {
  const half = Math.ceil(fingerprint.length / 2);
  return [fingerprint.slice(0, half), fingerprint.slice(half)].map((part) => make("span", "half", part));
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
 * Gives an element a paragraph for each text, and hides it if there are none.
 * @param {string} id
 * @param {string[] | null} [texts]
 */
export function sayEach(id, texts) {
  byId(id).replaceChildren(...(texts ?? []).map((words) => make("p", "", words)));
  byId(id).hidden = !texts?.length;
}

/**
 * Says what was wrong with the last thing done, and changes nothing else.
 * @param {string} problem
 */
export function complain(problem) {
  say("problem", problem);
  byId("problem").focus();
}

/**
 * Shows one section, and marks its place among the steps.
 * @param {string} id
 */
export function showSection(id) {
  for (const section of document.querySelectorAll("section")) {
    section.hidden = section.id !== id;
  }
  for (const item of document.querySelectorAll("[data-steps]")) {
    item.ariaCurrent = item.getAttribute("data-steps")?.includes(id) ? "step" : null;
  }
}

/** @param {Record<string, () => unknown>} handlers by the id of their button */
export function onClicks(handlers) {
  for (const [id, handle] of Object.entries(handlers)) {
    byId(id).addEventListener("click", handle);
  }
}

/**
 * @param {string} id of a form
 * @param {() => unknown} handle
 */
export function onSubmit(id, handle) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    handle();
  });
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

export const SETTLING = 600; // milliseconds; longer than a double click or tap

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
