// The page must never point an heir the wrong way. Each case runs at a phone's width, where least is
// on the screen; the audits look at a laptop's too.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, test } from "node:test";
import { Folder, launchChromium, noise, Visit } from "./browser.js";
import { lines, picture, SECRET, sheet } from "./estate.js";

const browser = await launchChromium();
after(() => browser.close());

const WILL = "The house goes to Ann.\n";

const onPhone = (t) => Visit.open(t, browser, { width: 360 });
const shares = (folder, ...holders) => holders.map((holder) => folder.path(`shares/${holder}.hss`));
const run = (folder, program, ...args) => execFileSync(program, args, { cwd: folder.dir, encoding: "utf8" });

/** Returns a visit that has recovered this secret. */
async function recovered(t, secret) {
  const folder = new Folder();
  folder.split(secret);
  const visit = await onPhone(t);
  await visit.add(...shares(folder, "ann", "bo"));
  await visit.confirm();
  return visit;
}

/** Returns a copy of a share under another name, and its split's fingerprint. */
function another(secret, label, ...holders) {
  const folder = new Folder();
  const fingerprint = folder.split(secret, "--label", label);
  const files = holders.map((holder) =>
    folder.write(`${label}-${holder}.hss`, fs.readFileSync(folder.path(`shares/${holder}.hss`))));
  return { fingerprint, files };
}

test("what the eye would miss in a secret is marked, and copying it is exact", async (t) => {
  const secret = `hunter2  \n\tp\u0430ss\u200b word \u202e${"long".repeat(12)}`;
  const visit = await recovered(t, secret);
  assert.equal(await visit.show(), secret);
  const signs = await visit.page.$$eval(".mark:not(.gap)", (marks) =>
    marks.map((mark) => mark.dataset.sign ? getComputedStyle(mark, "::before").content : mark.textContent));
  assert.deepEqual(signs, ['"␣"', '"␣"', '"↵"', '"⇥"', "\u0430", '"U+200B"', '"␣"', '"␣"', '"U+202E"']);
  await visit.sees("It has 71 characters, in 2 lines.", "A line ends only at ↵.", "is Cyrillic (U+0430)");
  const copied = await visit.page.evaluate(() => {
    getSelection().selectAllChildren(document.getElementById("secret-text"));
    const text = getSelection().toString();
    getSelection().removeAllRanges();
    return text;
  });
  assert.equal(copied, secret);
  await visit.audit("marked");
});

test("the words of a seed phrase are numbered", async (t) => {
  const visit = await recovered(t, SECRET);
  await visit.show();
  const words = await visit.page.$$eval("ol.words li", (items) => items.map((item) => item.textContent));
  assert.deepEqual(words, SECRET.trim().split(" "));
  await visit.audit("seed");
});

test("UTF-16 is shown as text, and saved as it was", async (t) => {
  const stored = Buffer.from("\ufeffZoë 2\r\n", "utf16le");
  const visit = await recovered(t, stored);
  assert.equal(await visit.show(), "Zoë 2\r\n");
  assert((await visit.save("secret.txt", stored.length)).equals(stored));
});

test("an old share and a quorum of the right split stand as equals", async (t) => {
  const [old, right] = [another("An older will.", "old", "ann"), another(WILL, "right", "bo", "cy")];
  const visit = await onPhone(t);
  await visit.add(...old.files);
  await visit.add(...right.files);
  assert.deepEqual(await visit.marks(), {
    "old-ann.hss": "contested", "right-bo.hss": "contested", "right-cy.hss": "contested",
  });
  const cards = await visit.page.$$eval(".split", (all) => all.map((card) => card.textContent));
  assert.match(cards[0], new RegExp(`^Split A.*old.*ann.*Made: .*${old.fingerprint}`));
  assert.match(cards[1], new RegExp(`^Split B.*right.*bocy.*Made: .*${right.fingerprint}`));
  await visit.audit("mixed");
  await visit.press("Continue");
  await visit.type("#recorded", right.fingerprint);
  await visit.press("Check it");
  assert.equal(await visit.show(), WILL);
});

test("a typed fingerprint decides every mark, and leaving a share out undoes no doubt", async (t) => {
  const [planted, real] = [another("All to me.", "planted", "ann", "bo"), another(WILL, "real", "cy", "ann")];
  const visit = await onPhone(t);
  await visit.add(...planted.files, real.files[0]);
  await visit.press("Leave out real-cy.hss");
  await visit.press("Continue");
  await visit.lacks("Yes, it is the same");
  await visit.press("Back to the shares");
  await visit.press("Put back real-cy.hss");
  await visit.press("Continue");
  await visit.type("#recorded", real.fingerprint);
  await visit.press("Check it");
  assert.deepEqual(await visit.marks(), {
    "planted-ann.hss": "faulty", "planted-bo.hss": "faulty", "real-cy.hss": "sound",
  });
  await visit.seesAtOnce("Still needed: 1 more");
  await visit.audit("on-record");
  await visit.press("Leave out real-cy.hss");
  await visit.lacks("Continue");
  await visit.press("Put back real-cy.hss");
  await visit.add(real.files[1]);
  await visit.press("Continue");
  assert.equal(await visit.show(), WILL);
});

