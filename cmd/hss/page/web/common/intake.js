// The ways in which shares come in: files, typed lines, the camera, pasting and dropping.
// Its controls are in intake.html.

import { hasCamera, startCamera, stopCamera } from "./camera.js";
import { byId, complain, empty, expand, field, onClicks, onSubmit, say } from "./dom.js";
import { dropped, listed, onChoice } from "./files.js";
import { ask, askQuietly, bytesOf } from "./program.js";
import { passphraseFields } from "./rows.js";
/** @import { RowActions } from "./rows.js" */
/** @import { Chosen, Reply, Request, View } from "./view.js" */

/**
 * What a page does with what comes in.
 * @typedef {object} Intake
 * @property {(reply: Reply) => void} show
 * @property {(files: Chosen[]) => void} takeFiles is given at least one
 * @property {() => boolean} wantsFiles
 * @property {() => boolean} wantsShares
 */

/** @type {Intake} */
let intake;

/** @param {Intake} page */
export function startIntake(page) {
  intake = page;
  onClicks({
    "type": toggleTyping,
    "film": film,
    "stop-camera": () => {
      stopCamera();
      byId("film").focus();
    },
  });
  onSubmit("typing", takeLines);
  onChoice(field("files"), intake.takeFiles);
  byId("typing").addEventListener("input", () => say("typing-problem"));
  byId("film").hidden = !hasCamera();

  addEventListener("paste", (event) => receive(event, event.clipboardData));
  addEventListener("drop", (event) => receive(event, event.dataTransfer));
  addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  for (const type of ["dragleave", "drop"]) {
    addEventListener(type, () => document.body.classList.remove("dragging"));
  }
}

/** Turns off the camera, and forgets what was typed. */
export function clearIntake() {
  stopCamera();
  empty("lines");
  expand("type", false);
}

/**
 * Brings into view what has just been added, and puts the focus there.
 * @param {View} view
 */
export function attendToRows(view) {
  if (!byId("camera").hidden) {
    byId("stop-camera").focus();
    return;
  }
  const waiting = view.canContinue ? undefined : passphraseFields()[0];
  (waiting ?? byId("outcome")).focus({ preventScroll: true });
  byId("outcome").scrollIntoView();
}

/** @param {Request} request */
async function send(request) {
  const reply = await ask(request);
  intake.show(reply);
  return reply.view;
}

/** @type {RowActions} */
export const rowActions = {
  leaveOut: (row, out) => send({ action: "leaveOut", row, out }),
  takeKey: (input) => onChoice(input, intake.takeFiles),
  async unlock(row, form) {
    const [passphrase] = form.querySelectorAll("input");
    const [problem] = form.querySelectorAll("p");
    const reply = await ask({ action: "unlock", row, passphrase: bytesOf(passphrase.value) });
    if (reply.view?.problem) {
      Object.assign(problem, { textContent: reply.view.problem, hidden: false });
      passphrase.focus();
    } else {
      intake.show(reply);
    }
  },
};

async function takeLines() {
  const view = await send({ action: "type", text: bytesOf(field("lines").value) });
  if (view?.noShare) {
    keepTyping("There is no numbered line of a share in that.");
  } else if (view?.unfinished) {
    keepTyping(`${view.unfinished} What you typed is kept: put it right above, and add it again.`);
  } else {
    empty("lines");
    expand("type", false);
  }
}

/** @param {string} problem */
function keepTyping(problem) {
  expand("type", true);
  say("typing-problem", problem);
  byId("lines").focus();
  byId("typing-problem").scrollIntoView({ block: "nearest" });
}

/**
 * Text that was pasted or dropped outside any field is never shown, as it may be a passphrase.
 * @param {string} text
 */
async function takeText(text) {
  const view = await send({ action: "type", text: bytesOf(text) });
  const [passphrase] = passphraseFields();
  if (view?.noShare && passphrase) {
    passphrase.value = text.replace(/[\r\n]+$/, "");
    passphrase.focus();
  } else if (view?.noShare) {
    complain("There is no share in what you pasted, so it has been dropped.");
  }
}

function toggleTyping() {
  stopCamera();
  expand("type", Boolean(byId("typing").hidden));
  byId("forget").hidden = false;
  byId("lines").focus();
}

async function film() {
  expand("type", false);
  byId("camera-note").textContent =
    "Hold the sheet still, close enough for two or three of its square codes to fill the picture.";
  const filming = startCamera(see);
  byId("stop-camera").focus();
  await filming.catch(() => complain("The camera could not be used: there is none, it is busy, or the " +
    "browser does not allow it here. Take a picture of the sheet and choose that file, or type its lines."));
}

/** @param {ImageData} frame */
async function see({ width, height, data }) {
  const reply = await askQuietly({ action: "see", width, height, pixels: data });
  if (!reply.view) {
    return;
  }
  if (reply.view.unfinished) {
    byId("camera-note").textContent = reply.view.unfinished;
  } else {
    stopCamera();
  }
  intake.show(reply);
}

/** @param {Event} event */
const isForField = ({ target }) => target instanceof Element && target.matches("textarea, .secret-field, .field");

/**
 * @param {Event} event
 * @param {DataTransfer | null} transfer
 */
function receive(event, transfer) {
  const hasFiles = Boolean(transfer?.files.length);
  const text = transfer?.getData("text/plain");

  // What is copied from a word processor comes with a picture of itself.
  const isText = !hasFiles || (event.type === "paste" && Boolean(text) && !intake.wantsShares());
  if (!transfer || (isText && isForField(event))) {
    return;
  }
  event.preventDefault(); // or the browser would leave this page for the file
  if (byId("steps").hidden || !intake.wantsFiles()) {
    return;
  }
  if (hasFiles && event.type === "drop") {
    dropped(transfer).then(takeDropped, () => complain(
      "The browser would not read that folder. Open it, select the files in it, and drop those."));
  } else if (hasFiles) {
    intake.takeFiles(listed(transfer.files));
  } else if (text && intake.wantsShares()) {
    takeText(text);
  }
}

/** @param {Chosen[]} files */
function takeDropped(files) {
  if (files.length === 0) {
    complain("There is no file in that.");
  } else {
    intake.takeFiles(files);
  }
}
