// Prints the times that docs/split-page.md gives. It is no test.
// Usage: HSS=... PAGE=... SPLIT_PAGE=... node measure-split.js chromium|firefox [MIB]

import assert from "node:assert/strict";
import { Folder, launchChromium, launchFirefox, noise, time } from "./browser.js";
import { FAMILY, Owner, run, unpack } from "./owner.js";

const launch = { chromium: launchChromium, firefox: launchFirefox }[process.argv[2]];
const mebibytes = Number(process.argv[3] ?? 256);
const noTest = { after() {} };

const starts = [];
for (let i = 0; i < 5; i++) {
  const fresh = await launch();
  const { page } = await Owner.open(noTest, fresh);
  starts.push(Math.round(await page.evaluate(() => performance.now())));
  await fresh.close();
}
console.log(`from loading to ready, in a new browser: ${starts.sort((a, b) => a - b)} ms`);

const browser = await launch();
const owner = await Owner.open(noTest, browser);
const secret = noise(mebibytes << 20);
await owner.list(FAMILY);
await owner.press("Next: the secret");
await owner.choose("Or choose a file", new Folder().write("large", secret));
await owner.press("Next: check it");
await time(`sealing ${mebibytes} MiB, with five sheets`, () => owner.press("Make the shares"));
const kits = [];
for (const [name] of FAMILY) {
  await time(`the kit of ${name}`, async () => kits.push(await owner.download(`Save kit for ${name}`)));
}
const [lee, cal] = [kits[0], kits[4]].map(unpack);
const [sealed, ...shares] = [cal.path("large.age"), lee.path("Mr Lee.hss.txt"), cal.path("Cal.hss.txt")];
assert(run(process.env.HSS, "combine", "--unseal", sealed, ...shares).equals(secret));
await owner.press("Next: prove that it works");
await owner.add(sealed, ...shares);
await time("the drill", () => owner.press("Check that they open it"));
await owner.sees("It works", "Each copy of large.age");
await browser.close();
