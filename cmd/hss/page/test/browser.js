// Opens a page from file:// in a real browser, and works it as a person would.
//
//   HSS       the command, which deals the shares
//   PAGE      the built recover.html
//   SPLIT_PAGE, FIRST_HSS   for the tests of split.html: that page, and the command's first release
//   CHROMIUM, FIREFOX   the browsers, if they are not on the PATH by Debian's names
//   SHOTS     a folder for a screenshot of each step, if wanted

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import crypto from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import axe from "axe-core";
import puppeteer from "puppeteer-core";

export const PATIENCE = 120_000; // milliseconds; it only keeps a broken page from hanging the tests

assert(process.env.HSS && process.env.PAGE, "set HSS and PAGE, or run .ci/page");
export const PAGE_URL = pathToFileURL(process.env.PAGE).href;

/** Returns the path of a file of the repository. */
export const repo = (name) => fileURLToPath(new URL(`../../../../${name}`, import.meta.url));

/** Returns bytes that are no text, and that differ all along their length. */
export const noise = (length) =>
  crypto.createCipheriv("aes-128-ctr", Buffer.alloc(16), Buffer.alloc(16)).update(Buffer.alloc(length));

/** Prints how long some work takes. */
export async function time(what, work) {
  const start = performance.now();
  await work();
  console.log(`${what}: ${((performance.now() - start) / 1000).toFixed(1)} s`);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "hss-page-test"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true }));

/** A new folder in which to run the command. */
export class Folder {
  dir = fs.mkdtempSync(path.join(scratch, "t"));

  path(name) {
    return path.join(this.dir, name);
  }

  write(name, data) {
    fs.writeFileSync(this.path(name), data);
    return this.path(name);
  }

  hss(...args) {
    return execFileSync(process.env.HSS, args, { cwd: this.dir, encoding: "utf8", stdio: "pipe" });
  }

  /** Splits a secret into the folder "shares", any two of ann, bo and cy, and returns the fingerprint. */
  split(secret, ...flags) {
    this.write("will.txt", secret);
    return JSON.parse(this.hss("split", "--json", "-t", "2", "--holders", "ann,bo,cy", ...flags, "will.txt"))
      .fingerprint;
  }
}

function onPath(name) {
  const found = process.env.PATH.split(path.delimiter).map((dir) => path.join(dir, name)).find(fs.existsSync);
  return found ?? assert.fail(`${name} is not installed`);
}

export async function launchChromium(...args) {
  const browser = await puppeteer.launch({
    executablePath: process.env.CHROMIUM ?? onPath("chromium"),
    pipe: true,
    protocolTimeout: PATIENCE,
    args: [
      "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
      "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
      ...args,
    ],
  });
  const downloads = new Folder();
  const session = await browser.target().createCDPSession();
  await session.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: downloads.dir });
  return Object.assign(browser, { downloads });
}

export async function launchFirefox() {
  const downloads = new Folder();
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr"),
    timeout: PATIENCE,
    extraPrefsFirefox: {
      "app.update.enabled": false,
      "app.normandy.enabled": false,
      "datareporting.policy.dataSubmissionEnabled": false,
      "toolkit.telemetry.enabled": false,
      "network.captive-portal-service.enabled": false,
      "network.connectivity-service.enabled": false,
      "network.dns.disabled": true,
      "browser.download.folderList": 2,
      "browser.download.dir": downloads.dir,
    },
  });
  return Object.assign(browser, { downloads, isFirefox: true });
}

/** One visit to the page. At the end of the test it must have made no request, and have thrown nothing. */
export class Visit {
  requests = [];
  errors = [];

  static async open(t, browser, options) {
    const visit = await this.load(t, browser, options);
    await visit.idle();
    return visit;
  }

  /** Opens any page, and does not wait for a program in it. */
  static async load(t, browser, { alone = false, width = 900, url = PAGE_URL } = {}) {
    const visit = Object.assign(new this(), { browser, width, page: await browser.newPage() });
    const { page } = visit;
    page.setDefaultTimeout(PATIENCE);
    page.on("request", (request) => visit.requests.push(request.url()));
    page.on("pageerror", (error) => visit.errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && visit.errors.push(message.text()));
    t.after(async () => {
      await (alone ? browser : page).close();
      const inMemory = /^(blob|data):/; // the worker, and a font of Firefox's own
      assert.deepEqual(visit.requests.filter((asked) => asked !== url && !inMemory.test(asked)), []);
      assert.deepEqual(visit.errors, []);
    });
    await page.setViewport({ width, height: 700 });
    await page.goto(url);
    return visit;
  }

  idle() {
    return this.page.waitForFunction(() => !document.getElementById("steps").hidden &&
      document.getElementById("busy").hidden && !document.querySelector(".settling, [aria-busy]"), { polling: 25 });
  }

  /** Returns the words that are on show. */
  text(selector = "main") {
    return this.page.$eval(selector, (element) => {
      const announce = document.getElementById("announce");
      announce.hidden = true;
      const text = element.checkVisibility() ? element.innerText : "";
      announce.hidden = false;
      return text;
    });
  }

