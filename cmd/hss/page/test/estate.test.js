// The main case, in both browsers, and the camera.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { test } from "node:test";
import { Folder, launchChromium, launchFirefox, noise, Visit } from "./browser.js";
import { FINGERPRINT, lines, picture, SECRET, sheet } from "./estate.js";

const visitIn = async (t, launching) => Visit.open(t, await launching, { alone: true });

for (const [name, launch] of Object.entries({ Chromium: launchChromium, Firefox: launchFirefox })) {
  test(`an estate from a PDF, a phone's picture and typed lines with a typo, in ${name}`, async (t) => {
    const visit = await visitIn(t, launch());
    assert.match(await visit.text("footer"), /files of up to 1 GiB. For larger ones, use the program hss/);
    await visit.audit("start");

    await visit.add(sheet("maya.pdf"));
    await visit.sees("The share of maya (family) is sound.", FINGERPRINT,
      "The group family counts when any 2 of its 4 holders take part.",
      "Still needed: 1 more from lawyers and 1 more from family.");
    await visit.audit("one-share");

    await visit.add(picture("noah-phone.jpg"));
    await visit.sees("The share of noah (family) is sound.", "Still needed: 1 more from lawyers.");
    const seats = await visit.page.$$eval(".seat", (all) => all.map((seat) => seat.textContent));
    assert.deepEqual(seats, ["would help", "would help", "maya", "noah", "not here", "not here"]);
    await visit.lacks("Continue");
    await visit.audit("two-shares");

    await visit.press("Type or paste");
    await visit.type("#lines", lines("lawyer.txt").replace("8EFC 7VAR", "8EFC 7VAK").toLowerCase());
    await visit.audit("typing");
    await visit.press("Add these lines");
    await visit.sees("The share of lawyer (lawyers) can be used", "line 011 corrected", "There are enough shares.");
    assert.equal(await visit.value("#lines"), "");
    await visit.audit("enough");

    await visit.press("Continue");
    await visit.sees(FINGERPRINT, "Is it the same");
    await visit.audit("compare");
    await visit.press("No, it is different");
    await visit.sees("no secret is given out", "The share of lawyer (lawyers) can be used");
    await visit.audit("differs");

    await visit.confirm();
    await visit.sees("The secret is ready", "from the shares of lawyer, maya, noah");
    assert(!(await visit.page.content()).includes("legal winner"), "the secret is there before it is asked for");
    await visit.audit("secret-hidden");
    assert.equal(await visit.show(), SECRET);
    assert.equal(String(await visit.save("secret.txt", SECRET.length)), SECRET);
    await visit.audit("secret-shown");
    await visit.press("Hide it");
    assert(!(await visit.page.content()).includes("legal winner"), "the secret is still there");
  });
}

const cameraIsOn = (visit) => visit.page.evaluate(() => window.tracks.some((track) => track.readyState === "live"));

/** Opens the page with a camera that shows each of these pictures for a second, over and over. */
async function visitWithCamera(t, ...pictures) {
  const frames = pictures.flatMap((file) => Array(30).fill(fs.readFileSync(file)));
  const film = new Folder().write("film.mjpeg", Buffer.concat(frames));
  const visit = await visitIn(t, launchChromium(
    "--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream",
    `--use-file-for-fake-video-capture=${film}`));
  await visit.page.evaluate(() => {
    window.tracks = [];
    const video = document.getElementById("video");
    video.addEventListener("loadstart", () => window.tracks.push(...video.srcObject.getTracks()));
  });
  return visit;
}

test("the camera reads a sheet a few codes at a time, and then turns itself off", async (t) => {
  const visit = await visitWithCamera(t, picture("noah-camera-1.jpg"), picture("noah-camera-2.jpg"));
  await visit.add(sheet("maya.pdf"), sheet("lawyer.txt"));
  await visit.press("Use the camera");
  await visit.waitFor("There are enough shares.");
  await visit.sees("The share of noah (family) is sound.");
  assert.equal(await visit.page.evaluate(() => window.tracks.length), 1);
  assert.equal(await cameraIsOn(visit), false);
  await visit.confirm();
  assert.equal(await visit.show(), SECRET);
});

test("the camera says that codes are lacking, and forgetting turns it off", async (t) => {
  const visit = await visitWithCamera(t, picture("noah-camera-1.jpg"));
  await visit.press("Use the camera");
  await visit.waitFor("some of the codes are read");
  await visit.sees("not whole yet");
  await visit.audit("camera");
  assert.equal(await cameraIsOn(visit), true);
  await visit.press("Forget everything");
  assert.equal(await cameraIsOn(visit), false);
  await visit.lacks("not whole yet");
});

test("the camera asks for the next page", async (t) => {
  const folder = new Folder();
  folder.split(noise(600), "--format", "pdf");
  execFileSync("pdftoppm", ["-jpeg", "-singlefile", "-scale-to-x", "1344", "-scale-to-y", "1760",
    "shares/ann.pdf", "p"], { cwd: folder.dir });
  const visit = await visitWithCamera(t, folder.path("p.jpg"));
  await visit.press("Use the camera");
  await visit.waitFor("show the next page");
  await visit.sees("A page of its sheet is missing");
});

test("a camera that is refused leads to the other ways", async (t) => {
  const visit = await visitIn(t, launchChromium("--use-fake-device-for-media-stream", "--deny-permission-prompts"));
  await visit.press("Use the camera");
  await visit.waitFor("The camera could not be used");
  await visit.lacks("Turn the camera off");
});
