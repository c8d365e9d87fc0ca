// The main case of split.html, in both browsers: from an empty page to kits, and those kits opened.

import assert from "node:assert/strict";
import crypto from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { launchChromium, launchFirefox, Visit } from "./browser.js";
import { FAMILY, Owner, photograph, run, unpack } from "./owner.js";

const SECRET = "bank: Zoë’s 0O1l \nsafe: 12-34-56";
const NOTE = "Ring Mr Lee first.";

async function giveRule(owner) {
  await owner.sees("Name at least two people.");
  await owner.audit("split-start");
  await owner.list(FAMILY);
  await owner.sees("any 2 of Mr Lee, Dana, Amy, Ben and Cal", "Any 3 shares can be lost");
  await owner.chooseRule("either");
  await owner.press("Next: the secret");
  await owner.seesAtOnce("Choose the main person.");
  await owner.pick("#main", "Mr Lee");
  await owner.pick("#second", "Dana");
  assert.equal(await owner.text("#opens"), "Mr Lee and Dana\nor Mr Lee, with any 2 of Amy, Ben and Cal");
  await owner.sees("No share can safely be lost");
  assert.match(await owner.text("#rule-warnings"), /Mr Lee/);
  await owner.press("Dana");
  await owner.press("Amy");
  await owner.sees("No. They also need Mr Lee.");
  await owner.press("Mr Lee");
  await owner.sees("Yes: they open it.");
  await owner.audit("split-who");
  await owner.press("Next: the secret");
}

async function giveSecret(owner) {
  await owner.type("#text", SECRET);
  await owner.fill("#label", "Mum’s passwords");
  await owner.fill("#note", NOTE);
  await owner.audit("split-what");
  await owner.press("Next: check it");
  assert.equal(await owner.page.$eval("#secret-text", (element) => element.textContent), SECRET);
  assert(await owner.page.$("#secret-text .mark.space"), "the space at the end of a line is not marked");
  await owner.audit("split-review");
  await owner.press("Make the shares");
  assert(!(await owner.page.content()).includes("12-34-56"), "the secret is still on the page");
}

for (const [name, launch] of Object.entries({ Chromium: launchChromium, Firefox: launchFirefox })) {
  test(`a family's rule, from an empty page to kits that open, in ${name}`, async (t) => {
    const browser = await launch();
    const owner = await Owner.open(t, browser, { alone: true });
    await giveRule(owner);
    await giveSecret(owner);

    await owner.sees("A folder with every share in it is the secret.", "Still to save: every sheet; every kit");
    const fingerprint = await owner.text("#fingerprint");
    const kits = {};
    for (const holder of ["Mr Lee", "Amy", "Ben"]) {
      kits[holder] = await owner.download(`Save kit for ${holder}`);
    }
    assert.equal(path.basename(kits.Amy), `share-${fingerprint.slice(0, 4)}-Amy.zip`);
    const sheet = await owner.download("Save sheet for Dana");
    const summary = await owner.download("Save page");
    const policy = await owner.download("Save policy");
    await owner.sees("the sheet for Mr Lee, Amy, Ben and Cal; the kit for Dana and Cal.");
    await owner.audit("split-handout");

    await owner.press("Next: prove that it works");
    await owner.sees("Nothing has been saved yet for Cal.");
    await owner.audit("split-drill");
    await owner.add(photograph(sheet));
    await owner.sees("The share of Dana (spouse) is sound.", "Still needed: 1 more from lawyer.");
    await owner.lacks("Check that they open it");
    await owner.add(kits["Mr Lee"]);
    await owner.audit("split-drill-enough");
    await owner.press("Check that they open it");
    await owner.sees("It works: these shares open your secret.", "The share of Dana was read from a picture.",
      "That the share of Amy, Ben or Cal can be read.", "That the printed sheet of Mr Lee can be read",
      "That the kit of Dana can be read", `starts with share-${fingerprint.slice(0, 4)}.`);
    await owner.lacks("Passed over");
    await owner.audit("split-proof");

    const page = fs.readFileSync(process.env.PAGE);
    const folders = Object.values(kits).map(unpack);
    assert.deepEqual(fs.readdirSync(folders[1].dir).sort(), ["Amy.hss.txt", "README.txt", "recover.html"]);
    folders.forEach((folder) => assert(fs.readFileSync(folder.path("recover.html")).equals(page)));
    const printed = String(run("pdftotext", sheet, "-"));
    assert(printed.includes(NOTE) && printed.includes("Mum’s passwords") && !printed.includes("Amy"), printed);
    const kept = fs.readFileSync(summary, "utf8");
    for (const fact of [fingerprint, crypto.hash("sha256", page), "Mr Lee, with any 2 of Amy, Ben and Cal"]) {
      assert(kept.includes(fact), `the owner's page lacks ${fact}`);
    }
    assert.match(String(run(process.env.HSS, "policy", "--with", "Mr Lee,Ben,Cal", policy)), /^Yes/);

    const shares = Object.keys(kits).map((holder, i) => folders[i].path(`${holder}.hss.txt`));
    assert.equal(String(run(process.env.HSS, "combine", "--fingerprint", fingerprint, ...Object.values(kits))), SECRET);
    assert.equal(String(run(process.env.HSS, "combine", ...folders.map(({ dir }) => dir))), SECRET);
    assert.equal(String(run(process.env.FIRST_HSS, "combine", ...shares)), SECRET);
    assert.throws(() => run(process.env.HSS, "combine", sheet, kits.Amy, kits.Ben), { status: 3 });

    await t.test(`a kit's own recover.html opens them, in ${name}`, async (inner) => {
      const heir = await Visit.open(inner, browser, { url: pathToFileURL(folders[1].path("recover.html")).href });
      await heir.add(...Object.values(kits));
      await heir.sees(fingerprint);
      await heir.confirm();
      assert.equal(await heir.show(), SECRET);
    });
  });
}
