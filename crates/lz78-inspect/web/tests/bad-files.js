// Tests diagnoses, damaged files, and file names and contents that look like HTML.

import assert from "node:assert/strict";
import { fixture, run, save } from "../tools/harness.js";
import { pageOf, readHighlights } from "./support.js";

export default async function (t, visit) {
  await t.test("a diagnosis opens at the wrong step, with both sides and the cause", () => {
    const original = save("prose", fixture("inputs/prose").subarray(0, 12_000));
    const html = pageOf(fixture("mistakes/width-grows-late.lz78"), "--diagnose", original);
    return visit(html, {}, async (page) => {
      const texts = (selector) => page.locator(selector).allTextContents();
      assert.deepEqual((await readHighlights(page)).row.slice(0, 2), ["3", "84"]);
      assert.deepEqual(await texts("#expected-bits code"), ["100", "01000110"]);
      assert.deepEqual(await texts("#found-bits code"), ["100", "10001100"]);
      assert.deepEqual(await texts("#found-bits mark"), ["1", "0", "1", "0"]);
      assert.deepEqual(await texts("#original .incorrect"), ["1"]);
      assert.match(await page.textContent("#causes"), /Likely cause: width-grows-late/);
      const [left, right] = await Promise.all(
        ["#expected-bits", "#found-bits"].map((side) => page.locator(side).boundingBox()),
      );
      assert.ok(left.y === right.y && left.x + left.width <= right.x);
      await page.keyboard.press("Home");
      await page.keyboard.press("w");
      assert.equal(await page.locator(".current.wrong").count(), 1);
    });
  });

  await t.test("a damaged file opens at the last step, and earlier steps work", async () => {
    const empty = pageOf(Buffer.alloc(0), "--diagnose", save("a", "a"));
    const damaged = ["short-header.lz78", "undefined-code.Z", "cut-tree.hc", "two-roots.huff"];
    for (const html of [empty, ...damaged.map((name) => pageOf(fixture(`damaged/${name}`)))]) {
      await visit(html, {}, async (page) => {
        assert.match(await page.innerText("main"), /Damaged: |Decoding fails: /);
        assert.equal(await page.inputValue("#slider"), await page.getAttribute("#slider", "max"));
        await page.keyboard.press("Home");
        await page.keyboard.press("PageDown");
        assert.equal(await page.locator(".current").count(), 1);
      });
    }
  });

  await t.test("joined streams change the columns and the dictionary", () => {
    const streams = [["--checksum"], ["--format", "hc"]].map((item) => run("encode", item, "ab"));
    return visit(pageOf(Buffer.concat(streams)), {}, async (page) => {
      const seen = new Set();
      for (let count = 0; count < 20; count++) {
        const column = await page.textContent("#columns th:last-child");
        seen.add(`${column} ${await page.getAttribute("svg", "class")}`);
        await page.keyboard.press("ArrowRight");
      }
      assert.deepEqual([...seen], ["word trie", "code huffman"]);
    });
  });

  await t.test("names and content are never interpreted as HTML", async () => {
    const name = `</script><!--<img src=x onerror=alert(1)>"'&amp;é`;
    const markup = "</script><script>alert(1)</script><!--<img src=x>&lt;";
    const original = Buffer.concat([Buffer.from(markup), Buffer.from([...Array(256).keys()])]);
    const named = { 9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\" };
    const escaped = [...original].map((byte) => {
      if (byte in named) return named[byte];
      const isPrintable = byte >= 32 && byte < 127;
      return isPrintable ? String.fromCharCode(byte) : `\\x${byte.toString(16).padStart(2, "0")}`;
    });
    for (const format of ["lz78", "huffman"]) {
      save(name, run("encode", ["--format", format], original));
      const flags = ["--diagnose", save("other", markup.slice(1)), "-i", name];
      // The viewport is tall enough for all of the text to be drawn.
      const viewport = { width: 1280, height: 2000 };
      await visit(pageOf("", ...flags), { viewport }, async (page) => {
        assert.deepEqual([await page.title(), await page.textContent("#name")], [name, name]);
        const shown = await page.locator("#original [data-step]").allTextContents();
        assert.equal(shown.join(""), escaped.join(""));
        assert.deepEqual(await page.$$eval("script, img", (all) => all.length), 2);
      });
    }
  });

  await t.test("the Content-Security-Policy blocks other scripts, styles and requests", () => {
    const html = pageOf(run("encode", [], "a")).toString();
    const extra = `<script>document.body.id = "ran"</script><style>main { display: none }</style>`;
    return visit(html.replace("<main>", `${extra}<main>`), {}, async (page, problems) => {
      assert.equal(await page.getAttribute("body", "id"), null);
      assert.ok(await page.isVisible("main"));
      await assert.rejects(page.evaluate(() => fetch("data:,")));
      assert.ok(problems.length >= 3);
      for (const message of problems.splice(0)) assert.match(message, /Content Security Policy/);
    });
  });
}
