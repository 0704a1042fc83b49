// Offers `denguelab.run` from the start, holding calls back until the page's module has loaded.
{
  /** @typedef {(analysis: string, link: string) => Promise<unknown>} Run */

  /** @type {Promise<Run>} */
  const started = new Promise((resolve) => {
    Object.assign(window, { denguelabStarted: resolve });
  });

  /**
   * @param {string} analysis
   * @param {string | URL} [link] A whole address or its query; by default the page's own.
   * @returns {Promise<unknown>}
   */
  const run = async (analysis, link = location.href) => (await started)(String(analysis), String(link));

  Object.assign(window, { denguelab: { run } });
  started.then(() => document.getElementById("loading")?.remove());
}
