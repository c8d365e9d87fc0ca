// Draws the splits that the shares belong to: who is present, and who is still needed.

import { halves, make } from "../common/dom.js";
/** @import { Box, Split } from "../common/view.js" */

const MOST_SEATS = 6; // empty seats that are drawn one by one

/**
 * @param {Split} split
 * @param {number} _index
 * @param {Split[]} all
 */
export function drawSplit(split, _index, all) {
  const facts = make("div", "facts hint",
    make("p", "", `Made: ${split.created}`),
    make("p", "", "Fingerprint: ", make("span", "code", ...halves(split.fingerprint))));
  if (split.sealedFile) {
    facts.append(make("p", "", "Also needed: the sealed file ", make("bdi", "", split.sealedFile)));
  }
  if (all.length > 1 && !split.foreign) {
    facts.append(make("p", "to-recover", split.needed ? `Still needed: ${split.needed}.` : "It has enough shares."));
  }
  return make("div", split.foreign ? "card split foreign" : "card split",
    make("h3", "", split.title),
    split.label ? make("p", "rule", "Its label: ", make("q", "", make("bdi", "", split.label))) : "",
    make("p", "rule hint", split.policy.join(" ")),
    make("div", "levels", ...split.levels.map(drawBox)),
    facts);
}

/**
 * @param {Box} box
 * @returns {HTMLElement}
 */
function drawBox(box) {
  const title = make("p", "", make("strong", "", make("bdi", "", box.name ?? "")), " ");
  title.append(make("span", "hint", box.caption ?? ""));
  const seats = [
    ...(box.present ?? []).map((name) => make("li", "seat present", make("bdi", "", name))),
    ...emptySeats(box.wanted, "wanted", "would help"),
    ...emptySeats(box.absent, "absent", "not here"),
  ];
  return make("div", "box",
    title,
    seats.length > 0 ? make("ul", "seats", ...seats) : "",
    box.boxes ? make("div", "boxes", ...box.boxes.map(drawBox)) : "");
}

/**
 * @param {number} count
 * @param {string} className
 * @param {string} words
 */
function emptySeats(count, className, words) {
  if (count > MOST_SEATS) {
    return [make("li", `seat ${className}`, `${count} × ${words}`)];
  }
  return Array.from({ length: count }, () => make("li", `seat ${className}`, words));
}
