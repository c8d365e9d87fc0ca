// Joins the controls to the Go program, and shows the step that each of its answers calls for.

import { stopCamera } from "../common/camera.js";
import { byId, empty, field, halves, onClicks, onSubmit, say, settle, showSection } from "../common/dom.js";
import { onChoice } from "../common/files.js";
import { attendToRows, clearIntake, rowActions, startIntake } from "../common/intake.js";
import { ask, askQuietly, startProgram } from "../common/program.js";
import { newsOf } from "../common/rows.js";
import { dropSecret, isTaken, offerSecret, saveSecret, toggleSecret } from "./secret.js";
import { drawShares } from "./shares.js";
/** @import { Chosen, Reply, Request, View } from "../common/view.js" */

/** @type {View} */
const BLANK = { step: "shares", rows: null, splits: null };

let view = BLANK;

/** @param {string} [problem] to show once it is ready */
function begin(problem) {
  startProgram({
    ready: () => show({ view: { ...BLANK, problem } }),
    failed: () => forget("The page stopped, perhaps for lack of memory, and has forgotten everything. Your shares " +
      "are unharmed. Try again without the last file, on another computer, or with the program hss."),
  });
}

/** @param {string} [problem] */
function forget(problem) {
  begin(problem);
  clearIntake();
  empty("recorded");
  show({ view: BLANK });
  byId("announce").textContent = "Everything is forgotten.";
}

/** @param {Request} request */
const perform = async (request) => show(await ask(request));

/** @param {Reply} reply */
function show(reply) {
  const before = view;
  view = reply.view ?? view;
  dropSecret();
  if (view.secret && reply.secret) {
    offerSecret(view, view.secret, reply.secret, (file) => perform({ action: "open", file }));
  }
  if (view.step !== "shares") {
    stopCamera();
  }
  if (view.step !== before.step || view.secret) {
    settle();
  }
  drawShares(view, rowActions);
  drawCompare();
  byId("sealed-name").textContent = view.sealed ?? "";
  byId("assurance").textContent = view.assurance ?? "";
  byId("assurance").className = view.unconfirmed ? "notice warn" : "";
  say("problem", view.problem);
  say("typing-problem");
  drawStep();
  announce(before);
  attend(before);
}

function drawCompare() {
  byId("fingerprint").replaceChildren(...halves(view.fingerprint ?? ""));
  byId("doubt").textContent = view.doubt ?? "";
  byId("planted").hidden = !view.doubt;
  byId("by-eye").hidden = !view.fingerprint;
  byId("by-record").hidden = Boolean(view.fingerprint);
}

function drawStep() {
  showSection(view.step);
  byId("back").hidden = view.step === "shares";
  byId("forget").hidden = view.step === "shares" && !view.rows && byId("typing").hidden;
}

/**
 * Tells a screen reader of the findings that are new.
 * @param {View} before
 */
function announce(before) {
  const news = newsOf(view.rows ?? []);
  if (news && view.step === "shares" && before.step === "shares") {
    byId("announce").textContent = news;
  }
}

/**
 * Brings into view the result of what the person has just done, and puts the focus there.
 * @param {View} before
 */
function attend(before) {
  const heading = /** @type {HTMLElement} */ (byId(view.step).querySelector("h2"));
  const isAdding = view.step === "shares" && before.step === "shares" && view.rows;
  if (view.problem) {
    byId("problem").focus();
  } else if (!isAdding) {
    heading.focus({ preventScroll: true });
    scrollTo(0, 0);
  } else {
    attendToRows(view);
  }
}

/**
 * Goes to a step that needs nothing new of the program.
 * @param {View["step"]} step
 * @param {string} [problem]
 */
const goTo = (step, problem) => show({ view: { ...view, step, problem, secret: undefined } });

/** @param {Chosen[]} files */
function takeFiles(files) {
  perform({ action: view.step === "shares" ? "add" : "addSealed", files });
}

/** @param {boolean} on */
function setCheckingOnly(on) {
  document.body.classList.toggle("checking", on);
  byId("shares").querySelector("h2")?.focus();
}

onClicks({
  "forget": () => forget(),
  "check-only": () => setCheckingOnly(true),
  "recover": () => setCheckingOnly(false),
  "continue": () => perform({ action: "continue" }),
  "to-record": () => goTo("compare"),
  "back": () => goTo("shares"),
  "same": () => perform({ action: "confirm", compared: true }),
  "trust": () => perform({ action: "confirm", compared: false }),
  "differs": () => goTo("shares", "Then these may not be the shares that you are after, and no secret is given " +
    "out. They are kept: add other shares, or continue to compare again."),
  "only-key": () => perform({ action: "key" }),
  "to-key": () => perform({ action: "key" }),
  "show": () => toggleSecret(async () => (await askQuietly({ action: "readout" })).readout),
  "save": saveSecret,
});
onSubmit("by-record", () => perform({ action: "record", fingerprint: field("recorded").value }));
["sealed-file", "other-files"].forEach((id) => onChoice(field(id), takeFiles));

startIntake({
  show,
  takeFiles,
  wantsFiles: () => view.step === "shares" || Boolean(view.opensFiles),
  wantsShares: () => view.step === "shares",
});
begin();

// Closing the page loses what was added, so the browser asks first, unless the secret has been
// shown or saved. Coming back finds nothing.
addEventListener("beforeunload", (event) => {
  if (!byId("forget").hidden && !isTaken()) {
    event.preventDefault();
  }
});
addEventListener("pagehide", () => forget());
