// Steps through the run and the parse, forward and back.

import assert from "node:assert/strict";
import test from "node:test";
import { COUNT, explore, press, shows, write } from "./support.js";

const N = "#variables [data-name='n'] .main";

test("the run goes forward and back by word", async () => {
  const page = await explore("count.z99", COUNT);
  await press(page, "ArrowRight", "ArrowRight");
  await shows(page, "#stack .main", ["1", "n"]);
  await shows(page, "#code .entry.now .gutter", ["1"]);
  await page.locator("#forward-word").click();
  await shows(page, "#stack .main", []);
  await shows(page, N, ["1"]);
  await shows(page, "#frames .main", ["program"]);
  await page.locator("#back-word").click();
  await shows(page, "#stack .main", ["1", "n"]);
});

test("the run goes by source line, and the output follows it both ways", async () => {
  const page = await explore("count.z99", COUNT);
  await press(page, "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight");
  await shows(page, "#source .now-line .gutter", ["7"]);
  await shows(page, N, ["2"]);
  await shows(page, "#output .entry", ["1"]);
  await press(page, "Shift+ArrowLeft", "Shift+ArrowLeft");
  await shows(page, N, ["1"]);
  await shows(page, "#output .entry", []);
  await press(page, "End");
  await shows(page, "#output .entry", ["1", "2"]);
});

test("the slider and the address name a step", async () => {
  const page = await explore("count.z99", COUNT);
  await page.getByRole("slider").fill("9");
  await shows(page, "#stack .main", ["2", "n"]);
  await page.waitForURL(/step=9/);
  await page.reload();
  await shows(page, "#stack .main", ["2", "n"]);
});

for (const [name, text] of Object.entries({
  "down.pas": "procedure down(n: integer);\nbegin\nif n > 0 then down(n - 1) else\nwriteln('low')\nend;\nbegin down(2) end.",
  "down.mt0": 'down = fun: n {\nif: n > 0 { down(n - 1) } else: {\n<% "low"\n}\n}\ndown(2)\n',
})) {
  test(`each call of ${name} has a frame with its own variables`, async () => {
    const page = await explore(name, text);
    await page.locator("#source").getByRole("option", { name: "low" }).dblclick();
    await page.locator("#widen-machine").click();
    await shows(page, N, ["0", "1", "2"]);
    assert.equal(await page.locator("#frames .entry").count(), 4);
    await page.locator("#to-end").click();
    await shows(page, N, []);
    await shows(page, "#output .entry", ["low"]);
  });
}

test("the program reads `--input`", async () => {
  write("input.txt", "21");
  const page = await explore("twice.ls", "{ int n; read n; write n * 2 }", { flags: ["--input", "input.txt"] });
  await press(page, "End");
  await shows(page, "#output .entry", ["42"]);
});

test("the parse shows its stack, next token and action, and the tree grows", async () => {
  const page = await explore("count.z99", COUNT);
  await page.getByRole("tab", { name: "Parse" }).click();
  await shows(page, "#tree [role=treeitem]", []);
  await press(page, "ArrowRight", "ArrowRight", "ArrowRight", "ArrowRight");
  await shows(page, "#parse-stack .main", ["Ident", "Var", "Ident", "Program"]);
  await shows(page, "#parse-input .now .main", [":"]);
  await shows(page, "#tree [role=treeitem] .main", ["program", "count", "var", "n"]);
  await press(page, "ArrowRight");
  await shows(page, "#action", ["Reduce identList: Ident"]);
  await press(page, "End");
  await shows(page, "#action", ["Accept"]);
  await shows(page, "#parse-stack .main", ["program"]);
});

test("an endless run is recorded up to a bound, and the page says so", async () => {
  const flags = ["--max-steps", "300000"];
  const page = await explore("endless.ls", "{ int n; while (1) n := n + 1 }", { flags, status: 1 });
  assert.match(await page.locator("#run-cut").innerText(), /holds the first [\d,]+ of 300,000 steps/);
});

// What makes a page lag is the size of its document, which unlike time is the same on every machine.
test("a Pascal program of 1,000 lines keeps only the rows in sight in the document", async () => {
  const lines = Array.from({ length: 1000 }, (_, line) => `  n := n + ${line} mod 7;`);
  const page = await explore("long.pas", `var n: integer;\nbegin\n${lines.join("\n")}\n  writeln(n)\nend.\n`);
  await press(page, "End");
  await shows(page, "#output .entry", ["2997"]);
  await page.locator("#source [data-line='1003']").waitFor();
  assert.ok((await page.locator("*").count()) < 3000);
});
