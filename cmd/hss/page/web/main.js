// Joins the controls to the Go program, and shows the step that each of its answers calls for.

import { hasCamera, startCamera, stopCamera } from "./camera.js";
import { byId, empty, expand, field, say, settle } from "./dom.js";
import { dropped, listed, onChoice } from "./files.js";
import { Program } from "./program.js";
import { dropSecret, isTaken, offerSecret, saveSecret, toggleSecret } from "./secret.js";
import { drawShares, passphraseFields } from "./shares.js";
import { halves } from "./splits.js";
/** @import { Chosen, Reply, Request, View } from "./view.js" */

/** @type {View} */
const BLANK = { step: "shares", rows: null, splits: null };

let view = BLANK;
let requests = 0; // that the person is waiting for
let program = startProgram();

/** @param {string} [problem] to show once it is ready */
function startProgram(problem) {
  let started = false;
  return new Program({
    ready() {
      started = true;
      byId("starting").hidden = true;
      byId("steps").hidden = false;
      show({ view: { ...BLANK, problem } });
    },
    progress(doing, part) {
      if (requests > 0) {
        setBusy(doing, part);
      }
    },
    failed() {
      if (started) {
        forget("The page stopped, perhaps for lack of memory, and has forgotten everything. Your shares are " +
          "unharmed. Try again without the last file, on another computer, or with the program hss.");
      }
    },
  });
}

/** @param {string} [problem] */
function forget(problem) {
  program.close();
  stopCamera();
  requests = 0;
  setIdle();
  empty("lines");
  empty("recorded");
  expand("type", false);
  show({ view: BLANK });
  byId("announce").textContent = "Everything is forgotten.";
  byId("steps").hidden = true;
  byId("starting").hidden = false;
  program = startProgram(problem);
}

/**
 * @param {string} doing
 * @param {number} part
 */
function setBusy(doing, part) {
  if (byId("doing").textContent !== `${doing}…`) { // or a screen reader would say it again
    byId("doing").textContent = `${doing}…`;
  }
  if (part < 0) {
    byId("progress").removeAttribute("value");
  } else {
    byId("progress").setAttribute("value", String(part));
  }
  byId("busy").hidden = false;
  byId("steps").inert = true;
  byId("forget").hidden = false;
}

function setIdle() {
  byId("doing").textContent = "";
  byId("busy").hidden = true;
  byId("steps").inert = false;
}

/** @param {Request} request */
async function ask(request) {
  requests++;
  setBusy("Working", -1);
  const reply = await program.ask(request);
  requests--;
  if (requests === 0) {
    setIdle();
  }
  return reply;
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
  for (const section of document.querySelectorAll("section")) {
    section.hidden = section.id !== view.step;
  }
  for (const item of document.querySelectorAll("[data-steps]")) {
    item.ariaCurrent = item.getAttribute("data-steps")?.includes(view.step) ? "step" : null;
  }
  byId("back").hidden = view.step === "shares";
  byId("forget").hidden = view.step === "shares" && !view.rows && byId("typing").hidden;
}

/**
 * Tells a screen reader of the findings that are new.
 * @param {View} before
 */
function announce(before) {
  const news = (view.rows ?? []).filter((row) => row.isNews).flatMap(({ name, findings }) =>
    (findings ?? []).map(({ title, detail }) => `${name}: ${title} ${detail ?? ""}`));
  if (news.length > 0 && view.step === "shares" && before.step === "shares") {
    byId("announce").textContent = news.join(" ");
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
  } else if (!byId("camera").hidden) {
    byId("stop-camera").focus();
  } else {
    const waiting = view.canContinue ? undefined : passphraseFields()[0];
    (waiting ?? byId("outcome")).focus({ preventScroll: true });
    byId("outcome").scrollIntoView();
  }
}

/**
 * Goes to a step that needs nothing new of the program.
 * @param {View["step"]} step
 * @param {string} [problem]
 */
const goTo = (step, problem) => show({ view: { ...view, step, problem, secret: undefined } });

/**
 * Says what was wrong with the last thing done, and changes nothing else.
 * @param {string} problem
 */
function complain(problem) {
  say("problem", problem);
  byId("problem").focus();
}

