// Everything else that people bring, and what the page must never do.

import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import { after, test } from "node:test";
import { Folder, launchChromium, noise, PAGE_URL, repo, Visit } from "./browser.js";
import { FINGERPRINT, lines, sheet } from "./estate.js";

const browser = await launchChromium();
after(() => browser.close());

const WILL = "The house goes to Ann.\n";

const dealt = (name) => {
  const dir = repo(`share/testdata/dealer/${name}`);
  return fs.readdirSync(dir).map((file) => `${dir}/${file}`);
};

test("the page is under 5 MiB", () => {
  assert(fs.statSync(process.env.PAGE).size < 5 << 20);
});

test("a passphrase, wrong at first", async (t) => {
  const folder = new Folder();
  folder.split(WILL);
  folder.write("passphrase", "correct horse battery staple é\n");
  folder.hss("convert", "--passphrase", "--passphrase-file", "passphrase", "-o", "ann.hss.age", "shares/ann.hss");
  const visit = await Visit.open(t, browser);
  await visit.add(folder.path("ann.hss.age"), folder.path("shares/bo.hss"));
  await visit.sees("Type the passphrase for ann.hss.age", "Still needed: 1 more");

  await visit.page.keyboard.type("correct horse battery staple \n"); // the field has the focus
  await visit.idle();
  await visit.sees("That passphrase does not open it.");
  await visit.audit("passphrase");
  await visit.page.keyboard.type("é\n"); // and has kept what was typed
  await visit.idle();
  await visit.sees("The share of ann is sound.");
  assert.deepEqual(await visit.page.$$(".secret-field"), []);
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("a key file", async (t) => {
  const folder = new Folder();
  folder.split(WILL);
  const recipient = folder.hss("invite", "--json", "-o", "ann.key").match(/age1\w+/)[0];
  folder.hss("convert", "--to", recipient, "-o", "ann.hss.age", "shares/ann.hss");
  const visit = await Visit.open(t, browser);
  await visit.add(folder.path("ann.hss.age"), folder.path("shares/bo.hss"));
  await visit.sees("This is locked with a key.");
  await visit.audit("key-file");
  await visit.choose("Choose the key file", folder.path("ann.key"));
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("a sealed file, after a wrong one and a damaged one", async (t) => {
  const [folder, other] = [new Folder(), new Folder()];
  const contents = noise(3 << 20);
  folder.split(contents, "--seal");
  other.split(WILL, "--seal");
  const sealed = fs.readFileSync(folder.path("shares/will.txt.age"));
  const visit = await Visit.open(t, browser);
  await visit.add(folder.path("shares/ann.hss"), folder.path("shares/cy.hss"));
  await visit.confirm();
  await visit.sees("Look for will.txt.age");
  await visit.audit("sealed");

  await visit.choose("Choose the sealed file", other.path("shares/will.txt.age"));
  await visit.sees("was not encrypted to the key in these shares");
  await visit.choose("Choose the sealed file", folder.write("cut.age", sealed.subarray(0, -1)));
  await visit.sees("cut.age is damaged or cut short");
  await visit.audit("sealed-wrong");

  await visit.press("I cannot find it, or it is too large");
  await visit.press("Get just the key");
  await visit.sees("This is only a key.");
  await visit.audit("only-key");

  await visit.choose("Choose files to open", folder.path("shares/will.txt.age"));
  await visit.sees("The sealed file is open");
  await visit.lacks("Show it");
  await visit.audit("opened");
  assert((await visit.save("will.txt", contents.length)).equals(contents));
});

test("a dropped folder, with its sealed file", async (t) => {
  const folder = new Folder();
  folder.split(WILL, "--seal");
  fs.mkdirSync(folder.path("shares/letters"));
  const visit = await Visit.open(t, browser);
  await visit.drop([folder.path("shares")], "There are enough shares.");
  await visit.sees("shares/letters: a folder");
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("too few, repeated and damaged shares, dropped and pasted", async (t) => {
  const visit = await Visit.open(t, browser);
  await visit.drop([sheet("maya.pdf"), sheet("maya-one-wrong-char.txt"), dealt("planted-pair")[1]], "Still needed");
  await visit.paste(lines("noah.txt"));
  await visit.sees("The share of maya is here already, and counts once.", "The share of h0 cannot be used.",
    "it does not match its signature", "The share of noah (family) is sound.", "Still needed: 1 more from lawyers.");
  await visit.lacks("Continue");
  await visit.audit("too-few");
});

test("lines that are beyond mending stay in the box", async (t) => {
  const visit = await Visit.open(t, browser);
  const [line] = lines("noah.txt").match(/^015:.*\n/m);
  const most = lines("noah.txt").replace(line, "");
  await visit.press("Type or paste");
  await visit.page.keyboard.sendCharacter(most);
  await visit.press("Add these lines");
  assert.match(await visit.text("#typing-problem"), /Line 015 is mistyped or missing/);
  assert.equal(await visit.value("#lines"), most);
  await visit.audit("line-missing");
  await visit.page.keyboard.type(line);
  await visit.press("Add these lines");
  await visit.sees("The share of noah (family) is sound.");
  await visit.lacks("missing");
});

test("planted shares give nothing without the recorded fingerprint", async (t) => {
  const visit = await Visit.open(t, browser);
  await visit.add(...dealt("planted-pair"));
  await visit.press("Continue");
  await visit.sees("could have been planted");
  await visit.lacks("Yes, it is the same");
  await visit.lacks("f540-35bd");
  await visit.type("#recorded", FINGERPRINT);
  await visit.press("Check it");
  await visit.sees("None of these shares has that fingerprint");
  assert.equal(await visit.value("#recorded"), FINGERPRINT);
  await visit.audit("planted");

  await visit.type("#recorded", "F540 35BD 66F4 4AD5 4774 E4EC CAB6 73D5");
  await visit.press("Check it");
  await visit.sees("The secret is ready", "Warning: set aside 0001-x.hss (h0): damaged");
  await visit.audit("secret-warnings");
});

test("a hostile label, names, note and secret stay text", async (t) => {
  const markup = "<img src=x onerror=alert(1)><b>";
  const label = `</script></bdi>${markup}{{script}}${"W".repeat(100)}`;
  const folder = new Folder();
  folder.write("policy.json", JSON.stringify({ levels: [
    { name: markup, holders: ["ann&amp;", "bo"], require: 1 },
    { name: "others", holders: [{ name: `${markup}2`, holders: ["cy", "di"], threshold: 1 }], threshold: 2 },
  ] }));
  folder.write("note", markup);
  folder.write("secret", `${markup}!`);
  folder.hss("split", "-p", "policy.json", "--label", label, "--format", "text", "--note", "note", "secret");
  fs.renameSync(folder.path("shares/cy.hss.txt"), folder.path(`${markup}\u202e.txt`));
  const visit = await Visit.open(t, browser);
  await visit.add(folder.path("shares/ann&amp;.hss.txt"), folder.path(`${markup}\u202e.txt`));
  await visit.sees(label, `The share of ann&amp; (${markup}) is sound.`, `${markup}\\u202e.txt`);
  await visit.audit("hostile");
  assert.deepEqual(await visit.page.$$("img, b"), []);
  await visit.confirm();
  assert.equal(await visit.show(), `${markup}!`);
  assert.deepEqual(await visit.page.$$("img, b"), []);
});

test("the policy stops the page and its worker from making a request", async (t) => {
  const heard = [];
  const server = http.createServer((request, response) => {
    heard.push(request.url);
    response.end();
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.after(() => server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const request = (to) => fetch(to, { mode: "no-cors" }).then(() => "made", () => "stopped");

  const control = await browser.newPage();
  await control.goto(`file://${new Folder().write("control.html", "<p>No policy")}`);
  assert.equal(await control.evaluate(request, `${url}/control`), "made");
  await control.close();

  const visit = await Visit.open(t, browser);
  assert.match(await visit.page.$eval("meta[http-equiv]", (meta) => meta.content), /^default-src 'none';/);
  assert.equal(await visit.page.evaluate(request, `${url}/page`), "stopped");
  assert.equal(await visit.page.workers()[0].evaluate(request, `${url}/worker`), "stopped");
  const ran = await visit.page.evaluate(() => {
    document.body.append(Object.assign(document.createElement("script"), { textContent: "window.ran = true" }));
    return window.ran;
  });
  assert.equal(ran, undefined);
  assert.deepEqual(heard, ["/control"]);
  visit.page.removeAllListeners(); // the browser reports each refusal as an error
  visit.errors.length = 0;
});

test("nothing is stored, and one button forgets everything", async (t) => {
  const visit = await Visit.open(t, browser);
  const { page } = visit;
  await page.evaluate(() => {
    const { createObjectURL, revokeObjectURL } = URL;
    window.urls = new Set();
    URL.createObjectURL = (blob) => [...window.urls.add(createObjectURL(blob))].at(-1);
    URL.revokeObjectURL = (url) => window.urls.delete(url) && revokeObjectURL(url);
  });
  await visit.add(sheet("shares.zip"));
  await visit.press("Type or paste");
  await visit.type("#lines", "001: V7CZ F1B3");
  await visit.confirm();
  const secret = await visit.show();
  await visit.save("secret.txt", secret.length);
  const stored = await page.evaluate(async () =>
    [localStorage.length, sessionStorage.length, document.cookie, await indexedDB.databases()]);
  assert.deepEqual(stored, [0, 0, "", []]);
  assert.equal(page.url(), PAGE_URL);

  const ended = new Promise((resolve) => page.once("workerdestroyed", resolve));
  await visit.press("Forget everything");
  await ended;
  const left = await page.$eval("main", (main) => main.outerHTML);
  for (const word of [secret.trim(), "shares.zip", "is sound", "Split:"]) {
    assert(!left.includes(word), `${word} is not forgotten`);
  }
  assert.equal(await page.evaluate(() => window.urls.size), 1, "only the new worker's URL may be left");
  await visit.press("Type or paste");
  await page.evaluate(() => document.execCommand("undo"));
  assert.equal(await visit.value("#lines"), "");

  await visit.add(sheet("noah.txt"));
  await visit.sees("Still needed: 1 more from lawyers and 1 more from family.");
});

test("a worker that dies is reported, and another takes its place", async (t) => {
  const visit = await Visit.open(t, browser);
  await visit.add(sheet("noah.txt"));
  await visit.page.workers()[0].evaluate(() => setTimeout(() => {
    throw new RangeError("out of memory");
  }, 100));
  await visit.waitFor("The page stopped");
  visit.errors = visit.errors.filter((message) => !message.includes("out of memory"));
  await visit.lacks("noah");
  await visit.add(sheet("lawyer.txt"));
  await visit.sees("Still needed: 2 more from family.");
});

test("no field is spell-checked or filled in", async (t) => {
  const visit = await Visit.open(t, browser);
  await visit.page.$$eval("template", (all) => all.forEach(({ content }) => document.body.append(content)));
  const fields = await visit.page.$$eval("textarea, input", (all) =>
    all.map(({ id, spellcheck, autocomplete }) => ({ id, spellcheck, autocomplete })));
  assert(fields.length > 3);
  assert.deepEqual(fields.filter((field) => field.spellcheck || field.autocomplete !== "off"), []);
});

test("a recovery by keyboard alone", async (t) => {
  const visit = await Visit.open(t, browser);
  const { keyboard } = visit.page;
  const tabTo = async (name) => {
    for (let tabs = 0; await visit.page.evaluate(() => document.activeElement.textContent) !== name; tabs++) {
      assert(tabs < 5, `${name} is not within reach`);
      await keyboard.press("Tab");
    }
    await keyboard.press("Enter");
    await visit.idle();
  };
  for (const name of ["maya-one-wrong-char.txt", "noah.txt", "lawyer.txt"]) {
    await tabTo("Type or paste");
    await keyboard.sendCharacter(lines(name));
    await tabTo("Add these lines");
  }
  assert.match(await visit.page.$eval("#announce", (status) => status.textContent), /lawyer \(lawyers\) is sound/);
  for (const name of ["Continue", "Yes, it is the same", "Show it"]) {
    await tabTo(name);
  }
  await visit.waitFor("legal winner");
});

test("a USB stick can be taken out once its share is added", async (t) => {
  const folder = new Folder();
  folder.split(WILL);
  const visit = await Visit.open(t, browser);
  await visit.add(folder.path("shares/ann.hss"));
  fs.rmSync(folder.path("shares/ann.hss"));
  await visit.add(folder.path("shares/bo.hss"));
  await visit.confirm();
  assert.equal(await visit.show(), WILL);
});

test("a file past the limit points to the command", async (t) => {
  const huge = new Folder().write("huge.hss", "");
  fs.truncateSync(huge, 2 ** 30 + 1);
  const visit = await Visit.open(t, browser);
  await visit.add(huge);
  await visit.sees("larger than the 1 GiB that this page takes; use the program hss");
});
