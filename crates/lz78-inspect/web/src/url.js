// Keeps the current step in the URL's fragment, as `#step=3`, so that a link can point at a step.

/** Browsers refuse more than about 100 URL changes in ten seconds, so stay well below that. */
const [MAX_CHANGES, PERIOD_MS] = [50, 10_000];
/** Once over that limit, the URL is updated only after a pause of this length. */
const DEBOUNCE_MS = 300;

let recentChanges = 0;
let pendingTimer = 0;

/**
 * Returns the id of the step in the URL, if there is one.
 * @returns {string | null}
 */
export function readStepFromUrl() {
  return new URLSearchParams(location.hash.slice(1)).get("step");
}

/**
 * Puts a step's id in the URL without adding an entry to the browser's history.
 * @param {string} id
 */
export function writeStepToUrl(id) {
  const write = () => {
    history.replaceState(null, "", `#step=${id}`);
    recentChanges++;
    setTimeout(() => recentChanges--, PERIOD_MS);
  };
  clearTimeout(pendingTimer);
  if (recentChanges < MAX_CHANGES) write();
  else pendingTimer = setTimeout(write, DEBOUNCE_MS);
}
