// Tests playback, the URL, and pages whose content is larger than a view.

import assert from "node:assert/strict";
import { fixture, run } from "../tools/harness.js";
import { bitsAt, lsbFirst, pageOf, readHighlights } from "./support.js";

/** Returns the selectors of the highlights that are not fully visible. */
function hiddenHighlights(page) {
  return page.evaluate(() =>
    [
      "#original .mark-symbol",
      "#file .mark-code",
      "#dictionary .used rect",
      "#dictionary .added rect",
      "#steps .current",
    ].filter((selector) => {
      const mark = document.querySelector(selector);
      const [inner, outer] = [mark, mark.closest(".area")].map((item) =>
        item.getBoundingClientRect(),
      );
      return inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
    }),
  );
}

export default async function (t, visit) {
  const small = pageOf(run("encode", [], "abracadabra"));

  await t.test("play runs to the end, and a key stops it", () =>
    visit(small, {}, async (page) => {
      await page.selectOption("#speed", "30");
      await page.click("#play");
      await page.waitForURL(/#step=end$/);
      assert.equal(await page.textContent("#play"), "Play");
      await page.selectOption("#speed", "0.5");
      await page.click("h1");
      await page.keyboard.press("Space");
      assert.equal(await page.textContent("#play"), "Pause");
      await page.keyboard.press("ArrowRight");
      assert.equal(await page.textContent("#play"), "Play");
    }),
  );

  await t.test("the URL holds the step", () =>
    visit(small, { fragment: "#step=4" }, async (page) => {
      assert.equal((await readHighlights(page)).row[0], "4");
      await page.keyboard.press("ArrowRight");
      await page.reload();
      const { row, fragment } = await readHighlights(page);
      assert.deepEqual([row[0], fragment], ["5", "#step=5"]);
      await page.evaluate(() => location.assign("#step=header-32"));
      await page.locator(".current", { hasText: "header: mode" }).waitFor();
      await page.evaluate(() => location.assign("#step=<b>99"));
      await page.locator("#step-not-found").waitFor();
    }),
  );

  await t.test("the URL catches up after more steps than the browser's rate limit", () =>
    visit(small, {}, async (page) => {
      await page.evaluate(() => {
        for (let count = 0; count < 210; count++) document.getElementById("first").click();
        document.getElementById("last").click();
      });
      await page.waitForURL(/#step=end$/);
    }),
  );

  await t.test("a window deep in a large file, across a reset", async () => {
    const file = run("encode", [], fixture("inputs/noise").subarray(0, 170_000));
    const dump = run("decode", ["--dump"], file).toString().split("\n");
    const html = pageOf(file, "--offset", "153000");
    await visit(html, { fragment: "#step=65532" }, async (page) => {
      assert.match(await page.textContent("#notes"), /window of \d+ steps/);
      assert.match(await page.textContent("#dictionary-caption"), /65533 nodes/);
      for (const key of ["ArrowRight", "PageDown", "PageDown", "PageUp", "PageUp", "PageUp"]) {
        await page.keyboard.press(key);
        const { row, code, added } = await readHighlights(page);
        const listed = dump.find((line) => line.trimStart().startsWith(`${row[0]} `));
        assert.deepEqual(row.join(" ").split(/ +/), listed.trim().split(/ +/));
        assert.deepEqual(code, bitsAt(lsbFirst(row[3], row[2]), Number(row[1])));
        assert.ok(added.endsWith(` ${row[5]}`));
        assert.deepEqual(await hiddenHighlights(page), []);
        assert.ok((await page.locator("#dictionary g").count()) < 64);
      }

      await page.locator("#steps").evaluate((area) => area.scrollTo(0, 0));
      await page.click('#steps [data-step="0"]');
      assert.equal(await page.inputValue("#slider"), "0");
      assert.deepEqual(await hiddenHighlights(page), []);
    });
  });

  await t.test("a step's nodes are all visible, and Enter goes to where its word was added", () => {
    const file = run("encode", ["--format", "z"], "she sells sea shells by the sea shore");
    return visit(pageOf(file), { fragment: "#step=17" }, async (page) => {
      for (let count = 0; count < 5; count++) {
        await page.keyboard.press("ArrowRight");
        assert.deepEqual(await hiddenHighlights(page), []);
      }
      const code = (await readHighlights(page)).row[3];
      await page.press("#dictionary", "Enter");
      assert.equal((await readHighlights(page)).row[5], code);
    });
  });

  await t.test("a long word and its path are shortened in the middle", () => {
    const file = run("encode", ["--format", "z"], "a".repeat(20_100));
    return visit(pageOf(file), { fragment: "#step=200" }, async (page) => {
      const { text, added } = await readHighlights(page);
      assert.equal(text, `${"a".repeat(32)} … 136 bytes … ${"a".repeat(32)}`);
      assert.equal(added, "'a' 455");
      const nodes = await page.locator("#dictionary .on-path[data-node]").count();
      const [leftOut] = (await page.textContent("#dictionary .note")).match(/\d+/);
      assert.equal(nodes + Number(leftOut), 201);
    });
  });

  await t.test("no two nodes of a tree or a trie overlap", async () => {
    for (const format of ["huffman", "lz78", "z"]) {
      const file = run("encode", ["--format", format], fixture("inputs/skewed").subarray(0, 300));
      await visit(pageOf(file, "--offset", "90"), {}, async (page) => {
        const boxes = await page.$$eval("#dictionary :is(rect, circle)", (all) =>
          all.map((shape) => shape.getBoundingClientRect().toJSON()),
        );
        const overlap = (a, b) =>
          a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        assert.ok(boxes.length > 8);
        assert.ok(boxes.every((a, index) => !boxes.slice(index + 1).some((b) => overlap(a, b))));
      });
    }
  });
}
