// The second step: the secret, the words for the holders, and a last look before the shares are made.

import { byId, complain, empty, field, onClicks, say, sayEach } from "../common/dom.js";
import { onChoice } from "../common/files.js";
import { ask, bytesOf } from "../common/program.js";
import { drawReadout } from "../common/readout.js";
/** @import { Chosen } from "../common/view.js" */
/** @import { Review, SplitRequest } from "./view.js" */

/** @type {Chosen[]} */
let secretFiles = [];

export function clearWhat() {
  ["text", "label", "note"].forEach(empty);
  field("names").checked = false;
  setSecretFiles([]);
  drawReview();
}

/** @returns {SplitRequest} */
export const whatRequest = () => ({
  action: "what",
  text: bytesOf(secretFiles.length > 0 ? "" : field("text").value),
  files: secretFiles,
  label: field("label").value,
  note: field("note").value,
  names: field("names").checked,
});

/**
 * A file that cannot be the secret is refused as soon as it is chosen.
 * @param {Chosen[]} files
 */
export async function takeSecretFiles(files) {
  const { review } = await ask({ action: "what", text: bytesOf(""), files, label: "", note: "", names: false });
  if (review?.problem) {
    complain(review.problem);
  } else {
    say("problem");
    setSecretFiles(files);
    byId("announce").textContent = byId("as-file").textContent;
    byId("secret-file").focus();
  }
}

/** @param {Chosen[]} files one, or none for a secret that is typed */
function setSecretFiles(files) {
  secretFiles = files;
  const isFile = files.length > 0;
  byId("file-name").textContent = files[0]?.path ?? "";
  byId("as-text").hidden = isFile;
  byId("as-file").hidden = !isFile;
  byId("to-text").hidden = !isFile;
  byId("choose-words").textContent = isFile ? "Choose another file" : "Or choose a file";
}

/** @param {Review} [review] none takes the secret off the page */
export function drawReview(review) {
  sayEach("secret-warnings", review?.warnings);
  say("secret-about", review?.about);
  byId("readout").replaceChildren(...(review?.readout ? [drawReadout(review.readout)] : []));
  byId("make").textContent = review?.warnings ? "Make the shares anyway" : "Make the shares";
  byId("make").classList.toggle("primary", !review?.warnings);
}

onChoice(field("secret-file"), takeSecretFiles);
onClicks({
  "to-text": () => {
    setSecretFiles([]);
    byId("text").focus();
  },
});
