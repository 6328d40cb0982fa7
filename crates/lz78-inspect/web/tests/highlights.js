// Tests that keys, clicks and the slider highlight the same bits that `decode --dump` lists.

import assert from "node:assert/strict";
import { run } from "../tools/harness.js";
import { bitsAt, lsbFirst, pageOf, readHighlights } from "./support.js";

const TEXT = "abracadabra_aaaa";

function phraseChecks(dump) {
  const rows = dump.slice(2).map((line) => line.trim().split(/ +/));
  return rows.map((row) => {
    const [, bit, width, code, symbol, defines, word] = row;
    const byte = symbol === "'\\x00'" ? 0 : symbol.charCodeAt(1);
    const text = word === "STOP" ? "" : word.slice(1, -1);
    const newSymbol = symbol === "-" ? text[0] : text.at(-1);
    return (found) => {
      assert.deepEqual(found.row, row);
      assert.deepEqual(found.code, bitsAt(lsbFirst(code, width), Number(bit)));
      const after = Number(bit) + Number(width);
      assert.deepEqual(found.symbol, symbol === "-" ? [] : bitsAt(lsbFirst(byte, 8), after));
      assert.deepEqual([found.text, found.newSymbol], [text, defines === "-" ? "" : newSymbol]);
      assert.equal(found.used?.split(" ")[1], text ? code : undefined);
      assert.equal(found.added, defines === "-" ? undefined : `'${newSymbol}' ${defines}`);
    };
  });
}

function huffmanChecks(dump) {
  const table = new Map(dump.slice(2, -1).map((line) => [line[1], line.split(/ +/)]));
  const [, byte, extra] = dump.at(-1).match(/at byte (\d+)(?:, bit (\d))?/);
  let next = 8 * Number(byte) + Number(extra ?? 0);
  return [...TEXT].map((symbol, index) => {
    const [row, bit] = [table.get(symbol), next];
    next += row[3].length;
    return (found) => {
      assert.deepEqual(found.row, [String(index + 1), String(bit), ...row]);
      assert.deepEqual([found.code, found.symbol], [bitsAt(row[3], bit), []]);
      assert.deepEqual([found.text, found.used, found.pathBits], [symbol, symbol, row[3]]);
    };
  });
}

/** Returns one function for each step of the dump, which asserts that the step is highlighted. */
function checksFor(file, format) {
  const dump = run("decode", ["--dump"], file).toString().trimEnd().split("\n");
  return format.startsWith("h") ? huffmanChecks(dump) : phraseChecks(dump);
}

export default async function (t, visit) {
  for (const format of ["lz78", "z", "huffman", "hc"]) {
    const file = run("encode", ["--format", format], TEXT);
    const steps = checksFor(file, format);
    await visit(pageOf(file), {}, async (page) => {
      const slider = page.locator("#slider");
      const first = Number(await slider.inputValue());
      const assertAtStep = async (index) => steps[index](await readHighlights(page));

      await t.test(`${format}: keys`, async () => {
        for (let index = 0; index < steps.length; index++) {
          await assertAtStep(index);
          await page.keyboard.press("ArrowRight");
        }
        await page.keyboard.press("ArrowRight");
        await page.keyboard.press("ArrowLeft");
        await assertAtStep(steps.length - 1);
        await page.keyboard.press("Home");
        const magic = (await readHighlights(page)).code.map((bit) => bit.at(-1)).join("");
        assert.ok(magic.startsWith(lsbFirst(file.readUInt16LE(0), 16)));
      });

      await t.test(`${format}: the slider`, async () => {
        await slider.fill(String(first + 2));
        await assertAtStep(2);
        const { x, y, width, height } = await slider.boundingBox();
        await page.mouse.move(x + 5, y + height / 2);
        await page.mouse.down();
        await page.mouse.move(x + 0.8 * width, y + height / 2);
        const index = Number(await slider.inputValue()) - first;
        assert.ok(index > 2);
        await assertAtStep(index);
        await page.mouse.up();
      });

      await t.test(`${format}: clicks`, async () => {
        await slider.fill(String(first + 3));
        for (const [view, index] of Object.entries({ original: 5, file: 4, steps: 6 })) {
          await page
            .locator(`#${view} [data-step="${first + index}"]`)
            .last()
            .click();
          await assertAtStep(index);
        }
        await page.click("#back");
        await assertAtStep(5);
        const [label, index] = { lz78: ["'r' 4", 2], z: ["'b' 257", 1] }[format] ?? ["r", 9];
        await page.locator("#dictionary").getByText(label, { exact: true }).click();
        await assertAtStep(index);
      });
    });
  }

  await t.test("the text form highlights the character of each bit", () =>
    visit(pageOf(run("encode", ["-a"], "abab")), { fragment: "#step=3" }, async (page) => {
      const characterBits = [..."010"].map((digit) => lsbFirst(digit.charCodeAt(0), 8)).join("");
      assert.deepEqual((await readHighlights(page)).code, bitsAt(characterBits, 8 * 33));
    }),
  );

  await t.test("a byte's hex is above its bits, and a value is shown in both bit orders", () =>
    visit(pageOf(run("encode", [], "abab")), { fragment: "#step=3" }, async (page) => {
      const [hex, bits] = (await page.textContent('.line:has([data-bit="64"])')).split("\n");
      // The margin after the offset is CSS, so the hex line is one character shorter.
      assert.equal(bits.indexOf("10100001"), hex.indexOf("85") + 1 - 3);
      const symbol = await page.locator("#value-rows tr:last-child > *").allTextContents();
      assert.deepEqual(symbol, ["symbol", "01000110", "01100010", "98, 'b'"]);
    }),
  );
}
