// The other cases of split.html, in Chromium.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { Folder, launchChromium, noise, repo, Visit } from "./browser.js";
import { Owner, photograph, run, unpack } from "./owner.js";

const film = new Folder().write("film.mjpeg", "");
const browser = await launchChromium(
  "--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream", `--use-file-for-fake-video-capture=${film}`);
after(() => browser.close());

async function withPeople(t, ...people) {
  const owner = await Owner.open(t, browser);
  await owner.list(people);
  return owner;
}

test("a sealed file, the limit, and a drill by camera and typed lines", async (t) => {
  const folder = new Folder();
  const contents = noise(3 << 20);
  fs.truncateSync(folder.write("huge", ""), (256 << 20) + 1);
  const owner = await withPeople(t, "ann", "bo", "cy");
  await owner.press("Next: the secret");
  await owner.sees("up to 256 MiB");
  await owner.choose("Or choose a file", folder.path("huge"));
  await owner.seesAtOnce("huge is larger than the 256 MiB that this page takes");
  const isLeftToTheField = await owner.page.$eval("#text", (field) => {
    const clipboardData = new DataTransfer(); // as a word processor fills it
    clipboardData.setData("text/plain", "words");
    clipboardData.items.add(new File(["their picture"], "image.png"));
    return field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
  });
  assert(isLeftToTheField);
  await owner.drop([folder.write("deeds.tar", contents)], "The secret is the file deeds.tar.");
  await owner.press("Next: check it");
  await owner.sees("it will be sealed");
  await owner.press("Make the shares");
  await owner.sees("The secret is in deeds.tar.age, which is in every kit.");
  const sheets = [await owner.download("Save sheet for ann"), await owner.download("Save sheet for bo")];
  await owner.download("Save sheet for cy");
  await owner.download("Save page");
  assert(await owner.asksFirst(), "the only copy of the sealed file can be closed in silence");
  const kits = [await owner.download("Save kit for ann"), await owner.download("Save kit for cy")];
  assert(!await owner.asksFirst());

  await owner.press("Next: prove that it works");
  fs.writeFileSync(film, Buffer.concat(Array(10).fill(fs.readFileSync(photograph(sheets[0])))));
  await owner.press("Use the camera");
  await owner.waitFor("The share of ann is sound.");
  await owner.press("Type or paste");
  await owner.fill("#lines", String(run("pdftotext", sheets[1], "-")).match(/^\d{3}: .*/gm).join("\n").toLowerCase());
  await owner.press("Add these lines");
  await owner.press("Check that they open it");
  await owner.seesAtOnce("These shares hold only the key.");
  await owner.add(kits[1]);
  await owner.press("Check that they open it");
  await owner.sees("It works", "ann was read from the camera", "bo was read from lines", "Each copy of deeds.tar.age");

  const [ann, cy] = kits.map(unpack);
  const given = ["--unseal", ann.path("deeds.tar.age"), ann.path("ann.hss.txt"), cy.path("cy.hss.txt")];
  for (const hss of [process.env.HSS, process.env.FIRST_HSS]) {
    assert(run(hss, "combine", ...given).equals(contents));
  }
  const heir = await Visit.open(t, browser);
  await heir.add(...kits);
  await heir.confirm();
  assert((await heir.save("deeds.tar", contents.length)).equals(contents));
});

test("hostile names stay text, and make safe file names", async (t) => {
  const markup = "<img src=x onerror=alert(1)>";
  const owner = await withPeople(t, "ann", markup);
  await owner.sees(markup, "cannot be a file name");
  for (const name of ["../ann", "NUL", "a\u202egpj.exe", "ANN"]) {
    await owner.list(["ann", name]);
    assert.notEqual(await owner.text("#refusal"), "", name);
    assert(!(await owner.text("#refusal")).includes("\u202e"));
  }
  await owner.press("Next: the secret");
  await owner.audit("split-refused");

  const names = ["A&amp;B' or 2 of $(x)", "王芳 {{label}}", "__proto__"];
  await owner.list(names.map((name) => [name, markup]));
  await owner.press("Next: the secret");
  await owner.fill("#text", "</script><b>secret");
  await owner.fill("#label", markup);
  await owner.fill("#note", `${markup}\n001: V7CZ`);
  await owner.click("#names");
  await owner.press("Next: check it");
  await owner.press("Make the shares");
  await owner.sees(...names, "The sheets cannot draw every character");
  const kits = [await owner.download(`Save kit for ${names[0]}`), await owner.download(`Save kit for ${names[1]}`)];
  assert.deepEqual(kits.map((kit) => path.basename(kit).slice("share-0000-".length, -4)), names.slice(0, 2));
  const shares = kits.map((kit, i) => unpack(kit).path(`${names[i]}.hss.txt`));
  assert.equal(String(run(process.env.FIRST_HSS, "combine", ...shares)), "</script><b>secret");
  assert(fs.readFileSync(shares[0], "utf8").includes(names[2]), "the share does not name the others");
  assert.equal(await owner.page.$("img, b"), null);

  const url = pathToFileURL(await owner.download("Save page")).href;
  const kept = await Visit.load(t, browser, { url });
  assert.equal(await kept.page.$("img, script"), null);
  const text = await kept.page.$eval("main", (main) => main.innerText);
  assert([markup, ...names].every((words) => text.includes(words)), text);
  await kept.audit("split-kept");
});

