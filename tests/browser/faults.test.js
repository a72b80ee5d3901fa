// Faulty programs, and text that must stay text.

import assert from "node:assert/strict";
import test from "node:test";
import { COUNT, explore, press, shows } from "./support.js";

const FAULTS = [
  { pane: "tokens", change: "n ? 1", wave: "?", reached: ["source"], missing: "code" },
  { pane: "tree", change: "n + *", wave: "*", reached: ["tokens"], missing: "code" },
  { pane: "code", change: "m + 1", wave: "m", reached: ["tokens", "tree"], missing: "run" },
  { pane: "run", change: "n / 0", wave: "/", reached: ["tokens", "tree", "tables", "code"] },
];

for (const { pane, change, wave, reached, missing } of FAULTS) {
  test(`\`${change}\` is an error in its place, after the stages that it reached`, async () => {
    const page = await explore("faulty.z99", COUNT.replace("n + 1", change), { status: 1 });
    await shows(page, "#source [data-line='7'] .wave", [wave]);
    assert.match(await page.locator(`#${pane}`).getByRole("alert").innerText(), /error at 7:/);
    for (const stage of reached) await page.locator(`#${stage} .entry`).first().waitFor();
    if (missing) assert.equal(await page.locator(`#${missing}.missing`).count(), 1);
  });
}

const MARKUP = "</script><script>alert(1)</script><!--<img src=x onerror=alert(2)>&amp;";

test("strings that hold `</script>` stay text in every pane", async () => {
  const page = await explore("a&b{{ c }}.pas", `var s: string;\nbegin\ns := '${MARKUP}';\nwriteln(s)\nend.`);
  await press(page, "End");
  await shows(page, "h1", ["a&b{{ c }}.pas"]);
  await shows(page, "#variables [data-name='s'] .main", [`'${MARKUP}'`]);
  await shows(page, "#tokens .as-string", [`'${MARKUP}'`]);
  assert.equal((await page.locator("#output .entry").allTextContents()).join(""), MARKUP);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.locator("script").count(), 2);
});

test("an error that quotes `</script>` stays text", async () => {
  const page = await explore("quoted.pas", "begin writeln(1 '</script><img src=x>') end.", { status: 1 });
  assert.match(await page.getByRole("alert").innerText(), /<\/script><img src=x>/);
  assert.equal(await page.locator("img").count(), 0);
});