  async sees(...phrases) {
    const text = await this.text();
    for (const phrase of phrases) {
      assert(text.includes(phrase), `${JSON.stringify(phrase)} is not in:\n${text}`);
    }
    assert.doesNotMatch(text, /(^|[\s"])--?[a-z]/, "a flag of the command is on show");
  }

  async lacks(phrase) {
    const text = await this.text();
    assert(!text.includes(phrase), `${JSON.stringify(phrase)} is in:\n${text}`);
  }

  /** Wants each phrase to be on the screen, without scrolling. */
  async seesAtOnce(...phrases) {
    const text = await this.page.evaluate(() => [...document.querySelectorAll("main :is(p, label, button)")]
      .filter((element) => {
        const { top, bottom, width } = element.getBoundingClientRect();
        return element.checkVisibility() && width > 1 && top >= 0 && bottom <= innerHeight;
      })
      .map((element) => element.innerText).join("\n"));
    for (const phrase of phrases) {
      assert(text.includes(phrase), `${JSON.stringify(phrase)} is not on the screen, which has:\n${text}`);
    }
  }

  /** Returns the mark of each file that has been added, by its name. */
  marks() {
    return this.page.$$eval(".rows li", (rows) => Object.fromEntries(rows.map((row) =>
      [row.querySelector(".source bdi").textContent, row.querySelector(".finding").classList[1]])));
  }

  /** Pastes text outside any field. */
  async paste(text) {
    await this.page.evaluate((pasted) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", pasted);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    }, text);
    await this.idle();
  }

  waitFor(phrase) {
    return this.page.waitForFunction((wanted) => document.body.innerText.includes(wanted), {}, phrase);
  }

  /** Returns the control on show that has this name. */
  async control(name) {
    const handle = await this.page.evaluateHandle((wanted) =>
      [...document.querySelectorAll("button, label, summary")].find((element) =>
        element.checkVisibility() && (element.ariaLabel ?? element.textContent.trim()) === wanted), name);
    return handle.asElement() ?? assert.fail(`there is no ${JSON.stringify(name)} in:\n${await this.text()}`);
  }

  async press(name) {
    await (await this.control(name)).click();
    await this.idle();
  }

  async startChoosing(name, ...files) {
    const input = await (await this.control(name)).$("input[type=file]");
    await input.uploadFile(...files);
  }

  async choose(name, ...files) {
    await this.startChoosing(name, ...files);
    await this.idle();
  }

  add(...files) {
    return this.choose("Choose files", ...files);
  }

  /** Drops files or folders from the desktop, and waits for a phrase. */
  async drop(files, phrase) {
    const session = await this.page.createCDPSession();
    for (const type of ["dragEnter", "dragOver", "drop"]) {
      const data = { items: [], files, dragOperationsMask: 1 };
      await session.send("Input.dispatchDragEvent", { type, x: 100, y: 100, data });
    }
    await this.waitFor(phrase);
    await this.idle();
  }

  /** Types over what is in a field, key by key. */
  async type(selector, text) {
    await this.page.$eval(selector, (field) => field.select());
    await this.page.type(selector, text);
  }

  value(selector) {
    return this.page.$eval(selector, (field) => field.value);
  }

  async confirm() {
    await this.press("Continue");
    await this.press("Yes, it is the same");
  }

  async show() {
    await this.press("Show it");
    await this.page.waitForSelector("#secret-text", { visible: true });
    return this.page.$eval("#secret-text", (element) => element.textContent);
  }

  /** Saves the secret, which must come under this name and have this length, and returns it. */
  async save(name, length) {
    const file = this.browser.downloads.path(name);
    await this.press("Save it as a file");
    const deadline = Date.now() + PATIENCE;
    while (fs.statSync(file, { throwIfNoEntry: false })?.size !== length) {
      assert(Date.now() < deadline, `${name} was not saved: ${fs.readdirSync(path.dirname(file))}`);
      await sleep(50);
    }
    const data = fs.readFileSync(file);
    fs.rmSync(file);
    return data;
  }

  /** Runs axe on what is on show: in light at a laptop's width, and in dark at a phone's. */
  async audit(name) {
    if (this.browser.isFirefox) {
      return this.shoot(`${name}-firefox`);
    }
    await this.page.evaluate(axe.source);
    const looks = [[320, "dark"], [900, "light"]];
    for (const [width, scheme] of process.env.SHOTS ? [[375, "light"], [900, "dark"], ...looks] : looks) {
      await this.page.setViewport({ width, height: 700 });
      await this.page.emulateMediaFeatures([{ name: "prefers-color-scheme", value: scheme }]);
      const { violations } = await this.page.evaluate(() => window.axe.run({ preload: false }));
      assert.deepEqual(violations.map(({ id, nodes }) => `${name}: ${id}: ${nodes.map((node) => node.html)}`), []);
      const needed = await this.page.evaluate(() => document.documentElement.scrollWidth);
      assert(needed <= width, `${name} is ${needed} pixels wide on a screen of ${width}`);
      await this.shoot(`${name}-${width}-${scheme}`);
    }
    await this.page.setViewport({ width: this.width, height: 700 });
  }

  async shoot(name) {
    if (process.env.SHOTS) {
      await this.page.screenshot({ path: path.join(process.env.SHOTS, `${name}.png`), fullPage: true });
    }
  }
}
