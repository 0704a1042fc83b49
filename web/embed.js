// <dengue-lab scenario="model=sir&beta=0.4">: Dengue Lab in your own page. See docs/classroom.md.
{
  const site = new URL("./", /** @type {HTMLScriptElement} */ (document.currentScript).src);
  /** The height in pixels until the frame gives its own, and the most that it may ask for. */
  const [FIRST_HEIGHT, MOST_HEIGHT] = [620, 5000];
  /** The attributes that set a key of the link. */
  const KEYS = { view: "view", sliders: "embed.sliders", lang: "lang", theme: "embed.theme" };

  const isNumberOrNull = (/** @type {unknown} */ value) => value === null || typeof value === "number";

  /** @param {any} results */
  const areResults = (results) =>
    typeof results?.link === "string" &&
    results.link.startsWith(site.href) &&
    [results.r0, results.peak, results.peakDay, results.cases].every(isNumberOrNull) &&
    results.values instanceof Object &&
    Object.values(results.values).every(isNumberOrNull) &&
    Array.isArray(results.errors) &&
    results.errors.every((/** @type {unknown} */ error) => typeof error === "string");

  /** @param {any} score */
  const isScore = (score) => [score?.right, score?.answered, score?.total].every(Number.isInteger);

  class DengueLab extends HTMLElement {
    static observedAttributes = ["scenario", ...Object.keys(KEYS)];

    /** @type {object | null} The latest results. */
    results = null;
    /** @type {object | null} The latest score of a practical. */
    score = null;
    /** @type {HTMLIFrameElement | undefined} */
    #frame;
    /** @type {Record<string, string | number | null> | undefined} Changes that wait for the frame to load. */
    #waiting = {};
    #root = this.attachShadow({ mode: "open" });

    connectedCallback() {
      addEventListener("message", this.#hear);
      this.#load();
    }

    disconnectedCallback() {
      removeEventListener("message", this.#hear);
    }

    attributeChangedCallback() {
      if (this.#frame && this.isConnected) this.#load();
    }

    /**
     * Sets parameters, initial values or other keys of the link. `null` puts one back to its default.
     * @param {Record<string, string | number | null>} values
     */
    set(values) {
      for (const [key, value] of Object.entries(values)) {
        if (value !== null && typeof value !== "string" && !Number.isFinite(value)) throw new TypeError(`${key} must be a number, text or null`);
      }
      // The host expects results, so the frame starts even if it is out of sight.
      if (this.#frame) this.#frame.loading = "eager";
      if (this.#waiting) Object.assign(this.#waiting, values);
      else this.#tell({ type: "set", values: { ...values } });
    }

    #load() {
      const address = new URL(`?${(this.getAttribute("scenario") ?? "").replace(/^[^?=]*\?/, "")}`, site);
      for (const [attribute, key] of Object.entries(KEYS)) {
        const value = this.getAttribute(attribute);
        if (value !== null) address.searchParams.set(key, attribute === "sliders" ? value.replaceAll(" ", "") || "-" : value);
      }
      address.searchParams.set("embed", "1");
      this.#waiting ??= {};
      const isAwaited = this.getAttribute("loading") === "eager" || Object.keys(this.#waiting).length > 0;
      const loading = isAwaited ? "eager" : "lazy";
      this.#frame = Object.assign(document.createElement("iframe"), { loading, src: address.href, title: this.title || "Dengue Lab" });
      Object.assign(this.#frame.style, { display: "block", width: "100%", height: `${FIRST_HEIGHT}px`, border: "0" });
      this.#frame.addEventListener("load", () => this.#tell({ type: "hello" }));
      this.#root.replaceChildren(this.#frame);
    }

    /** @param {object} message */
    #tell(message) {
      this.#frame?.contentWindow?.postMessage({ denguelab: 1, ...message }, site.origin);
    }

    /** @param {MessageEvent} event */
    #hear = ({ source, origin, data }) => {
      if (!this.#frame || source !== this.#frame.contentWindow || origin !== site.origin || data?.denguelab !== 1) return;
      if (data.type === "ready") {
        const values = this.#waiting ?? {};
        this.#waiting = undefined;
        this.set(values);
      } else if (data.type === "size" && Number.isFinite(data.height) && data.height > 0) {
        this.#frame.style.height = `${Math.min(data.height, MOST_HEIGHT)}px`;
      } else if (data.type === "results" && areResults(data.results)) {
        this.results = data.results;
        this.dispatchEvent(new CustomEvent("results", { detail: data.results, bubbles: true }));
      } else if (data.type === "score" && isScore(data.score)) {
        this.score = data.score;
        this.dispatchEvent(new CustomEvent("score", { detail: data.score, bubbles: true }));
      }
    };
  }

  if (!customElements.get("dengue-lab")) customElements.define("dengue-lab", DengueLab);
}
