// Leads from step to step.

import { stopCamera } from "../common/camera.js";
import { byId, complain, onClicks, say, settle, showSection } from "../common/dom.js";
import { startIntake } from "../common/intake.js";
import { ask, bytesOf, startProgram } from "../common/program.js";
import { clearDrill, drawDrill, showDrill } from "./drill.js";
import { clearHandout, drawHandout, halfSavedWarning, isAllSaved } from "./handout.js";
import { clearWhat, drawReview, takeSecretFiles, whatRequest } from "./what.js";
import { clearWho, refreshRule, showRule, takePolicyFile, whoRequest } from "./who.js";
/** @import { Chosen, Reply } from "../common/view.js" */

/** @typedef {"who" | "what" | "review" | "handout" | "change" | "drill"} Step */

/** @type {Step} */
let step = "who";

/** @param {Step} next */
function goTo(next) {
  if (next !== step) {
    settle();
  }
  step = next;
  if (step !== "review") {
    drawReview();
  }
  stopCamera();
  say("problem");
  showSection(step);
  byId(step).querySelector("h2")?.focus({ preventScroll: true });
  scrollTo(0, 0);
}

/**
 * Empties the page, and starts the program afresh.
 * @param {string} [problem] to show once it is ready
 */
function begin(problem) {
  startProgram({
    ready() {
      goTo("who");
      if (problem) {
        complain(problem);
      }
      refreshRule();
    },
    failed: () => forget("The page stopped, perhaps for lack of memory, and has forgotten everything. Shares that " +
      "you have saved still work, but no more of that set can be made. Unless you have them all, destroy them and " +
      "start again, on another computer or with the program hss."),
  });
  clearWho();
  clearWhat();
  clearHandout();
  clearDrill();
  goTo("who");
  byId("forget").hidden = true;
}

/** @param {string} [problem] */
function forget(problem) {
  begin(problem);
  byId("announce").textContent = "Everything is forgotten.";
}

async function finishWho() {
  const { rule } = await ask(whoRequest());
  if (rule) {
    showRule(rule);
  }
  if (rule?.meaning) {
    goTo("what");
  } else {
    byId("announce").textContent = rule?.unfinished ?? rule?.problem ?? "";
    byId("answer").focus();
  }
}

async function finishWhat() {
  const { review } = await ask(whatRequest());
  if (review?.problem) {
    complain(review.problem);
  } else {
    drawReview(review);
    goTo("review");
  }
}

async function makeShares() {
  const { handout } = await ask({ action: "make", recoverHTML: bytesOf(byId("recover-html").textContent) });
  if (handout?.problem) {
    goTo("what");
    complain(handout.problem);
  } else if (handout) {
    drawHandout(handout);
    goTo("handout");
  }
}

async function discardShares() {
  await ask({ action: "discard" });
  clearHandout();
  clearDrill();
  goTo("who");
}

async function startDrill() {
  const { view } = await ask({ action: "drill" });
  if (view) {
    drawDrill(view);
    goTo("drill");
  }
}

/** @param {Reply} reply */
function show({ view }) {
  if (view && step === "drill") { // a frame from the camera may be answered late
    showDrill(view);
  }
}

/** @param {Chosen[]} files */
async function takeFiles(files) {
  const isFormOpen = byId("busy").hidden; // or the next step would not show what the program has
  if (step === "drill") {
    show(await ask({ action: "add", files }));
  } else if (step === "who" && isFormOpen) {
    takePolicyFile(files);
  } else if (step === "what" && isFormOpen) {
    takeSecretFiles(files);
  }
}

onClicks({
  "forget": () => forget(halfSavedWarning()),
  "to-what": finishWho,
  "what-back": () => goTo("who"),
  "to-review": finishWhat,
  "review-back": () => goTo("what"),
  "make": makeShares,
  "to-change": () => goTo("change"),
  "keep": () => goTo("handout"),
  "discard": discardShares,
  "to-drill": startDrill,
  "drill-back": () => goTo("handout"),
  "prove": async () => {
    show(await ask({ action: "prove" }));
    settle();
  },
});
startIntake({
  show,
  takeFiles,
  wantsFiles: () => ["who", "what", "drill"].includes(step),
  wantsShares: () => step === "drill",
});
begin();

// Closing the page loses what was entered, so the browser asks first, unless the shares and any
// sealed file have been saved. Coming back finds nothing.
addEventListener("beforeunload", (event) => {
  if (!byId("forget").hidden && !isAllSaved()) {
    event.preventDefault();
  }
});
addEventListener("pagehide", () => forget());
