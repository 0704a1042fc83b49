// Pointing at a factor of R₀ lights up its arrows in the flow diagram of the same card.
{
  /** @param {Event} event */
  const light = ({ target }) => {
    const factor = target instanceof Element ? target.closest("[data-arrows]") : null;
    document.querySelectorAll(".flows .lit").forEach((arrow) => arrow.classList.remove("lit"));
    for (const place of factor?.getAttribute("data-arrows")?.split(" ") ?? []) {
      factor?.closest(".card")?.querySelector(`[data-arrow="${place}"]`)?.classList.add("lit");
    }
  };

  addEventListener("pointerover", light);
  addEventListener("focusin", light);
}
