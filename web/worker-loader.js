// Loads the worker's module and passes it the page's requests, with any files that they read. A
// failure to load, or a crash, is reported, and the page then replaces the worker.

/**
 * @typedef {object} Bindings
 * @property {(request: unknown, progress: (soFar: unknown) => void) => unknown} answer
 * @property {(request: unknown, slot: number) => boolean} reads_file
 * @property {(tag: string, marks: string, texts: string) => void} speak
 * @property {() => void} prepare
 * @property {(bytes: number) => string | undefined} size_refusal
 * @property {(slot: number, name: string, bytes?: Uint8Array, sheets?: string[], refusal?: string) => void} hold
 */

/** @typedef {{ first: number, stride: number, module: WebAssembly.Module }} Share The parts that a helper computes. */
/** @typedef {[request: object | string, open: ([id: number, file: File | string] | undefined)[], own?: Blob[], language?: [string, string, string], share?: Share]} Message */

const binary = location.hash === "#analysis" ? "analysis" : "worker";
// The module is fetched while its script is. A helper is sent the one that its master compiled.
const download = self.name === "helper" ? undefined : fetch(`${binary}_bg.wasm`);
importScripts(`${binary}.js`, ...(binary === "analysis" ? ["pool.js"] : []));

/** @type {Bindings & ((options: { module_or_path: WebAssembly.Module }) => Promise<{ memory: WebAssembly.Memory }>)} */
// @ts-expect-error -- The script that wasm-bindgen writes declares it.
const bindings = wasm_bindgen;

/** @param {Response} response */
const compile = (response) =>
  response.headers.get("content-type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : response.arrayBuffer().then((bytes) => WebAssembly.compile(bytes));

/** @param {WebAssembly.Module} module */
async function start(module) {
  const { memory } = await bindings({ module_or_path: module });
  // For the benchmark, and the test that edits leak nothing.
  Object.assign(Reflect.get(self, "denguelabWorker"), { memory });
  bindings.prepare();
  return module;
}

let loaded = download?.then(compile).then(start);
// A failure may come before the first request, which then reports it.
loaded?.catch(() => {});

/** @type {number[]} Places in the table of functions whose models have gone. */
const vacant = [];
Object.assign(self, {
  denguelabWorker: {
    /** @type {(code: Uint8Array<ArrayBuffer>, imports: Uint32Array, memory: WebAssembly.Memory, table: WebAssembly.Table) => number} */
    install(code, imports, memory, table) {
      try {
        const env = { memory, ...Object.fromEntries([...imports].map((place, name) => [name, table.get(place)])) };
        const { run } = new WebAssembly.Instance(new WebAssembly.Module(code), { env }).exports;
        const place = vacant.pop() ?? table.grow(1);
        table.set(place, run);
        return place;
      } catch {
        // The interpreter does the same work.
        return 0;
      }
    },
    /** @type {(place: number, table: WebAssembly.Table) => void} */
    release(place, table) {
      table.set(place, null);
      vacant.push(place);
    },
  },
});

/** @type {(number | undefined)[]} The id of the file that each slot holds. */
const held = [];
/** @type {[tag: string, marks: string, texts: string]} */
let spoken = ["en", ".,", ""];

/**
 * The page has only the texts that its first picture can need.
 * @param {typeof spoken} language
 * @returns {Promise<typeof spoken>}
 */
async function withAllTexts([tag, marks, texts]) {
  const response = tag === "en" ? undefined : await fetch(`${tag}.txt`).catch(() => undefined);
  return [tag, marks, response?.ok ? await response.text() : texts];
}

/** The first bytes of .xlsx and .ods, and of .xls. */
const WORKBOOK_MARKS = ["PK\x03\x04", "\xd0\xcf\x11\xe0"];

/** @param {Uint8Array} bytes */
function isUtf8(bytes) {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/**
 * @param {number} slot
 * @param {Blob | string} source
 */
async function hold(slot, source) {
  const [file, name] = [new Blob([source]), source instanceof File ? source.name : ""];
  const refuse = (/** @type {string} */ reason) => bindings.hold(slot, name, undefined, undefined, reason);
  const tooLarge = bindings.size_refusal(file.size);
  if (tooLarge) return refuse(tooLarge);
  const buffer = await file.arrayBuffer().catch(() => undefined);
  if (!buffer) return refuse("unreadable");
  const bytes = new Uint8Array(buffer);
  const isWorkbook = WORKBOOK_MARKS.includes(String.fromCharCode(...bytes.subarray(0, 4)));
  if (!isWorkbook && isUtf8(bytes)) return bindings.hold(slot, name, bytes);

  /** @type {{ default: () => Promise<unknown>, speak: Bindings["speak"], sheets: (bytes: Uint8Array) => string[], decode: unknown }} */
  const workbook = await import(new URL("workbook.js", location.href).href);
  await workbook.default();
  workbook.speak(...spoken);
  Object.assign(Reflect.get(self, "denguelabWorker"), { decode: workbook.decode });
  if (!isWorkbook) return bindings.hold(slot, name, bytes);
  try {
    bindings.hold(slot, name, undefined, workbook.sheets(bytes));
  } catch (reason) {
    refuse(typeof reason === "string" ? reason : "damaged");
  }
}

/** @param {Message} message */
async function provideFiles([request, open, own]) {
  for (const slot of [0, 1, 2]) {
    const [id, file] = own ? [undefined, own[slot]] : (bindings.reads_file(request, slot) && open[slot]) || [];
    // `denguelab.run` always reads afresh.
    if (id !== undefined && id === held[slot] && !Object.hasOwn(Object(request), "Run")) continue;
    held[slot] = id;
    if (file === undefined) bindings.hold(slot, "");
    else await hold(slot, file);
  }
}

self.onmessage = async (/** @type {MessageEvent<Message>} */ event) => {
  try {
    const share = event.data[4];
    const module = await (loaded ??= share && start(share.module));
    postMessage({ kind: "started" });
    const language = event.data[3] ?? spoken;
    if (language[0] !== spoken[0] || language[1] !== spoken[1]) {
      spoken = binary === "analysis" ? await withAllTexts(language) : language;
      bindings.speak(...spoken);
      // What was read of a file is remembered with its notes.
      held.length = 0;
    }
    if (binary === "analysis") await provideFiles(event.data);
    /** @param {(soFar: unknown) => void} progress */
    const answer = (progress) => bindings.answer(event.data[0], progress);
    const value = binary === "analysis" ? await Reflect.get(self, "denguelabPool").answer(answer, event.data, module) : answer(() => {});
    postMessage({ kind: "done", value }, value?.buffer ? [value.buffer] : []);
  } catch (error) {
    console.error(error);
    postMessage({ kind: "died" });
  }
};
