// Draws a secret so that it can be copied by hand. The signs are only drawn on top: what is
// selected and copied is the text itself.

import { make } from "./dom.js";
/** @import { Piece, Readout } from "./view.js" */

/**
 * @param {Readout} readout
 * @returns {HTMLElement}
 */
export function drawReadout({ lines, words, length, notes }) {
  const text = make("pre", lines.length > 1 ? "several" : "",
    ...lines.map((line) => make("span", "line", ...line.map(drawPiece))));
  text.id = "secret-text";
  return make("div", "",
    words ? make("ol", "words", ...words.map((word) => make("li", "", word))) : "",
    text,
    make("p", "hint", [length, ...(notes ?? [])].join(" ")));
}

/** @param {Piece} piece */
function drawPiece({ text, kind, sign }) {
  if (!kind) {
    return text;
  }
  const marked = make("span", `mark ${kind}`, sign ? make("span", "covered", text) : text);
  if (sign) {
    marked.dataset.sign = sign;
  }
  return marked;
}
