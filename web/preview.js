// Shows the default scenario as the build drew it, until the live page has painted its own chart. No other link gets it.
{
  const page = Reflect.get(window, "denguelabPage");
  const query = new URLSearchParams(location.search);
  const isDefault = [...query.keys()].every((key) => key === "lang") && location.hash === "";
  const isOver = () => document.querySelector("main canvas[width], .notice.error, #loading.failed, .too-old") !== null;

  /**
   * Maps a coordinate to another size of chart. The margins keep their size, as in the live chart.
   * @param {number[]} drawn The size that was drawn, and the start and end of its axis.
   * @param {number} size
   */
  const stretching = ([drawnSize, start, end], size) => (/** @type {number} */ at) =>
    at + (size - drawnSize) * Math.min(Math.max((at - start) / (end - start), 0), 1);

  /** @param {SVGSVGElement} chart */
  const fit = (chart) => {
    const frame = String(chart.dataset.frame).split(" ").map(Number);
    const { width, height } = chart.getBoundingClientRect();
    const mapX = stretching(frame.slice(0, 3), width);
    const mapY = stretching(frame.slice(3), height);
    for (const text of chart.querySelectorAll("text")) {
      text.setAttribute("x", String(mapX(Number(text.getAttribute("x")))));
      text.setAttribute("y", String(mapY(Number(text.getAttribute("y")))));
    }
    for (const shape of chart.querySelectorAll("[points]")) {
      const numbers = String(shape.getAttribute("points")).split(/[ ,]/).map(Number);
      shape.setAttribute("points", numbers.map((number, index) => (index % 2 === 0 ? mapX : mapY)(number)).join(" "));
    }
  };

  /** @param {string} html */
  const show = (html) => {
    if (isOver()) return;
    const preview = Object.assign(document.createElement("div"), { id: "preview" });
    // The live page is built underneath, and must not find these elements among its own.
    const root = preview.attachShadow({ mode: "closed" });
    root.innerHTML = html;
    root.prepend(...[...document.querySelectorAll("head style")].map((style) => style.cloneNode(true)));
    preview.append(...document.querySelectorAll("#loading .fetching"));
    document.body.append(preview);
    root.querySelectorAll("svg").forEach(fit);
    performance.mark("preview");

    const observer = new MutationObserver(() => {
      if (!isOver()) return;
      preview.remove();
      observer.disconnect();
    });
    observer.observe(document.body, { subtree: true, childList: true, attributeFilter: ["width", "class"] });
  };

  if (isDefault) {
    const [tag, marks] = page.locale(query.get("lang"));
    const decimals = marks === ".," ? "point" : "comma";
    const theme = document.documentElement.classList.contains("dark") ? "dark" : "light";
    const size = matchMedia("(width <= 860px)").matches ? "narrow" : "wide";
    const parsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    // Without it the reader only waits longer.
    Promise.all([page.fetchText(`previews/${tag}-${decimals}-${theme}-${size}.html`), parsed]).then(([html]) => show(html), () => {});
  }
}
