// Runs the files beside this one, in one browser.

import { test } from "node:test";
import access from "./access.js";
import faults from "./faults.js";
import marks from "./marks.js";
import moving from "./moving.js";
import { visitor } from "./support.js";

test("the page", async (suite) => {
  const visit = await visitor(suite);
  for (const [name, tests] of Object.entries({ marks, moving, faults, access })) {
    await suite.test(name, (t) => tests(t, visit));
  }
});
