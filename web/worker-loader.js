// Loads the worker's module and passes it the page's requests, with any files that they read. A
// failure to load, or a crash, is reported, and the page then replaces the worker.

/**
 * @typedef {object} Task A request, with the parts of the module that answer it.
 * @property {() => unknown} resume Gives the answer, or `undefined` while it waits for a helper.
 * @property {boolean} needs_all_texts
 * @property {(slot: number) => boolean} reads_file
 * @property {() => void} free
 */

/**
 * @typedef {object} Bindings
 * @property {(options: { module_or_path: WebAssembly.Module }) => Promise<{ memory: WebAssembly.Memory }>} default
 * @property {{ load: (request: object | string) => Promise<Task> }} Task
 * @property {(tag: string, marks: string, texts: string) => void} speak
 * @property {() => void} prepare
 * @property {(key: bigint, values: Float64Array) => void} restore
 * @property {(bytes: number) => string | undefined} size_refusal
 * @property {(slot: number) => void} empty
 * @property {(slot: number, name: string, bytes?: Uint8Array, sheets?: string[], refusal?: string) => Promise<void>} hold
 */

/** @typedef {[tag: string, marks: string, texts: string]} Language */
/** @typedef {[request: object | string, open: ([id: number, file: File | string] | undefined)[], given?: Blob[], language?: Language]} Message */
/** @typedef {{ module?: WebAssembly.Module, kept?: { key: bigint, values: Float64Array }[] }} Setup */

const script = import(new URL("worker/main.js", location.href).href);
importScripts("streaming.js", "pool.js");

/** @type {Bindings} */
let bindings;
/** @type {(setup: Setup) => void} Whoever starts a worker sends it the module, or word that there is none. */
let receive = () => {};

/** @param {Setup} setup */
async function start({ module, kept = [] }) {
  if (!module) throw new Error("The module could not be fetched.");
  bindings = await script;
  const { memory } = await bindings.default({ module_or_path: module });
  // For the benchmark, and the test that edits leak nothing.
  Object.assign(Reflect.get(self, "denguelabWorker"), { memory });
  bindings.prepare();
  for (const { key, values } of kept) bindings.restore(key, values);
  return module;
}

const loaded = new Promise((resolve) => (receive = resolve)).then(start);
// A failure may come before the first request, which then reports it.
Promise.allSettled([script, loaded]);

/** @type {Promise<ArrayBuffer> | undefined} The small parts of the module, end to end. After a failure they are fetched again. */
let smallParts;

async function fetchSmallParts() {
  const response = await fetch("worker/small-parts.wasm");
  if (!response.ok) throw new Error(response.statusText);
  return response.arrayBuffer();
}

/** @type {number[]} Indexes in the table of functions whose models have gone. */
const vacant = [];
Object.assign(self, {
  denguelabWorker: {
    /** @type {(from: number, to: number) => Promise<Response>} Called in index of `fetch`; see scripts/lib/finish-site. */
    async smallPart(from, to) {
      const bytes = await (smallParts ??= fetchSmallParts()).catch((error) => {
        smallParts = undefined;
        throw error;
      });
      return new Response(bytes.slice(from, to), { headers: { "content-type": "application/wasm" } });
    },
    /** @type {(code: Uint8Array<ArrayBuffer>, imports: Uint32Array, memory: WebAssembly.Memory, table: WebAssembly.Table) => number} */
    install(code, imports, memory, table) {
      try {
        const env = { memory, ...Object.fromEntries([...imports].map((index, name) => [name, table.get(index)])) };
        const { run } = new WebAssembly.Instance(new WebAssembly.Module(code), { env }).exports;
        const index = vacant.pop() ?? table.grow(1);
        table.set(index, run);
        return index;
      } catch {
        // The interpreter does the same work.
        return 0;
      }
    },
    /** @type {(index: number, table: WebAssembly.Table) => void} */
    release(index, table) {
      table.set(index, null);
      vacant.push(index);
    },
    /** @type {(key: bigint, values: Float64Array) => void} */
    keep(key, values) {
      postMessage({ kind: "kept", key, values: values.slice() });
    },
  },
});

/** @type {(number | undefined)[]} The id of the file that each slot holds. */
const held = [];
/** @type {Language} */
let spoken = ["en", ".,", ""];
let hasAllTexts = true;

/**
 * The page has only the texts that its first picture can need.
 * @param {Language} language
 * @returns {Promise<Language>}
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
    return bindings.hold(slot, name, undefined, workbook.sheets(bytes));
  } catch (reason) {
    return refuse(typeof reason === "string" ? reason : "damaged");
  }
}

/**
 * @param {Task} task
 * @param {Message} message
 */
async function provideFiles(task, [request, open, given]) {
  for (const slot of [0, 1, 2]) {
    const [id, file] = given ? [undefined, given[slot]] : (task.reads_file(slot) && open[slot]) || [];
    // `denguelab.run` always reads afresh.
    if (id !== undefined && id === held[slot] && !Object.hasOwn(Object(request), "Run")) continue;
    held[slot] = id;
    if (file === undefined) bindings.empty(slot);
    else await hold(slot, file);
  }
}

/**
 * @param {Language} language
 * @param {boolean} needsAllTexts
 */
async function speak(language, needsAllTexts) {
  const [tag, marks] = language;
  const [spokenTag, spokenMarks] = spoken;
  if (tag === spokenTag && marks === spokenMarks && (hasAllTexts || !needsAllTexts)) return;
  spoken = needsAllTexts ? await withAllTexts(language) : language;
  hasAllTexts = needsAllTexts || tag === "en";
  bindings.speak(...spoken);
  // What was read of a file is remembered with its notes.
  held.length = 0;
}

/**
 * Loads the code, the texts and the files that a request needs.
 * @param {Message} message
 */
async function prepareTask(message) {
  const [request, , , language = spoken] = message;
  // With all its parts at hand, a task is ready before this is said.
  const wait = setTimeout(() => postMessage({ kind: "loading" }));
  await loaded;
  // A link alone asks for the sliders' answer, which seldom needs more texts. Any other fetches them beside its code.
  const [task] = await Promise.all([bindings.Task.load(request), speak(language, typeof request !== "string")]);
  await speak(language, task.needs_all_texts);
  clearTimeout(wait);
  postMessage({ kind: "started" });
  await provideFiles(task, message);
  return task;
}

self.onmessage = async (/** @type {MessageEvent<Message | Setup | { stage: number }>} */ { data }) => {
  const pool = Reflect.get(self, "denguelabPool");
  try {
    if (Array.isArray(data)) {
      const value = await pool.lead(await prepareTask(data), data, await loaded);
      postMessage({ kind: "done", value }, value?.buffer ? [value.buffer] : []);
    } else if ("stage" in data) {
      await pool.help(data, prepareTask);
      postMessage({ kind: "done" });
    } else {
      receive(data);
    }
  } catch (error) {
    console.error(error);
    postMessage({ kind: "died" });
  }
};
