// Fetches the modules of the page and of its workers at once, shows how far they have come, and starts each.
{
  const release = document.querySelector("meta[name=release]");
  const folder = `./${release?.getAttribute("content")}`;
  const [allBytes, page] = [Number(release?.getAttribute("data-bytes")), Reflect.get(window, "denguelabPage")];
  let bytesSoFar = 0;

  /** @param {Response} response */
  const count = async (response) => {
    const reader = response.body?.getReader();
    for (let piece; (piece = (await reader?.read())?.value); ) {
      bytesSoFar += piece.length;
      document.querySelectorAll(".fetching").forEach((bar) => bar.setAttribute("value", String(bytesSoFar / allBytes)));
    }
  };

  /** @param {string} name */
  const compile = async (name) => {
    const response = await fetch(`${folder}/${name}/main_bg.wasm`);
    count(response.clone()).catch(() => {});
    return WebAssembly.compileStreaming(response);
  };

  /** @type {Promise<WebAssembly.Module | undefined> | undefined} One that fails is fetched again for the next worker. */
  let workerModule;

  /** As many as a worker keeps; see crates/scenario/src/pool/kept.rs. */
  const MOST_KEPT = 8;
  /** @type {unknown[]} The latest results that workers have kept. They outlive a worker that is stopped. */
  let kept = [];

  const startWorker = () => {
    workerModule ??= compile("worker").catch(() => (workerModule = undefined));
    const worker = new Worker(`${folder}/worker-loader.js`);
    workerModule.then((module) => worker.postMessage({ module, kept }));
    worker.addEventListener("message", ({ data }) => {
      if (data.kind === "kept") kept = [...kept, data].slice(-MOST_KEPT);
    });
    return worker;
  };

  /** @type {Worker | undefined} The first, which fetches its scripts before the page asks for it. */
  let spare;
  page.startWorker = () => {
    const worker = spare ?? startWorker();
    spare = undefined;
    return worker;
  };

  if (!document.documentElement.classList.contains("too-old")) {
    const pageModule = compile("page");
    try {
      spare = startWorker();
      spare.onerror = () => (spare = undefined);
    } catch {
      // The page says so when it needs one.
    }
    const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    const started = Promise.all([import(`${folder}/page/main.js`), pageModule, parsed]).then(([script, module]) => script.default({ module_or_path: module }));
    started.catch(() => parsed.then(() => document.getElementById("loading")?.classList.add("failed")));
    Promise.allSettled([started, workerModule, parsed]).then(() => document.querySelector("body > .fetching")?.remove());
  }
}
