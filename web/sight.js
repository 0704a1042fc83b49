// Keeps a chart in sight while a slider moves.
{
  /** The share of a chart that must be in sight, and the pause between looks in milliseconds. */
  const [ENOUGH, PAUSE] = [0.8, 500];
  let lastLook = -PAUSE;

  /** @param {Element} side */
  const bringChart = (side) => {
    // On a phone the sliders cover the foot of the screen.
    const floor = getComputedStyle(side).position === "fixed" ? side.getBoundingClientRect().top : innerHeight;
    const charts = [...document.querySelectorAll("main .chart")].map((chart) => chart.getBoundingClientRect());
    const isInSight = (/** @type {DOMRect} */ { top, bottom, height }) => Math.min(bottom, floor) - Math.max(top, 0) >= ENOUGH * Math.min(height, floor);
    if (charts.length === 0 || charts.some(isInSight)) return;
    const ways = charts.map(({ top, bottom }) => (top < 0 ? top - 8 : Math.min(top, bottom - floor + 8)));
    scrollBy(0, ways.reduce((least, way) => (Math.abs(way) < Math.abs(least) ? way : least)));
  };

  addEventListener("input", ({ target, timeStamp }) => {
    const side = target instanceof Element && target.matches("[type=range]") && target.closest(".side");
    if (!side || timeStamp - lastLook < PAUSE) return;
    lastLook = timeStamp;
    bringChart(side);
  });
}
