// Loads the worker's module and passes it the page's requests. A failure to load, or a crash, is
// reported, and the page then replaces the worker.

/**
 * @typedef {object} Bindings
 * @property {(request: unknown, progress: (soFar: unknown) => void) => unknown} answer
 */

const binary = location.hash === "#analysis" ? "analysis" : "worker";
importScripts(`${binary}.js`);

/** @type {Bindings & ((options: { module_or_path: string }) => Promise<unknown>)} */
// @ts-expect-error -- The script that wasm-bindgen writes declares it.
const bindings = wasm_bindgen;
const loaded = bindings({ module_or_path: `${binary}_bg.wasm` });

self.onmessage = async (/** @type {MessageEvent<unknown>} */ event) => {
  try {
    await loaded;
    postMessage({ kind: "started" });
    const value = bindings.answer(event.data, (soFar) => postMessage({ kind: "progress", value: soFar }));
    postMessage({ kind: "done", value });
  } catch (error) {
    console.error(error);
    postMessage({ kind: "died" });
  }
};
