// Keys, clicks and the slider mark the bits that --dump lists.

import assert from "node:assert/strict";
import { run } from "../tools/harness.js";
import { lowestFirst, marks, pageOf, placed } from "./support.js";

const TEXT = "abracadabra_aaaa";

function phraseSteps(dump) {
  const rows = dump.slice(2).map((line) => line.trim().split(/ +/));
  return rows.map((row) => {
    const [, bit, width, code, symbol, defines, word] = row;
    const byte = symbol === "'\\x00'" ? 0 : symbol.charCodeAt(1);
    const text = word === "STOP" ? "" : word.slice(1, -1);
    const fresh = symbol === "-" ? text[0] : text.at(-1);
    return (found) => {
      assert.deepEqual(found.row, row);
      assert.deepEqual(found.code, placed(lowestFirst(code, width), Number(bit)));
      const after = Number(bit) + Number(width);
      assert.deepEqual(found.symbol, symbol === "-" ? [] : placed(lowestFirst(byte, 8), after));
      assert.deepEqual([found.text, found.fresh], [text, defines === "-" ? "" : fresh]);
      assert.equal(found.used?.split(" ")[1], text ? code : undefined);
      assert.equal(found.added, defines === "-" ? undefined : `'${fresh}' ${defines}`);
    };
  });
}

function huffmanSteps(dump) {
  const table = new Map(dump.slice(2, -1).map((line) => [line[1], line.split(/ +/)]));
  const [, byte, extra] = dump.at(-1).match(/at byte (\d+)(?:, bit (\d))?/);
  let next = 8 * Number(byte) + Number(extra ?? 0);
  return [...TEXT].map((symbol, at) => {
    const [row, bit] = [table.get(symbol), next];
    next += row[3].length;
    return (found) => {
      assert.deepEqual(found.row, [String(at + 1), String(bit), ...row]);
      assert.deepEqual([found.code, found.symbol], [placed(row[3], bit), []]);
      assert.deepEqual([found.text, found.used, found.turns], [symbol, symbol, row[3]]);
    };
  });
}

/** For each step of the dump, a check of what is marked. */
function stepsOf(file, format) {
  const dump = run("decode", ["--dump"], file).toString().trimEnd().split("\n");
  return format.startsWith("h") ? huffmanSteps(dump) : phraseSteps(dump);
}

export default async function (t, visit) {
  for (const format of ["lz78", "z", "huffman", "hc"]) {
    const file = run("encode", ["--format", format], TEXT);
    const steps = stepsOf(file, format);
    await visit(pageOf(file), {}, async (page) => {
      const slider = page.locator("#slider");
      const first = Number(await slider.inputValue());
      const isAt = async (at) => steps[at](await marks(page));

      await t.test(`${format}: keys`, async () => {
        for (let at = 0; at < steps.length; at++) {
          await isAt(at);
          await page.keyboard.press("ArrowRight");
        }
        await page.keyboard.press("ArrowRight");
        await page.keyboard.press("ArrowLeft");
        await isAt(steps.length - 1);
        await page.keyboard.press("Home");
        const magic = (await marks(page)).code.map((bit) => bit.at(-1)).join("");
        assert.ok(magic.startsWith(lowestFirst(file.readUInt16LE(0), 16)));
      });

      await t.test(`${format}: the slider`, async () => {
        await slider.fill(String(first + 2));
        await isAt(2);
        const { x, y, width, height } = await slider.boundingBox();
        await page.mouse.move(x + 5, y + height / 2);
        await page.mouse.down();
        await page.mouse.move(x + 0.8 * width, y + height / 2);
        const at = Number(await slider.inputValue()) - first;
        assert.ok(at > 2);
        await isAt(at);
        await page.mouse.up();
      });

      await t.test(`${format}: clicks`, async () => {
        await slider.fill(String(first + 3));
        for (const [view, at] of Object.entries({ original: 5, file: 4, steps: 6 })) {
          await page
            .locator(`#${view} [data-step="${first + at}"]`)
            .last()
            .click();
          await isAt(at);
        }
        await page.click("#back");
        await isAt(5);
        const [label, at] = { lz78: ["'r' 4", 2], z: ["'b' 257", 1] }[format] ?? ["r", 9];
        await page.locator("#dictionary").getByText(label, { exact: true }).click();
        await isAt(at);
      });
    });
  }

  await t.test("the text form marks the bytes that spell the bits", () =>
    visit(pageOf(run("encode", ["-a"], "abab")), { fragment: "#step=3" }, async (page) => {
      const spelled = [..."010"].map((digit) => lowestFirst(digit.charCodeAt(0), 8)).join("");
      assert.deepEqual((await marks(page)).code, placed(spelled, 8 * 33));
    }),
  );

  await t.test("a byte's hex stands over its bits, and a value is shown both ways round", () =>
    visit(pageOf(run("encode", [], "abab")), { fragment: "#step=3" }, async (page) => {
      const [hex, bits] = (await page.textContent('.line:has([data-bit="64"])')).split("\n");
      // The margin after the offset is no character.
      assert.equal(bits.indexOf("10100001"), hex.indexOf("85") + 1 - 3);
      const symbol = await page.locator("#reading tr:last-child > *").allTextContents();
      assert.deepEqual(symbol, ["symbol", "01000110", "01100010", "98, 'b'"]);
    }),
  );
}
