// The last step. The secret stays a Blob, out of the document, until the person asks to see it.

import { byId, expand, make, sayEach } from "../common/dom.js";
import { drawReadout } from "../common/readout.js";
/** @import { Readout, Secret, View } from "../common/view.js" */

/** @type {{blob: Blob, name: string, url?: string, taken?: boolean} | undefined} */
let held;

/** Reports whether the secret on offer has been shown or saved. */
export const isTaken = () => Boolean(held?.taken);

/**
 * @param {View} view
 * @param {Secret} secret
 * @param {Blob} blob
 * @param {(file: number) => void} open
 */
export function offerSecret(view, secret, blob, open) {
  held = { blob, name: secret.name };
  byId("secret-title").textContent = title(view, secret);
  byId("secret-about").textContent = about(secret);
  const warnings = [...(secret.warnings ?? [])];
  const report = [...(secret.report ?? [])];
  (view.unconfirmed ? warnings : report).unshift(view.assurance ?? "");
  if (view.sealed && !secret.opened) {
    warnings.unshift(`This is only a key. It is not what is inside ${view.sealed}, which is needed too.`);
  }
  sayEach("warnings", warnings);
  sayEach("report", report);
  byId("show").hidden = !secret.isText;
  byId("save").classList.toggle("primary", !secret.isText);

  const files = view.files ?? [];
  const isAllDone = Boolean(view.sealed && secret.opened) && files.length === 1;
  byId("opening").hidden = !view.opensFiles || isAllDone;
  byId("to-key").hidden = !secret.opened;
  const rows = files.map((name, i) => drawOpenable(name, name === secret.opened, () => open(i)));
  byId("openable").replaceChildren(...rows);
  byId("openable").hidden = files.length === 0;
}

/**
 * @param {string} name
 * @param {boolean} isOpen
 * @param {() => void} open
 */
function drawOpenable(name, isOpen, open) {
  const button = make("button", "link", "Open");
  button.ariaLabel = `Open ${name}`;
  button.addEventListener("click", open);
  return make("li", "source", make("bdi", "", name), isOpen ? make("span", "hint", "open above") : button);
}

/**
 * @param {View} view
 * @param {Secret} secret
 */
function title(view, secret) {
  if (secret.opened) {
    return view.sealed ? "The sealed file is open" : "The file is open";
  }
  return secret.isKey ? "The key is ready" : "The secret is ready";
}

/** @param {Secret} secret */
function about(secret) {
  const size = `${secret.size.toLocaleString("en")} ${secret.size === 1 ? "byte" : "bytes"}`;
  const inside = secret.opened ? `Inside it is ${secret.name}, of ${size}. ` : "";
  if (secret.isText) {
    return `${inside}Before you show it, make sure that no one else can see your screen.`;
  }
  return inside || `It is a file of ${size}, which cannot be shown here. ` +
    "The shares do not say what it was called, so you may need to rename it.";
}

/** @param {() => Promise<Readout | null | undefined>} layOut */
export async function toggleSecret(layOut) {
  const offered = held;
  const readout = byId("readout").hidden ? await layOut() : null;
  if (held && held === offered) { // or it has been forgotten meanwhile
    held.taken = true;
    display(readout);
  }
}

/** @param {Readout | null} [readout] */
function display(readout) {
  byId("readout").replaceChildren(readout ? drawReadout(readout) : "");
  byId("show").textContent = readout ? "Hide it" : "Show it";
  expand("show", Boolean(readout));
}

export function saveSecret() {
  if (!held) {
    return;
  }
  held.taken = true;
  held.url ??= URL.createObjectURL(held.blob);
  Object.assign(document.createElement("a"), { href: held.url, download: held.name }).click();
  byId("saved").textContent = `Your browser is saving ${held.name}, most likely in Downloads. ` +
    "Wait until it is done. Anyone who can read that file has the secret.";
}

export function dropSecret() {
  if (held?.url) {
    URL.revokeObjectURL(held.url);
  }
  held = undefined;
  display();
  for (const id of ["secret-about", "warnings", "report", "saved", "openable"]) {
    byId(id).replaceChildren();
  }
}
