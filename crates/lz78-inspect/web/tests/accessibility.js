// Tests the page with only a keyboard, in light and dark mode, on small and large screens, and
// without colour.

import assert from "node:assert/strict";
import axe from "axe-core";
import { PHONE, PROJECTOR, run, save } from "../tools/harness.js";
import { pageOf, readHighlights } from "./support.js";

const TEXT = "how much wood would a woodchuck chuck\n".repeat(9);

export default async function (t, visit) {
  const original = save("original", `${TEXT.slice(0, 300)}?`);
  const pageIn = (format) =>
    pageOf(run("encode", ["--format", format], TEXT), "--diagnose", original);

  for (const [format, viewport, colorScheme] of [
    ["lz78", PHONE, "light"],
    ["hc", PHONE, "dark"],
    ["z", PROJECTOR, "dark"],
  ]) {
    await t.test(`${format} fits ${viewport.width} pixels, and passes axe in ${colorScheme}`, () =>
      visit(pageIn(format), { viewport, colorScheme }, async (page) => {
        const root = page.locator("html");
        assert.equal(await root.evaluate((item) => item.scrollWidth), viewport.width);
        if (viewport === PROJECTOR) {
          assert.equal(await root.evaluate((item) => item.scrollHeight), viewport.height);
        }
        const background = await page.$eval(
          "body",
          (item) => getComputedStyle(item).backgroundColor,
        );
        assert.equal(Number(background.match(/\d+/)) < 128, colorScheme === "dark");
        await page.evaluate(axe.source);
        const { violations } = await page.evaluate(() =>
          axe.run({ preload: false, resultTypes: ["violations"] }),
        );
        assert.deepEqual(
          violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
          [],
        );
      }),
    );
  }

  await t.test("Tab reaches each control and view, and keys operate them", () =>
    visit(pageIn("lz78"), { viewport: PHONE }, async (page) => {
      const reached = [];
      while (reached.at(-1) !== "steps" && reached.length < 20) {
        await page.keyboard.press("Tab");
        reached.push(await page.evaluate(() => document.activeElement.id));
        if (reached.at(-1) !== "forward") continue;
        const before = Number((await readHighlights(page)).row[0]);
        await page.keyboard.press("Space");
        await page.keyboard.press("Enter");
        assert.equal(Number((await readHighlights(page)).row[0]), before + 2);
      }
      const controls = "to-fault first back play forward last speed slider";
      assert.equal(reached.join(" "), `${controls} original file values dictionary steps`);

      const top = await page.$eval("#steps", (area) => area.scrollTop);
      await page.keyboard.press("ArrowUp");
      await page.waitForFunction((top) => document.activeElement.scrollTop < top, top);
      await page.focus("#dictionary");
      const left = await page.$eval("#dictionary", (area) => area.scrollLeft);
      await page.keyboard.press("Shift+ArrowLeft");
      assert.ok((await page.$eval("#dictionary", (area) => area.scrollLeft)) < left);
    }),
  );

  await t.test("highlights can be told apart without colour", () =>
    visit(pageIn("lz78"), { forcedColors: "active" }, async (page) => {
      const shape = (selector) =>
        page.$eval(selector, (item) => {
          const style = getComputedStyle(item);
          const before = getComputedStyle(item, "::before").content;
          const { borderBottomStyle, textDecorationLine, strokeWidth, strokeDasharray } = style;
          return [
            borderBottomStyle,
            textDecorationLine,
            strokeWidth,
            strokeDasharray,
            before,
          ].join();
        });
      await page.keyboard.press("ArrowLeft");
      for (const selectors of [
        ["#file .mark-code", "#file .mark-symbol", "#file .odd:not([class*=mark])"],
        [
          "#original .mark-code",
          "#original .mark-symbol",
          "#original .incorrect",
          "#original .odd",
        ],
        [".used rect", ".added rect", ".on-path:not(.used) rect", "g:not([class]) rect"],
        ["#steps .current", "#steps .wrong", "#steps .line"],
        ["#fault mark", "#fault code"],
      ]) {
        const shapes = await Promise.all(selectors.map(shape));
        assert.equal(new Set(shapes).size, selectors.length, selectors.join());
      }
    }),
  );
}
