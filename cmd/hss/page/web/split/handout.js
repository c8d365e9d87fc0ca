// The third step: the files to save, and which of them have been.

import { byId, complain, copyOf, halves, make, say, sayEach, SETTLING } from "../common/dom.js";
import { ask } from "../common/program.js";
/** @import { Handout, Item } from "./view.js" */

/** @type {Handout | undefined} */
let handout;

/** Of the file that was last saved. A browser that has begun to save a file no longer needs its address. */
let savingURL = "";

const NOTHING_SAVED = { name: "", time: 0 };

let lastSaved = NOTHING_SAVED;

/** @param {string[]} names */
const inWords = (names) => new Intl.ListFormat("en-GB").format(names);

export const halfSavedWarning = () => handout?.ifForgotten;

export const isAllSaved = () => Boolean(handout?.isSafe);

export function clearHandout() {
  handout = undefined;
  lastSaved = NOTHING_SAVED;
  URL.revokeObjectURL(savingURL);
  showPrefixes([]);
  const ids = ["holders", "keepsakes", "fingerprint", "set-warnings", "sealed-note", "tally", "change-saved",
    "drill-lacking"];
  ids.forEach((id) => byId(id).replaceChildren());
}

/** @param {string[]} prefixes of the names of the files that hold shares */
function showPrefixes(prefixes) {
  for (const place of document.querySelectorAll("[data-prefix]")) {
    place.replaceChildren(...prefixes.flatMap((prefix) => [" or ", make("strong", "code half", prefix)]).slice(1));
  }
}

/** @param {Handout} shown */
export function drawHandout(shown) {
  handout = shown;
  const { holders, mark, sealed } = shown;
  byId("holders").replaceChildren(...holders.map(({ name, sheet, kit }) => make("li", "",
    make("strong", "", make("bdi", "", name)), saveButton(sheet, "sheet", name), saveButton(kit, "kit", name))));
  byId("keepsakes").replaceChildren(
    make("li", "", make("strong", "", "Your page, with the rule and the fingerprint"),
      saveButton(shown.summary, "page")),
    make("li", "", make("strong", "", "The policy file, to use this rule again"), saveButton(shown.policy, "policy")));
  showPrefixes(shown.prefixes);
  byId("fingerprint").replaceChildren(...halves(shown.fingerprint));
  say("sealed-note", sealed && `The sheets hold only the key. The secret is in ${sealed}, which is in every kit. ` +
    "Without a copy of that file, the sheets open nothing, so give everyone a kit.");
  const ofOldSets = (shown.discarded ?? []).map((old) => discardedWarning(old, mark));
  sayEach("set-warnings", ofOldSets.concat(shown.warnings ?? []));

  byId("tally").textContent = tally(shown);
  byId("tally").classList.toggle("good", isAllSaved());
  byId("to-drill").classList.toggle("primary", isAllSaved());
  sayEach("drill-lacking", shown.unsaved);
  const stillOpen = `You have saved shares, in files marked ${mark}. Enough of them will always open the secret ` +
    "as it is now. Delete those files, destroy their sheets, and take back any that you gave out.";
  say("change-saved", shown.isStarted ? stillOpen : "");
}

/**
 * @param {string} old
 * @param {string} mark
 */
const discardedWarning = (old, mark) => `You saved shares of an earlier set, whose files and fingerprint are ` +
  `marked ${old}. They do not work with these, which are marked ${mark}. ` +
  "Destroy the old ones, and give everyone a new one.";

/** @param {Handout} shown */
function tally({ holders, summary, policy }) {
  const missing = (/** @type {"sheet" | "kit"} */ kind) => {
    const names = holders.filter((holder) => !holder[kind].saved).map(({ name }) => name);
    const whose = names.length === holders.length ? `every ${kind}` : `the ${kind} for ${inWords(names)}`;
    return names.length > 0 ? [whose] : [];
  };
  const left = [...missing("sheet"), ...missing("kit"), ...summary.saved ? [] : ["your page"],
    ...policy.saved ? [] : ["the policy file"]];
  return left.length > 0 ? `Still to save: ${left.join("; ")}.` :
    "Your browser has been given every file. Check that they have arrived, most likely in Downloads.";
}

/**
 * @param {Item} item
 * @param {string} kind
 * @param {string} [holder]
 */
function saveButton(item, kind, holder) {
  const words = item.saved ? `✓ Saved ${kind}` : `Save ${kind}`;
  const button = make("button", item.saved ? "saved" : "", words);
  button.ariaLabel = `${words}${holder ? ` for ${holder}` : ""}${item.saved ? ". Save it again" : ""}`;
  button.dataset.name = item.name;
  button.addEventListener("click", () => save(item.name));
  return button;
}

/** @param {string} name */
async function save(name) {
  if (name === lastSaved.name && performance.now() - lastSaved.time < SETTLING) {
    return; // a double tap would leave a second copy, to be overlooked
  }
  const reply = await ask({ action: "save", name });
  if (!reply.file || !reply.handout) {
    complain(reply.handout?.problem ?? "");
    return;
  }
  URL.revokeObjectURL(savingURL);
  savingURL = URL.createObjectURL(reply.file);
  Object.assign(document.createElement("a"), { href: savingURL, download: name }).click();
  say("problem");
  drawHandout(reply.handout);
  [...byId("handout").querySelectorAll("button")].find((button) => button.dataset.name === name)?.focus();
  lastSaved = { name, time: performance.now() };
}

for (const place of document.querySelectorAll("[data-danger]")) {
  place.append(copyOf("danger"));
}
