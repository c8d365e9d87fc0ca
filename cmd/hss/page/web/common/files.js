// The ways in which files arrive: a chooser, the clipboard, or a drop, which may hold folders.

/** @import { Chosen } from "./view.js" */

/**
 * @param {FileList | null} files
 * @returns {Chosen[]}
 */
export const listed = (files) => [...(files ?? [])].map((file) => ({ path: file.name, file }));

/**
 * @param {HTMLInputElement} input a file chooser
 * @param {(files: Chosen[]) => void} take
 */
export function onChoice(input, take) {
  input.addEventListener("change", () => {
    const files = listed(input.files);
    input.value = ""; // so that the same file can be chosen again
    if (files.length > 0) {
      take(files);
    }
  });
}

/**
 * Returns what was dropped. It must be called during the event, and rejects if there is a folder
 * that the browser will not list.
 * @param {DataTransfer} transfer
 * @returns {Promise<Chosen[]>}
 */
export async function dropped(transfer) {
  const found = [...transfer.items].map((item) => {
    if (item.webkitGetAsEntry()?.isDirectory) {
      return inFolder(item);
    }
    const file = item.getAsFile();
    return file ? [{ path: file.name, file }] : [];
  });
  return (await Promise.all(found)).flat();
}

/**
 * Lists what is directly in a folder, as the command reads no deeper. A folder in it has a path
 * that ends in a slash.
 * @param {DataTransferItem} item
 */
async function inFolder(item) {
  // @ts-expect-error: only Chromium has this, and on a local page its other way fails.
  const folder = await item.getAsFileSystemHandle();
  /** @type {Chosen[]} */
  const files = [];
  for await (const entry of folder.values()) {
    const path = `${folder.name}/${entry.name}`;
    if (entry.kind === "directory") {
      files.push({ path: `${path}/`, file: new File([], entry.name) });
    } else {
      files.push({ path, file: await entry.getFile() });
    }
  }
  return files;
}
