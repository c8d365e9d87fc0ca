// Works split.html as its owner would.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Folder, PATIENCE, Visit } from "./browser.js";

assert(process.env.SPLIT_PAGE, "set SPLIT_PAGE, or run .ci/page");

export const FAMILY = [["Mr Lee", "lawyer"], ["Dana", "spouse"], ["Amy", "children"], ["Ben", "children"],
  ["Cal", "children"]];

export const run = (program, ...args) => execFileSync(program, args, { stdio: "pipe", maxBuffer: 1 << 30 });

/** Unpacks a kit with another ZIP reader than Go's, which checks it too. */
export function unpack(kit) {
  const folder = new Folder();
  run("python3", "-m", "zipfile", "-e", kit, folder.dir);
  return folder;
}

/** Returns the path of a picture of a sheet's first page. */
export function photograph(sheet) {
  const stem = new Folder().path("photo");
  run("pdftoppm", "-jpeg", "-r", "150", "-singlefile", sheet, stem);
  return `${stem}.jpg`;
}

export class Owner extends Visit {
  static open(t, browser, options) {
    return super.open(t, browser, { url: pathToFileURL(process.env.SPLIT_PAGE).href, ...options });
  }

  /** Fills the list, from its top, with names or with pairs of a name and a group. */
  async list(people) {
    for (const [i, person] of people.entries()) {
      if (!await this.page.$(`[aria-label="Name of person ${i + 1}"]`)) {
        await this.press("Add a person");
      }
      const [name, group = ""] = [person].flat();
      await this.fill(`[aria-label="Name of person ${i + 1}"]`, name);
      await this.fill(`[aria-label="Group of person ${i + 1}"]`, group);
    }
  }

  /** Puts text in a field all at once, as pasting does. */
  async fill(selector, text) {
    await this.page.$eval(selector, (field, value) => {
      field.value = value;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }, text);
    await this.idle();
  }

  async click(selector) {
    await this.page.click(selector);
    await this.idle();
  }

  chooseRule(choice) {
    return this.click(`[name=choice][value=${choice}]`);
  }

  /** Picks from a menu by the words on show. */
  async pick(selector, words) {
    await this.page.select(selector, await this.page.$eval(selector, (menu, wanted) =>
      [...menu.options].find((option) => option.text === wanted).value, words));
    await this.idle();
  }

  /** Goes on from a finished rule to the shares of a typed secret. */
  async make(secret) {
    await this.press("Next: the secret");
    await this.fill("#text", secret);
    await this.press("Next: check it");
    await this.press("Make the shares");
  }

  /** Presses a button, and returns the path of the one file that it saves. */
  async download(name) {
    const { dir } = this.browser.downloads;
    const before = fs.readdirSync(dir);
    await this.press(name);
    return this.arrival(before);
  }

  async arrival(before) {
    const { downloads } = this.browser;
    for (const deadline = Date.now() + PATIENCE; Date.now() < deadline; await sleep(50)) {
      const added = fs.readdirSync(downloads.dir).filter((file) => !before.includes(file));
      const isPartial = (file) => /^\.|\.(crdownload|part)$/.test(file) ||
        !fs.statSync(downloads.path(file), { throwIfNoEntry: false })?.size;
      if (added.length > 0 && !added.some(isPartial)) {
        assert.equal(added.length, 1, `several files were saved: ${added}`);
        return downloads.path(added[0]);
      }
    }
    return assert.fail("no file was saved");
  }

  /** Reports whether the browser would ask before it leaves the page. */
  asksFirst() {
    return this.page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  }
}
