// Spreads the parts of a long request over helpers, which are workers like this one. The other side is
// crates/scenario/src/pool. Any part that the helpers fail to send is computed here in the end.
{
  /** @typedef {(progress: (soFar: unknown) => void) => unknown} Answer */

  const HELPERS = Math.min(navigator.hardwareConcurrency || 1, 8);
  /** In milliseconds: the work that is not worth sharing, and the least pause between two reports of progress. */
  const [SHORT_WORK, REPORT_PAUSE] = [60, 300];

  /** The bytes of a report that has no picture. */
  const BARE_REPORT = 9;

  /** @type {Worker[]} */
  const helpers = [];
  /** @type {Map<number, Float64Array>} */
  let parts = new Map();
  /** @type {(part: number, count: number) => boolean} */
  let isMine = () => true;
  /** @type {(part: number, values: Float64Array) => void} */
  let take = () => {};

  const report = (/** @type {unknown} */ value) => postMessage({ kind: "progress", value });

  /**
   * @param {Answer} answer
   * @param {{ first: number, stride: number }} share
   */
  const help = (answer, { first, stride }) => {
    isMine = (part) => part >= first && (part - first) % stride === 0;
    take = (part, values) => postMessage({ kind: "part", part, values }, [values.buffer]);
    answer(() => {});
  };

  /**
   * @param {number} index
   * @param {unknown[]} message
   * @param {WebAssembly.Module} module
   * @param {() => void} onPart
   */
  const startHelper = (index, message, module, onPart) =>
    new Promise((resolve) => {
      if (!helpers[index]) (helpers[index] = new Worker(location.href)).postMessage({ module });
      const helper = helpers[index];
      const dismiss = () => {
        helper.terminate();
        delete helpers[index];
        resolve(undefined);
      };
      helper.onerror = (error) => {
        error.preventDefault();
        dismiss();
      };
      helper.onmessageerror = dismiss;
      helper.onmessage = ({ data }) => {
        if (data.kind === "done") resolve(undefined);
        if (data.kind === "died") dismiss();
        if (data.kind !== "part") return;
        parts.set(data.part, data.values);
        onPart();
      };
      helper.postMessage(message);
    }).catch(() => {});

  /**
   * Goes through the request with the parts at hand, and passes on its last picture and its last report.
   * @param {Answer} answer
   */
  const showSoFar = (answer) => {
    /** @type {Uint8Array[]} */
    const reports = [];
    answer((soFar) => reports.push(/** @type {Uint8Array} */ (soFar)));
    const last = reports.at(-1);
    const picture = reports.findLast((bytes) => bytes.length > BARE_REPORT);
    new Set([picture, last].filter(Boolean)).forEach(report);
  };

  /**
   * @param {Answer} answer
   * @param {unknown[]} message
   * @param {WebAssembly.Module} module
   */
  const lead = async (answer, message, module) => {
    let [began, first] = [0, Infinity];
    take = (part, values) => HELPERS > 1 && parts.set(part, values);
    isMine = (part, count) => {
      began ||= performance.now();
      const spent = performance.now() - began;
      if (HELPERS > 1 && part < first && part > 0 && spent > SHORT_WORK / 3 && (spent * (count - part)) / part > SHORT_WORK) first = part;
      return part < first;
    };
    const value = answer(report);
    if (first === Infinity) return value;

    let [due, reports, timer] = [performance.now() + REPORT_PAUSE, 0, 0];
    const reportProgress = () => {
      const now = performance.now();
      // A script's request shows nothing, but the page takes a long silence for death.
      if (Object.hasOwn(Object(message[0]), "Run")) report(undefined);
      else showSoFar(answer);
      // Reports may take a tenth of the time, and the first few, which the user waits for, more.
      reports += 1;
      due = performance.now() + Math.max(REPORT_PAUSE, Math.min(10, 2 * reports) * (performance.now() - now));
    };
    // A part that comes during a pause is shown at its end, and does not wait for the next part.
    const onPart = () => {
      clearTimeout(timer);
      if (performance.now() < due) timer = setTimeout(reportProgress, due - performance.now());
      else reportProgress();
    };
    const shares = Array.from({ length: HELPERS }, (_, index) => ({ first: first + index, stride: HELPERS }));
    await Promise.all(shares.map((share, index) => startHelper(index, [...message.slice(0, 4), share], module, onPart)));
    clearTimeout(timer);
    [isMine, take] = [() => true, () => {}];
    return answer(() => {});
  };

  Object.assign(self, {
    denguelabPool: {
      turn: (/** @type {number} */ part, /** @type {number} */ count) => parts.get(part) ?? isMine(part, count),
      keep: (/** @type {number} */ part, /** @type {Float64Array} */ values) => take(part, values.slice()),
      /** @type {(answer: Answer, message: any[], module: WebAssembly.Module) => Promise<unknown>} */
      async answer(answer, message, module) {
        const value = message[4] ? help(answer, message[4]) : await lead(answer, message, module);
        parts = new Map();
        return value;
      },
    },
  });
}
