// Prints the times that docs/page.md gives. It is no test.
// Usage: HSS=... PAGE=... node measure.js chromium|firefox [MIB]

import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { Folder, launchChromium, launchFirefox, noise, time, Visit } from "./browser.js";
import { picture, sheet } from "./estate.js";

const launch = { chromium: launchChromium, firefox: launchFirefox }[process.argv[2]];
const mebibytes = Number(process.argv[3] ?? 256);
const noTest = { after() {} };

for (const pause of [0, 5]) { // a browser is busy with itself at first
  const starts = [];
  for (let i = 0; i < 5; i++) {
    const fresh = await launch();
    await sleep(1000 * pause);
    const { page } = await Visit.open(noTest, fresh);
    starts.push(Math.round(await page.evaluate(() => performance.now())));
    await fresh.close();
  }
  console.log(`from loading to ready, ${pause} s after a new browser starts: ${starts.sort((a, b) => a - b)} ms`);
}

const browser = await launch();
const visit = await Visit.open(noTest, browser);
await time("a sheet's PDF", () => visit.add(sheet("maya.pdf")));
await time("a picture of 4.6 megapixels", () => visit.add(picture("noah-phone.jpg")));
await visit.press("Forget everything");

const folder = new Folder();
const secret = noise(mebibytes << 20);
folder.split(secret);
await time(`adding two shares of ${mebibytes} MiB`, () =>
  visit.add(folder.path("shares/ann.hss"), folder.path("shares/bo.hss")));
await time("recovering from them", () => visit.confirm());
assert((await visit.save("secret", secret.length)).equals(secret));
await visit.press("Forget everything");

const sealing = new Folder();
const contents = secret.subarray(0, secret.length * 0.999); // sealing adds a little
sealing.split(contents, "--seal");
sealing.write("passphrase", "correct horse battery staple");
sealing.hss("convert", "--passphrase", "--passphrase-file", "passphrase", "-o", "ann.age", "shares/ann.hss");
await visit.add(sealing.path("ann.age"), sealing.path("shares/bo.hss"));
await visit.type(".secret-field", "correct horse battery staple");
await time("a passphrase", () => visit.press("Unlock"));
await visit.confirm();
await time(`a sealed file of ${mebibytes} MiB`, () =>
  visit.choose("Choose the sealed file", sealing.path("shares/will.txt.age")));
assert((await visit.save("will.txt", contents.length)).equals(contents));
await browser.close();
