// Draws what has been added. What the last action changed, and what still waits for the person,
// stands at the top, beside the place where she acts. The rest is listed below.

import { byId, copyOf, make } from "./dom.js";
/** @import { Finding, Row, State } from "./view.js" */

/**
 * @typedef {object} RowActions
 * @property {(row: number, out: boolean) => void} leaveOut
 * @property {(row: number, form: HTMLFormElement) => void} unlock
 * @property {(input: HTMLInputElement) => void} takeKey is given a file chooser to listen to
 */

/** @type {State[]} */
const WAITING = ["passphrase", "key", "unfinished"];

/** @type {State[]} */
const TROUBLE = [...WAITING, "faulty", "worn", "idle"];

/**
 * @param {Row} row
 * @param {State[]} states
 */
const hasState = (row, states) => (row.findings ?? []).some((finding) => states.includes(finding.state));

/**
 * @param {Row[]} all
 * @param {RowActions} actions
 */
export function drawRows(all, actions) {
  const rows = [...all.entries()].filter(([, row]) => row.findings);
  const isCurrent = (/** @type {Row} */ row) => row.isNews || hasState(row, WAITING);
  const current = rows.filter(([, row]) => isCurrent(row)).sort(([, a], [, b]) => urgency(b) - urgency(a));
  const earlier = rows.filter(([, row]) => !isCurrent(row));
  const draw = (/** @type {[number, Row]} */ [index, row]) => drawRow(index, row, actions);
  passphraseFields().forEach((input) => (input.value = ""));
  byId("latest").replaceChildren(...current.map(draw));
  byId("latest").hidden = current.length === 0;
  byId("rows").replaceChildren(...earlier.map(draw));
  byId("earlier").hidden = earlier.length === 0;
}

/** @param {Row} row */
const urgency = (row) => 2 * Number(row.isNews) + Number(hasState(row, TROUBLE));

/** Returns the fields that wait for a passphrase, the most recent first. */
export const passphraseFields = () =>
  /** @type {HTMLInputElement[]} */ ([...document.querySelectorAll("#latest .secret-field")]);

/**
 * Returns the findings that are new, for a screen reader.
 * @param {Row[]} rows
 */
export const newsOf = (rows) => rows.filter((row) => row.isNews).flatMap(({ name, findings }) =>
  (findings ?? []).map(({ title, detail }) => `${name}: ${title} ${detail ?? ""}`)).join(" ");

/**
 * @param {number} index
 * @param {Row} row
 * @param {RowActions} actions
 */
function drawRow(index, row, actions) {
  const findings = row.findings ?? [];
  const item = make("li", "", ...findings.map(drawFinding));
  const locked = findings.find((finding) => finding.locked)?.locked;
  if (locked) {
    item.append(passphraseForm(index, locked, actions));
  } else if (hasState(row, ["key"])) {
    const chooser = copyOf("key-chooser");
    actions.takeKey(/** @type {HTMLInputElement} */ (chooser.querySelector("input")));
    item.append(chooser);
  }
  const button = make("button", "link", row.leftOut ? "Put back" : `Leave out${row.hasMembers ? " all of it" : ""}`);
  button.hidden = hasState(row, ["used"]);
  button.ariaLabel = `${button.textContent} ${row.name}`;
  button.addEventListener("click", () => actions.leaveOut(index, !row.leftOut));
  item.append(make("p", "source hint", make("bdi", "", row.name), button));
  return item;
}

/** @param {Finding} finding */
function drawFinding({ state, title, detail, advice }) {
  const more = [detail, advice].flatMap((words) => (words ? [make("p", "", words)] : []));
  return make("div", `finding ${state}`, make("p", "", title), ...more);
}

/**
 * Each locked file has a form of its own, so that no holder waits for another.
 * @param {number} index
 * @param {string} locked the name of the file whose passphrase is needed
 * @param {RowActions} actions
 */
function passphraseForm(index, locked, actions) {
  const form = /** @type {HTMLFormElement} */ (copyOf("unlock"));
  const [passphrase, reveal] = form.querySelectorAll("input");
  form.querySelector("bdi")?.append(locked);
  reveal.addEventListener("change", () => (passphrase.type = reveal.checked ? "text" : "password"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    actions.unlock(index, form);
  });
  return form;
}
