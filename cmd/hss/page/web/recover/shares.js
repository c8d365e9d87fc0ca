// Draws the first step.

import { byId } from "../common/dom.js";
import { drawRows, passphraseFields } from "../common/rows.js";
import { drawSplit } from "./splits.js";
/** @import { RowActions } from "../common/rows.js" */
/** @import { View } from "../common/view.js" */

/**
 * @param {View} view
 * @param {RowActions} actions
 */
export function drawShares(view, actions) {
  drawRows(view.rows ?? [], actions);
  byId("welcome").hidden = (view.rows ?? []).some((row) => row.findings);
  byId("splits").replaceChildren(...(view.splits ?? []).map(drawSplit));

  byId("standing-text").textContent = view.standing ?? "";
  byId("standing").hidden = !view.standing;
  byId("standing").classList.toggle("good", Boolean(view.isEnough));
  byId("standing").classList.toggle("warn", Boolean(view.doubt));
  byId("continue").hidden = !view.canContinue;
  byId("to-record").hidden = Boolean(view.canContinue) || !(view.doubt || view.recorded);
  byId("to-record").textContent = view.recorded ? "Correct the fingerprint" : "Type the fingerprint";
  byId("to-record").className = view.recorded && view.splits?.some((split) => !split.foreign) ? "link" : "";
  byId("add-title").textContent = addTitle(view);
  byId("choose").classList.toggle("primary", !view.canContinue && passphraseFields().length === 0);
}

/** @param {View} view */
function addTitle(view) {
  if (view.isEnough) {
    return "You can add more, but need not";
  }
  return view.splits ? "Add the next share" : "Add a share";
}
