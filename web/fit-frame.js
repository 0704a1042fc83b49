// In a frame of fixed height, gives the first charts the room that the text and the sliders leave.
// A frame whose parent sets its height (see frame.js) keeps the charts' usual heights.
{
  /** In pixels. */
  const LEAST_CHART = 140;
  const MOST_CHART = 420;
  const MARGIN = 8;

  const root = document.documentElement;

  const fit = () => {
    const last = document.querySelector(".embedded > .way-out");
    const charts = [...document.querySelectorAll(".embedded .first .chart:not([style*=height])")].filter((chart) => chart.clientHeight > 0);
    if (!root.classList.contains("fixed-frame") || !last || charts.length === 0) return;
    const rows = new Set(charts.map((chart) => chart.getBoundingClientRect().top)).size;
    const spare = innerHeight - MARGIN - (last.getBoundingClientRect().bottom + scrollY);
    const height = Math.min(Math.max(charts[0].clientHeight + Math.floor(spare / rows), LEAST_CHART), MOST_CHART);
    root.style.setProperty("--fitted-chart", `${height}px`);
  };

  if (new URLSearchParams(location.search).get("embed") === "1") {
    root.classList.add("fixed-frame");
    // A change of size within an observer's callback would be reported as an error.
    const fitSoon = () => requestAnimationFrame(fit);
    new ResizeObserver(fitSoon).observe(root);
    addEventListener("resize", fitSoon);
  }
}
