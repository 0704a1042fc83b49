// A finger that starts on a slider's track and moves up or down scrolls, and leaves the slider alone.
// Browsers move the slider as soon as they see the touch, so its changes are held back until the direction is known.
{
  /** The pixels that a finger must move to show its direction. */
  const LEAST_MOVE = 8;

  /**
   * @typedef {object} Gesture
   * @property {HTMLInputElement} slider
   * @property {Touch} start
   * @property {string} firstValue
   * @property {string} [heldValue] Where the browser last tried to move the slider.
   * @property {"drag" | "scroll"} [kind] Until this is known, the gesture may be a tap.
   */
  /** @type {Gesture | undefined} */
  let gesture;

  /** @param {Gesture} gesture */
  const applyHeldValue = ({ slider, heldValue }) => {
    if (heldValue === undefined) return;
    slider.value = heldValue;
    slider.dispatchEvent(new Event("input", { bubbles: true }));
  };

  /** @param {TouchEvent} event */
  const begin = ({ target, touches }) => {
    const isSlider = target instanceof HTMLInputElement && target.type === "range";
    gesture = isSlider ? { slider: target, start: touches[0], firstValue: target.value } : undefined;
  };

  /** @param {TouchEvent} event */
  const move = ({ touches }) => {
    if (!gesture || gesture.kind) return;
    const across = Math.abs(touches[0].screenX - gesture.start.screenX);
    const down = Math.abs(touches[0].screenY - gesture.start.screenY);
    if (Math.max(across, down) < LEAST_MOVE) return;
    gesture.kind = across > down ? "drag" : "scroll";
    if (gesture.kind === "drag") applyHeldValue(gesture);
  };

  /** @param {Event} event */
  const holdBack = (event) => {
    if (event.target !== gesture?.slider || gesture.kind === "drag") return;
    event.stopImmediatePropagation();
    gesture.heldValue = gesture.slider.value;
    gesture.slider.value = gesture.firstValue;
  };

  const end = () => {
    const ended = gesture;
    gesture = undefined;
    if (ended && !ended.kind) applyHeldValue(ended);
  };

  const early = { capture: true, passive: true };
  addEventListener("touchstart", begin, early);
  addEventListener("touchmove", move, early);
  addEventListener("input", holdBack, early);
  addEventListener("pointercancel", () => gesture && (gesture.kind ??= "scroll"), early);
  addEventListener("touchend", end, early);
  addEventListener("touchcancel", () => (gesture = undefined), early);
}
