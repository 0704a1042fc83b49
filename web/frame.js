// What follows an answer. An embed talks with the page around it, and the site itself fills its offline cache.
{
  /** @typedef {{ link: string, r0?: number, values: [string, number][], peak?: [number, number], cases?: number, errors: string[], notes: string[] }} Answer */

  /** The pause after the first picture before the rest of the site is fetched, in milliseconds. */
  const OFFLINE_DELAY = 2000;
  const MOST_CHANGES = 200;
  const isEmbedded = new URLSearchParams(location.search).get("embed") === "1";

  /** @type {string | undefined} The origin of the page around, once it has spoken. Until then it is told nothing. */
  let host;
  /** @type {object | undefined} */
  let latest;
  /** @type {{ right: number, answered: number, total: number } | undefined} */
  let score;
  let isGoingOffline = false;
  /** @type {(apply: (query: string) => void) => void} */
  let acceptChanges = () => {};
  /** @type {Promise<(query: string) => void>} */
  const applying = new Promise((resolve) => {
    acceptChanges = resolve;
  });

  const tell = (/** @type {object} */ message) => host && parent.postMessage({ denguelab: 1, ...message }, host);
  const tellSize = () => tell({ type: "size", height: Math.ceil(document.body.getBoundingClientRect().height) });

  /** @param {Answer} answer */
  const answered = ({ link, r0, values, peak, cases, errors, notes }) => {
    workOfflineSoon();
    const run = { peakDay: peak?.[0] ?? null, peak: peak?.[1] ?? null, cases: cases ?? null };
    latest = { link: new URL(link, location.href).href, r0: r0 ?? null, values: Object.fromEntries(values), ...run, errors, notes };
    tell({ type: "results", results: latest });
  };

  /** @type {(right: number, answered: number, total: number) => void} */
  const scored = (right, answered, total) => {
    score = { right, answered, total };
    tell({ type: "score", score });
  };

  const workOfflineSoon = () => {
    if (!isGoingOffline && !isEmbedded) setTimeout(workOffline, OFFLINE_DELAY);
    isGoingOffline = true;
  };

  /** A private window, a sandbox or a plain `http:` host refuses this, and the site then works online only. */
  const workOffline = () => {
    // A view that is still on its way needs the line more.
    if (document.querySelector("[aria-busy=true]")) setTimeout(workOffline, OFFLINE_DELAY);
    else Promise.resolve().then(() => navigator.serviceWorker.register("offline.js")).catch(() => {});
  };

  /** @returns {values is Record<string, string | number | null>} */
  const areChanges = (/** @type {unknown} */ values) =>
    values instanceof Object &&
    Object.getPrototypeOf(values) === Object.prototype &&
    Object.keys(values).length <= MOST_CHANGES &&
    Object.values(values).every((value) => value === null || Number.isFinite(value) || (typeof value === "string" && value.length <= 1000));

  addEventListener("message", ({ source, origin, data }) => {
    if (!isEmbedded || source !== parent || parent === window || data?.denguelab !== 1) return;
    if (data.type === "hello") {
      // A page opened from a file has no origin to name.
      host = origin === "null" ? "*" : origin;
      document.documentElement.classList.remove("fixed-frame");
      tell({ type: "ready" });
      if (latest) tell({ type: "results", results: latest });
      if (score) tell({ type: "score", score });
      new ResizeObserver(tellSize).observe(document.body);
    } else if (data.type === "set" && areChanges(data.values)) {
      const query = new URLSearchParams(Object.entries(data.values).map(([key, value]) => [key, String(value ?? "")]));
      applying.then((apply) => apply(String(query)));
    }
  });

  /** The steps of a practical are embeds. */
  const loadEmbedScript = () => {
    if (!customElements.get("dengue-lab")) document.head.append(Object.assign(document.createElement("script"), { src: "embed.js" }));
  };

  Object.assign(Reflect.get(window, "denguelabPage"), { answered, scored, acceptChanges, workOfflineSoon, loadEmbedScript });
}
