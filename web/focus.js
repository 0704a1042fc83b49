// When a pressed button removes or disables itself, the focus goes to the nearest control before it.
{
  /** How long a press may take to have its effect, in milliseconds. */
  const PATIENCE = 5000;
  /** Boxes for text are left out, since they would open a phone's keyboard. */
  const STOPS = "button, select, summary, a[href], canvas[tabindex], input[type=range], input[type=checkbox]";

  const isUsable = (/** @type {HTMLElement} */ element) => element.isConnected && !element.matches(":disabled") && element.offsetParent !== null;

  /** @param {MouseEvent} event */
  const watch = ({ target }) => {
    const pressed = target instanceof Element ? target.closest("button") : null;
    if (!pressed || pressed !== document.activeElement) return;
    const stops = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(STOPS)]);
    const before = stops.slice(0, stops.indexOf(pressed)).reverse();
    const observer = new MutationObserver(() => {
      if (pressed.isConnected && !pressed.disabled) return;
      observer.disconnect();
      if (document.activeElement === pressed || document.activeElement === document.body) before.find(isUsable)?.focus({ preventScroll: true });
    });
    observer.observe(document.body, { childList: true, subtree: true, attributeFilter: ["disabled"] });
    setTimeout(() => observer.disconnect(), PATIENCE);
  };

  addEventListener("click", watch, { capture: true });
}
