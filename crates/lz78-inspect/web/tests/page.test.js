// Runs all tests in this folder in one browser.

import { test } from "node:test";
import accessibility from "./accessibility.js";
import badFiles from "./bad-files.js";
import highlights from "./highlights.js";
import navigation from "./navigation.js";
import { startBrowser } from "./support.js";

test("the page", async (suite) => {
  const visit = await startBrowser(suite);
  for (const [name, tests] of Object.entries({
    highlights,
    navigation,
    "bad files": badFiles,
    accessibility,
  })) {
    await suite.test(name, (t) => tests(t, visit));
  }
});
