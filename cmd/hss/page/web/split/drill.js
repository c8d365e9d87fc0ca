// The last step: shares are given back, as on the recovery page, and the Go code says what they prove.

import { stopCamera } from "../common/camera.js";
import { byId, make, say, sayEach } from "../common/dom.js";
import { attendToRows, clearIntake, rowActions } from "../common/intake.js";
import { drawRows, newsOf } from "../common/rows.js";
/** @import { View } from "../common/view.js" */

export function clearDrill() {
  clearIntake();
  drawDrill({ step: "shares", rows: null, splits: null });
}

/** @param {View} view */
export function drawDrill({ rows, standing, isEnough, canContinue, proof }) {
  drawRows(rows ?? [], rowActions);
  say("typing-problem");
  byId("drill-welcome").hidden = Boolean(rows);
  byId("standing-text").textContent = standing ?? "";
  byId("standing").hidden = !standing || Boolean(proof);
  byId("standing").classList.toggle("good", Boolean(isEnough));
  byId("prove").hidden = !canContinue;
  byId("choose").classList.toggle("primary", !canContinue);
  byId("proof").hidden = !proof;
  byId("proof-title").textContent = proof?.title ?? "";
  sayEach("tried", proof?.tried);
  byId("untried").replaceChildren(...(proof?.untried ?? []).map((words) => make("li", "", words)));
  byId("untried-card").hidden = !proof?.untried;
}

/**
 * Shows what the person has just done.
 * @param {View} view
 */
export function showDrill(view) {
  if (view.proof) {
    stopCamera();
  }
  drawDrill(view);
  say("problem", view.problem);
  byId("announce").textContent = view.proof?.title ?? newsOf(view.rows ?? []);
  if (view.problem) {
    byId("problem").focus();
  } else {
    attendToRows(view);
  }
}
