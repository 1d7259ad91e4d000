// A canvas and an SVG surface with the same drawing calls, so that a saved SVG is just what the screen shows.
// A style has any of `fill`, `stroke`, `width`, `dash` and `alpha`; for text also `size`, `bold` and `align`.

function parabolaOf(route) {
  const [from, middle, to] = [route[0], route[route.length >> 1], route.at(-1)];
  return [from, { x: 2 * middle.x - (from.x + to.x) / 2, y: 2 * middle.y - (from.y + to.y) / 2 }, to];
}

class CanvasSurface {
  constructor(context, font) {
    Object.assign(this, { context, font, widths: new Map() });
    Object.assign(context, { textBaseline: "middle", lineJoin: "bevel" });
  }

  paintPath({ fill, stroke, width = 1, dash, alpha = 1 }) {
    const { context } = this;
    context.globalAlpha = alpha;
    if (fill) {
      context.fillStyle = fill;
      context.fill();
    }
    if (!stroke) return;
    context.strokeStyle = stroke;
    context.lineWidth = width;
    if (dash) context.setLineDash(dash);
    context.stroke();
    if (dash) context.setLineDash([]);
  }

  circle({ x, y }, radius, style) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, TAU);
    this.paintPath(style);
  }

  /** A line through points, or with a `fill` the shape inside them. */
  path(points, style) {
    this.context.beginPath();
    for (const { x, y } of points) this.context.lineTo(x, y);
    if (style.fill) this.context.closePath();
    this.paintPath(style);
  }

  /** The parabola on which the points of a route lie. */
  curve(route, style) {
    const [from, bend, to] = parabolaOf(route);
    this.context.beginPath();
    this.context.moveTo(from.x, from.y);
    this.context.quadraticCurveTo(bend.x, bend.y, to.x, to.y);
    this.paintPath(style);
  }

  /** Hairlines are quickest in long paths. A wider line is filled as a shape, and many crossing shapes are slow. */
  lines(lines, style) {
    const batch = style.width * devicePixelRatio > 1 ? 1 : 100;
    for (let first = 0; first < lines.length; first += batch) {
      this.context.beginPath();
      for (const { from, to } of lines.slice(first, first + batch)) {
        this.context.moveTo(from.x, from.y);
        this.context.lineTo(to.x, to.y);
      }
      this.paintPath(style);
    }
  }

  setFont({ size, bold }) {
    const font = `${bold ? 600 : 400} ${size}px ${this.font}`;
    if (font !== this.lastFont) this.context.font = this.lastFont = font;
  }

  textWidth(text, style) {
    const key = `${style.size}${style.bold ? "b" : " "}${text}`;
    if (!this.widths.has(key)) {
      this.setFont(style);
      this.widths.set(key, this.context.measureText(text).width);
    }
    return this.widths.get(key);
  }

  /** The `stroke` is a halo behind the letters. */
  text(text, { x, y }, style) {
    const { context } = this;
    this.setFont(style);
    Object.assign(context, {
      globalAlpha: style.alpha ?? 1,
      textAlign: style.align ?? "center",
      fillStyle: style.fill,
    });
    if (style.stroke) {
      Object.assign(context, { strokeStyle: style.stroke, lineWidth: LOOK.name.halo });
      context.strokeText(text, x, y);
    }
    context.fillText(text, x, y);
  }
}

class SvgSurface {
  /** Text is measured by a canvas surface. */
  constructor(parent, measurer) {
    Object.assign(this, { parent, measurer });
  }

  add(tag, attributes, { fill = "none", stroke, width, dash, alpha }, ...text) {
    const style = { fill, stroke, "stroke-width": width, "stroke-dasharray": dash?.join(" "), opacity: alpha };
    this.parent.append(svgElement(tag, { ...style, ...attributes }, ...text));
  }

  circle({ x, y }, r, style) {
    this.add("circle", { cx: x, cy: y, r }, style);
  }

  path(points, style) {
    this.add(style.fill ? "polygon" : "polyline", { points: points.map(SvgSurface.pair).join(" ") }, style);
  }

  curve(route, style) {
    const [from, bend, to] = parabolaOf(route).map(SvgSurface.pair);
    this.add("path", { d: `M${from}Q${bend} ${to}` }, style);
  }

  lines(lines, style) {
    const d = lines.map(({ from, to }) => `M${SvgSurface.pair(from)}L${SvgSurface.pair(to)}`).join("");
    if (d) this.add("path", { d }, style);
  }

  textWidth(text, style) {
    return this.measurer.textWidth(text, style);
  }

  text(text, { x, y }, style) {
    const font = { "font-size": style.size, "font-weight": style.bold ? 600 : 400 };
    const position = { x, y: y + 0.33 * style.size, "text-anchor": style.align === "left" ? "start" : "middle" };
    const legal = text.toWellFormed().replace(/[\0-\x1f\ufffe\uffff]/g, " "); // XML has no way to write these
    this.add("text", { ...font, ...position, "paint-order": "stroke" }, { ...style, width: LOOK.name.halo }, legal);
  }

  static pair({ x, y }) {
    return `${x.toFixed(1)},${y.toFixed(1)}`;
  }
}