test("a rule from one's own mix, from groups, typed, and from a file", async (t) => {
  const owner = await withPeople(t, ["ann", "elders"], ["bo", "elders"], ["cy", "kids"], ["di", "kids"]);
  await owner.chooseRule("groups");
  await owner.pick("#group-1", "all 2");
  assert.equal(await owner.text("#opens"), "cy and di, with any 1 of ann and bo");
  await owner.chooseRule("ways");
  await owner.press("Add another way to open it");
  await owner.sees("has nobody in it yet");
  for (const key of ["Tab", "Tab", "Space", "Tab", "Space"]) { // past “Remove”, and then ann and bo
    await owner.page.keyboard.press(key);
  }
  await owner.pick(`[aria-label="How many in way 2, part 1"]`, "all 2");
  assert.equal(await owner.text("#opens"), "ann and bo\nor cy and di, with any 1 of ann and bo");
  await owner.audit("split-ways");
  await owner.chooseRule("any");
  await owner.chooseRule("ways");
  await owner.sees("ann and bo\nor cy and di");
  await owner.press("Remove person 4");
  await owner.sees("The rule asks for 2, but has only cy");

  await owner.chooseRule("typed");
  await owner.fill("#typed", "ann and bo or cy");
  assert.match(await owner.text("#excerpt"), /ann and bo or cy\n *\^/);
  await owner.audit("split-typed");
  await owner.chooseRule("file");
  await owner.choose("Choose the policy file", repo("examples/policies/family.yaml"));
  assert.equal(await owner.text("#opens"), "lawyer and Dana\nor lawyer, with any 2 of Amy, Ben and Cal");

  await owner.press("Next: the secret");
  await owner.fill("#text", "legal winner thank year wvae sausage worth useful legal winner thank yellow");
  await owner.press("Next: check it");
  assert.match(await owner.text("#secret-warnings"), /word 5/);
  await owner.sees("Make the shares anyway");
  await owner.audit("split-phrase");
});

test("a change makes a new set in plain sight, and forgetting leaves nothing", async (t) => {
  const owner = await withPeople(t, "annabel", "bo", "cy");
  assert(await owner.asksFirst());
  await owner.make("first secret");
  const oldMark = (await owner.text("#fingerprint")).slice(0, 4);
  const before = fs.readdirSync(browser.downloads.dir);
  await (await owner.control("Save sheet for annabel")).click({ count: 2, delay: 150 });
  await owner.idle();
  const oldSheet = await owner.arrival(before); // and no second copy

  await owner.press("Change the people or the secret");
  await owner.sees(`You have saved shares, in files marked ${oldMark}.`);
  await owner.audit("split-change");
  await owner.press("Discard them, and make a change");
  await owner.make("second secret");
  await owner.sees(`an earlier set, whose files and fingerprint are marked ${oldMark}`, "Still to save: every sheet");
  assert.match(await owner.page.$eval("[data-prefix]", (place) => place.textContent), RegExp(`^share-${oldMark} or `));
  const sheet = await owner.download("Save sheet for bo");
  await owner.press("Next: prove that it works");
  await owner.add(oldSheet, sheet);
  await owner.sees("It is of another set of shares", "Still needed: 1 more");

  await owner.press("Forget everything");
  await owner.sees("Who can open it?", "you had saved shares for only some of the holders");
  const left = await owner.page.evaluate(() => document.querySelector("main").outerHTML +
    [...document.querySelectorAll("input, textarea")].map((field) => field.value));
  assert.doesNotMatch(left, /annabel|second secret|share-\w{4}/);
  assert(!await owner.asksFirst());

  await owner.page.$$eval("template", (all) =>
    all.forEach(({ content }) => document.body.append(content.cloneNode(true))));
  const leaky = await owner.page.$$eval("textarea, input:not([type=checkbox])", (all) =>
    all.filter((field) => field.spellcheck || field.autocomplete !== "off").map((field) => field.outerHTML));
  assert.deepEqual(leaky, []);
});