test("without a record, the page says what was not checked", async (t) => {
  const folder = new Folder();
  folder.split(WILL, "--seal");
  const visit = await onPhone(t);
  await visit.add(...shares(folder, "ann", "bo"));
  await visit.press("Continue");
  await visit.press("I cannot find a record of it");
  await visit.press("I trust these shares: go on");
  await visit.seesAtOnce("their fingerprint was not checked");
  await visit.choose("Choose the sealed file", folder.path("shares/will.txt.age"));
  await visit.seesAtOnce("their fingerprint was not checked");
  await visit.audit("unconfirmed");
});

test("the second half of a double tap answers nothing, and shows nothing", async (t) => {
  const folder = new Folder();
  folder.split(WILL);
  const visit = await onPhone(t);
  await visit.add(...shares(folder, "ann", "bo"));
  for (const [first, second] of [["Continue", "same"], ["Yes, it is the same", "show"]]) {
    await visit.page.evaluate((id) => { // wherever it may lie, the next button is hit as soon as it is there
      const button = document.getElementById(id);
      const watch = new MutationObserver(() => {
        if (button.checkVisibility()) {
          watch.disconnect();
          button.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, detail: 1 }));
        }
      });
      watch.observe(document.body, { attributes: true, subtree: true });
    }, second);
    await visit.press(first);
    assert(await visit.page.$eval(`#${second}`, (button) => button.checkVisibility()), `${first} went two steps`);
  }
  await visit.lacks("The house");
});

test("the check-up of one share, worn or damaged", async (t) => {
  const folder = new Folder();
  folder.split(WILL, "--format", "text");
  const text = fs.readFileSync(folder.path("shares/ann.hss.txt"), "utf8");
  const visit = await onPhone(t);
  await visit.press("I only want to check one share");
  await visit.add(folder.write("worn.txt", text.replace(/^00[6-9]:.*\n/gm, "")));
  await visit.seesAtOnce("this copy has faults", "a margin of 0 lines is left", "replace it");
  await visit.lacks("Still needed");
  await visit.audit("check-up");
  folder.hss("convert", "--format", "cbor", "-o", "bo.hss", "shares/bo.hss.txt");
  await visit.add(folder.write("cut.hss", fs.readFileSync(folder.path("bo.hss")).subarray(0, -9)));
  await visit.seesAtOnce("cannot be used", "Use another copy");
  assert.deepEqual(await visit.marks(), { "worn.txt": "worn", "cut.hss": "faulty" });
  await visit.press("I want to recover the secret");
  await visit.sees("Still needed");
});

test("what became of each file is on the screen", async (t) => {
  const folder = new Folder();
  const recipient = folder.hss("invite", "--json", "-o", "right.key").match(/age1\w+/)[0];
  folder.hss("invite", "-o", "wrong.key");
  folder.hss("convert", "--to", recipient, "-o", "lawyer.hss.age", sheet("lawyer.txt"));
  const visit = await onPhone(t);
  await visit.add(sheet("maya.pdf"));
  await visit.add(sheet("maya-line5-lost.txt"));
  await visit.seesAtOnce("is here already");
  await visit.add(folder.write("id.pub", `${recipient}\n`));
  await visit.seesAtOnce("public key");
  await visit.add(process.env.PAGE);
  await visit.seesAtOnce("recovery page");
  await visit.add(folder.path("lawyer.hss.age"));
  await visit.seesAtOnce("Choose the key file");
  await visit.choose("Choose the key file", folder.path("wrong.key"));
  await visit.seesAtOnce("it opens nothing", "Choose the key file");
  await visit.audit("wrong-key");
  await visit.press("Leave out wrong.key");
  await visit.choose("Choose the key file", folder.path("right.key"));
  await visit.seesAtOnce("The share of lawyer (lawyers) is sound.", "Still needed: 1 more from family");
});