/** @param {Chosen[]} files */
function takeFiles(files) {
  if (files.length === 0) {
    complain("There is no file in that.");
  } else {
    perform({ action: view.step === "shares" ? "add" : "addSealed", files });
  }
}

/** @param {string} text */
const bytesOf = (text) => new TextEncoder().encode(text);

/** @type {import("./shares.js").RowActions} */
const rowActions = {
  leaveOut: (row, out) => perform({ action: "leaveOut", row, out }),
  takeKey: (input) => onChoice(input, takeFiles),
  async unlock(row, form) {
    const [passphrase] = form.querySelectorAll("input");
    const [problem] = form.querySelectorAll("p");
    const reply = await ask({ action: "unlock", row, passphrase: bytesOf(passphrase.value) });
    if (reply.view?.problem) {
      Object.assign(problem, { textContent: reply.view.problem, hidden: false });
      passphrase.focus();
    } else {
      show(reply);
    }
  },
};

async function takeLines() {
  await perform({ action: "type", text: bytesOf(field("lines").value) });
  if (view.noShare) {
    keepTyping("There is no numbered line of a share in that.");
  } else if (view.unfinished) {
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
  await perform({ action: "type", text: bytesOf(text) });
  const [passphrase] = passphraseFields();
  if (view.noShare && passphrase) {
    passphrase.value = text.replace(/[\r\n]+$/, "");
    passphrase.focus();
  } else if (view.noShare) {
    complain("There is no share in what you pasted, so it has been dropped.");
  }
}

/** @param {boolean} on */
function setCheckingOnly(on) {
  document.body.classList.toggle("checking", on);
  byId("shares").querySelector("h2")?.focus();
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
  const reply = await program.ask({ action: "see", width, height, pixels: data });
  if (!reply.view) {
    return;
  }
  if (reply.view.unfinished) {
    byId("camera-note").textContent = reply.view.unfinished;
  } else {
    stopCamera();
  }
  show(reply);
}

/** @param {Event} event */
const isForField = ({ target }) => target instanceof Element && target.matches("textarea, .secret-field, #recorded");

/** Reports whether the page is ready for what is pasted or dropped on it. */
const isReceptive = () => !byId("steps").hidden && (view.step === "shares" || Boolean(view.opensFiles));

/**
 * @param {Event} event
 * @param {DataTransfer | null} transfer
 */
function receive(event, transfer) {
  const hasFiles = Boolean(transfer?.files.length);
  if (!transfer || (!hasFiles && isForField(event))) {
    return;
  }
  event.preventDefault(); // or the browser would leave this page for the file
  if (!isReceptive()) {
    return;
  }
  const text = transfer.getData("text/plain");
  if (hasFiles && event.type === "drop") {
    dropped(transfer).then(takeFiles, () => complain(
      "The browser would not read that folder. Open it, select the files in it, and drop those."));
  } else if (hasFiles) {
    takeFiles(listed(transfer.files));
  } else if (text && view.step === "shares") {
    takeText(text);
  }
}

/** @type {Record<string, () => unknown>} */
const clicks = {
  "forget": () => forget(),
  "type": toggleTyping,
  "film": film,
  "stop-camera": () => {
    stopCamera();
    byId("film").focus();
  },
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
  "show": () => toggleSecret(async () => (await program.ask({ action: "readout" })).readout),
  "save": saveSecret,
};
for (const [id, handle] of Object.entries(clicks)) {
  byId(id).addEventListener("click", handle);
}

const forms = {
  "typing": takeLines,
  "by-record": () => perform({ action: "record", fingerprint: field("recorded").value }),
};
for (const [id, handle] of Object.entries(forms)) {
  byId(id).addEventListener("submit", (event) => {
    event.preventDefault();
    handle();
  });
}

["files", "sealed-file", "other-files"].forEach((id) => onChoice(field(id), takeFiles));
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

// Closing the page loses what was added, so the browser asks first, unless the secret has been
// shown or saved. Coming back finds nothing.
addEventListener("beforeunload", (event) => {
  if (!byId("forget").hidden && !isTaken()) {
    event.preventDefault();
  }
});
addEventListener("pagehide", () => forget());
