// What part of the map is in view, and the gestures that change it. All panes share one camera.

const FLIGHT_TIME = 650; // milliseconds
const LARGEST_FIT = 2.4; // the scale at which the smallest maps are shown
const ZOOM_STEP = 1.6; // of a button or a key

/** `x` and `y` are the point of the map in the middle of the viewport. At the scale `fit`, all of `box` is seen. */
class Camera {
  /** `onChange` is called when there is something new to draw. */
  constructor(box, onChange) {
    Object.assign(this, { box, onChange, x: box.x, y: box.y, scale: 1, fit: 1, width: 0, height: 0, flight: null });
  }

  resize(width, height) {
    const zoom = this.scale / this.fit;
    const fit = Math.min((width - 20) / this.box.width, (height - 36) / this.box.height, LARGEST_FIT);
    Object.assign(this, { width, height, fit, scale: fit * zoom });
  }

  get isFitted() {
    return Math.abs(this.scale / this.fit - 1) < 1e-3 && this.x === this.box.x && this.y === this.box.y;
  }

  toScreen({ x, y }) {
    return { x: (x - this.x) * this.scale + this.width / 2, y: (y - this.y) * this.scale + this.height / 2 + 4 };
  }

  /** Whether a circle of the map reaches into the viewport. */
  isVisible(x, y, radius) {
    const dx = Math.max(Math.abs(x - this.x) - this.width / 2 / this.scale, 0);
    const dy = Math.max(Math.abs(y - this.y) - this.height / 2 / this.scale, 0);
    return dx * dx + dy * dy <= radius * radius;
  }

  /** The nearest view that neither loses the map nor is too close or too far. */
  allowed({ x, y, scale }) {
    const { box, fit } = this;
    return {
      x: clamp(x, box.x - 0.6 * box.width, box.x + 0.6 * box.width),
      y: clamp(y, box.y - 0.6 * box.height, box.y + 0.6 * box.height),
      scale: clamp(scale, 0.5 * fit, Math.max(5, 3 * fit, this.closest ?? 0)),
    };
  }

  moveTo(view) {
    Object.assign(this, this.allowed(view), { flight: null });
    this.onChange();
  }

  panBy(dx, dy) {
    this.moveTo({ x: this.x - dx / this.scale, y: this.y - dy / this.scale, scale: this.scale });
  }

  /** Zoom about a point of the viewport. */
  zoomBy(factor, point) {
    const { scale } = this.allowed({ ...this, scale: this.scale * factor });
    const shift = 1 / this.scale - 1 / scale;
    this.moveTo({
      x: this.x + (point.x - this.width / 2) * shift,
      y: this.y + (point.y - this.height / 2) * shift,
      scale,
    });
  }

  zoomSmoothly(factor) {
    const view = this.flight?.to ?? this;
    this.flyTo({ x: view.x, y: view.y, scale: view.scale * factor }, FLIGHT_TIME / 3);
  }

  zoomToFit() {
    this.flyTo({ x: this.box.x, y: this.box.y, scale: this.fit });
  }

  flyTo(view, duration = FLIGHT_TIME) {
    if (prefersReducedMotion()) return this.moveTo(view);
    const from = { x: this.x, y: this.y, scale: this.scale };
    this.flight = { from, to: this.allowed(view), duration, began: performance.now() };
    this.onChange();
  }

  /** Go on with a flight. A long one rises on its way, so that the viewer keeps their bearings. */
  advance() {
    if (!this.flight) return;
    const { from, to, duration, began } = this.flight;
    const share = smoothstep((performance.now() - began) / duration);
    if (share === 1) return this.moveTo(to);
    const screens = (Math.hypot(to.x - from.x, to.y - from.y) * Math.min(from.scale, to.scale)) / this.width;
    const direct = from.scale * (to.scale / from.scale) ** share;
    const zooms = Math.abs(Math.log(to.scale / from.scale)) > 0.05;
    const way = zooms ? (1 / direct - 1 / from.scale) / (1 / to.scale - 1 / from.scale) : share;
    const scale = direct / (1 + Math.max(screens - 0.5, 0) * 4 * share * (1 - share));
    Object.assign(this, { x: lerp(from.x, to.x, way), y: lerp(from.y, to.y, way), scale });
    this.onChange();
  }

  /** Drag, scroll and pinch on an element. `onTap` and `onHover` get a point in it; the latter null at the end. */
  listen(target, { onTap, onHover }) {
    const pointers = new Map();
    let travelled = 0;
    const pointOf = (event) => {
      const box = target.getBoundingClientRect();
      return { x: event.clientX - box.left, y: event.clientY - box.top };
    };
    target.onpointerdown = (event) => {
      if (event.button) return;
      target.setPointerCapture(event.pointerId);
      travelled = pointers.size ? Infinity : 0;
      pointers.set(event.pointerId, pointOf(event));
    };
    target.onpointermove = (event) => {
      const [then, now] = [pointers.get(event.pointerId), pointOf(event)];
      if (!then) return onHover(now);
      const other = [...pointers.values()].find((point) => point !== then);
      pointers.set(event.pointerId, now);
      travelled += Math.hypot(now.x - then.x, now.y - then.y);
      if (travelled < 6) return;
      onHover(null);
      const spread = (point) => distance(point, other) || 1;
      if (other) this.zoomBy(spread(now) / spread(then), { x: (now.x + other.x) / 2, y: (now.y + other.y) / 2 });
      this.panBy((now.x - then.x) / pointers.size, (now.y - then.y) / pointers.size);
    };
    target.onpointerup = (event) => pointers.delete(event.pointerId) && travelled < 6 && onTap(pointOf(event));
    target.onpointercancel = (event) => pointers.delete(event.pointerId);
    target.onpointerleave = (event) => event.pointerType === "mouse" && onHover(null);
    target.onwheel = (event) => {
      event.preventDefault();
      onHover(null);
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
      this.zoomBy(Math.exp(-0.0018 * clamp(pixels, -400, 400)), pointOf(event));
    };
  }
}
