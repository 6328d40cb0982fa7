// The step in the address's fragment, as `#step=3`.

/** Browsers refuse more than about 100 changes of the address in ten seconds. */
const [MOST_CHANGES, PERIOD_MS] = [50, 10_000];
const QUIET_MS = 300;

let recentChanges = 0;
let postponed = 0;

/** @returns {string | null} */
export function stepInAddress() {
  return new URLSearchParams(location.hash.slice(1)).get("step");
}

/**
 * Makes no entry in the history. After many steps it waits until they pause.
 * @param {string} id
 */
export function putStepInAddress(id) {
  const write = () => {
    history.replaceState(null, "", `#step=${id}`);
    recentChanges++;
    setTimeout(() => recentChanges--, PERIOD_MS);
  };
  clearTimeout(postponed);
  if (recentChanges < MOST_CHANGES) write();
  else postponed = setTimeout(write, QUIET_MS);
}
