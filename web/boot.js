// Offers `denguelab.run` from the start, and fetches the language while the page's module loads.
{
  /** @typedef {(analysis: string, link: string, files?: (Blob | undefined)[]) => Promise<unknown>} Run */

  /** @type {Promise<Run>} */
  const started = new Promise((resolve) => {
    Object.assign(window, { denguelabStarted: resolve });
  });

  /**
   * Long lists cross from the worker as typed arrays. This makes them ordinary ones, as in the command's JSON.
   * @param {any} value
   * @returns {unknown}
   */
  const plain = (value) => {
    if (value instanceof Float64Array) {
      const list = new Array(value.length);
      for (let at = 0; at < value.length; at += 1) list[at] = Number.isNaN(value[at]) ? null : value[at];
      return list;
    }
    if (Array.isArray(value)) return value[0] instanceof Float64Array ? value.map(plain) : value;
    if (value instanceof Object) for (const key of Object.keys(value)) value[key] = plain(value[key]);
    return value;
  };

  /**
   * @param {string} analysis
   * @param {string | URL} [link] A whole address or its query; by default the page's own.
   * @param {(BlobPart | undefined)[]} files Two files of cases and one of weather, or their text; by default those open in the page.
   * @returns {Promise<unknown>}
   */
  const run = async (analysis, link = location.href, ...files) =>
    plain(await (await started)(String(analysis), String(link), files.length > 0 ? files.map((file) => (file === undefined ? file : new Blob([file]))) : undefined));

  const folder = document.querySelector("meta[name=release]")?.getAttribute("content");
  /** @type {Map<string, Promise<string>>} Each file of translations that has been asked for. */
  const catalogues = new Map();
  const base = (/** @type {string} */ tag) => tag.split("-")[0];

  /** @param {string} path A file in the release's folder. */
  const fetchText = async (path) => {
    const response = await fetch(`${folder}/${path}`);
    if (!response.ok) throw new Error(response.statusText);
    return response.text();
  };

  /**
   * The tag of the reader's language, and its marks for decimals and thousands.
   * @param {string | null} [asked]
   * @returns {[string, string]}
   */
  const locale = (asked) => {
    const isKnown = (/** @type {string} */ tag) => /^(en|es|pt)(-[a-z]{2}|-\d{3})?$/i.test(tag) && base(tag) === base(tag).toLowerCase();
    const wanted = [asked ?? "", ...navigator.languages].find(isKnown) ?? "en";
    const tag = base(wanted);
    // Mexico writes 1,234.5 and Argentina 1.234,5, so a tag without a country takes the browser's.
    const regional = [wanted, ...navigator.languages].find((own) => isKnown(own) && own.startsWith(`${tag}-`)) ?? tag;
    return [tag, tag !== "en" && (1.5).toLocaleString(regional).includes(",") ? ",." : ".,"];
  };

  /**
   * A language's tag, its marks and its texts. One that cannot be had gives way to English.
   * @param {string | null} [asked]
   * @param {boolean} [withAllTexts] Whether it needs more than those of a first visit.
   * @returns {Promise<[string, string, string]>}
   */
  const language = async (asked, withAllTexts) => {
    const [tag, marks] = locale(asked);
    const file = withAllTexts ? `${tag}.txt` : `${tag}-first.txt`;
    const texts = catalogues.get(file) ?? (tag === "en" ? Promise.resolve("") : fetchText(file));
    catalogues.set(file, texts);
    try {
      /** @type {[string, string, string]} */
      const loaded = [tag, marks, await texts];
      document.documentElement.lang = tag;
      return loaded;
    } catch {
      catalogues.delete(file);
      return language("en");
    }
  };

  const toJson = (/** @type {unknown} */ answer) => JSON.stringify(plain(answer));

  Object.assign(window, { denguelab: { run }, denguelabPage: { locale, language, fetchText, toJson } });
  const query = new URLSearchParams(location.search);
  // The page's module takes this choice over once it has loaded.
  const theme = query.get("embed") === "1" ? query.get("embed.theme") : "auto";
  document.documentElement.classList.toggle("dark", theme === "dark" || (theme === "auto" && matchMedia("(prefers-color-scheme: dark)").matches));
  Promise.all([started, language(query.get("lang"), query.has("practical.id"))]).then(() => document.getElementById("loading")?.remove());

  addEventListener("DOMContentLoaded", () => {
    query.delete("embed");
    document.querySelector("#loading a")?.setAttribute("href", `?${query}${location.hash}`);
  });
}