test("a missing page is called a page, and the typing box says all that is lacking", async (t) => {
  const visit = await onPhone(t);
  await visit.add(...[1, 3, 4].map((n) => sheet(`pages/page${n}.txt`)));
  await visit.seesAtOnce("A page of its sheet is missing.");
  await visit.audit("page-missing");
  await visit.press("Forget everything");

  const numbered = lines("noah.txt").match(/^\d{3}:.*\n/gm);
  await visit.press("Type or paste");
  await visit.page.keyboard.sendCharacter(numbered.slice(0, 4).join(""));
  await visit.press("Add these lines");
  assert.match(await visit.text("#typing-problem"), /line 005, and all that come after/);
  await visit.page.keyboard.sendCharacter(numbered.slice(4).join(""));
  assert.equal(await visit.text("#typing-problem"), "");
});

test("a key opens any number of files, and a reload asks first", async (t) => {
  const folder = new Folder();
  const recipient = folder.hss("keygen", "-t", "2", "--holders", "ann,bo,cy").trim();
  fs.mkdirSync(folder.path("letters"));
  for (const name of ["with.txt", "letters/one.txt", "letters/two.txt"]) {
    run(folder, "age", "-r", recipient, "-o", `${name}.age`, folder.write(name, name));
  }
  const visit = await onPhone(t);
  const asksFirst = () => visit.page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true })));
  await visit.add(...shares(folder, "ann", "bo"), folder.path("with.txt.age"));
  await visit.confirm();
  assert(await asksFirst());
  await visit.press("Open with.txt.age");
  assert.equal(await visit.show(), "with.txt");
  assert(!await asksFirst());
  await visit.drop([folder.path("letters")], "letters/two.txt.age");
  await visit.press("Open letters/two.txt.age");
  await visit.audit("files");
  assert.equal(String(await visit.save("two.txt", 15)), "letters/two.txt");
  await visit.press("Back to the key");
  assert.match(await visit.show(), /AGE-SECRET-KEY-1/);
  await visit.press("Back to the shares");
  await visit.sees("There are enough shares.");
});

test("locked shares in a ZIP: in any order, one left out, and a passphrase pasted astray", async (t) => {
  const folder = new Folder();
  folder.split(WILL, "--passphrase-file", folder.write("phrases", "phrase of ann\nphrase of bo\nphrase of cy\n"));
  run(folder, "python3", "-m", "zipfile", "-c", "all.zip", "shares");
  const visit = await onPhone(t);
  await visit.add(folder.path("all.zip"));
  await visit.audit("locked-zip");
  await visit.press("Leave out all.zip/shares/ann.hss.age");
  const [, second] = await visit.page.$$(".secret-field");
  await second.type("phrase of cy\n");
  await visit.idle();
  await visit.seesAtOnce("The share of cy is sound.");

  await visit.paste("phrase of bo\n");
  const shown = await visit.page.$$eval("textarea, input:not([type=password])", (all) => all.map((e) => e.value));
  assert(!(shown.join() + await visit.text()).includes("phrase of bo"));
  await visit.page.keyboard.press("Enter");
  await visit.idle();
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("a ZIP of replies asks for the invitation", async (t) => {
  const folder = new Folder();
  folder.split(WILL);
  const { recipient, code } = JSON.parse(folder.hss("invite", "--json", "-o", "invite.key"));
  for (const holder of ["ann", "bo"]) {
    folder.hss("send", "--to", recipient, "--code", code, "-o", `${holder}.txt`, `shares/${holder}.hss`);
  }
  run(folder, "python3", "-m", "zipfile", "-c", "replies.zip", "ann.txt", "bo.txt");
  const visit = await onPhone(t);
  await visit.add(folder.path("replies.zip"));
  await visit.choose("Choose the key file", folder.path("invite.key"));
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("a picture that only the browser decodes", async (t) => {
  const folder = new Folder();
  run(folder, "avifenc", "--speed", "10", picture("noah-phone.jpg"), "noah.avif");
  const broken = Buffer.concat([fs.readFileSync(folder.path("noah.avif")).subarray(0, 32), noise(999)]);
  const visit = await onPhone(t);
  await visit.add(folder.write("broken.avif", broken), folder.path("noah.avif"));
  assert.deepEqual(await visit.marks(), { "broken.avif": "faulty", "noah.avif": "sound" });
});

test("the picture of a policy of levels has plain captions", async (t) => {
  const folder = new Folder();
  folder.hss("split", "--level", "owners:ann,bo:require=1", "--level", "board:cy,di:require=2",
    "--level", "staff:ed,flo,gus:threshold=4", folder.write("will.txt", WILL));
  const visit = await onPhone(t);
  await visit.add(...shares(folder, "cy"));
  const captions = await visit.page.$$eval(".box > p", (all) => all.map((p) => p.textContent));
  assert.deepEqual(captions, [
    "owners at least 1 must take part",
    "board at least 2 from owners or board must take part",
    "staff any 4 holders are enough, if they include at least 1 from owners and at least 2 from owners or board",
  ]);
  await visit.audit("levels");
});
