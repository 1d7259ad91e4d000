// The charts beside the graph. Each is drawn once; a step only moves a cursor and rewrites the readout.

const MARGIN = { left: 46, right: 10, top: 7, bottom: 20 };
const SQUEEZED = 0.17; // the share of the height that a far bound gets, on either side

function formatValue(value, unit) {
  if (value === null || value === undefined) return "–";
  if (unit !== "ms") return value.toFixed(4).replace("-", "−");
  return `${value >= 100 ? value.toFixed(0) : value.toPrecision(3)} ms`;
}

function extentOf(lists) {
  const values = lists.flat().filter(Number.isFinite);
  return values.length ? [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b))) : [0, 1];
}

/** About `count` round numbers between two others. */
function niceTicks(low, high, count, least = 0) {
  const rough = Math.max((high - low) / count, least);
  const step = [1, 2, 5, 10].map((size) => size * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => +((first + at) * step).toPrecision(12));
}

/** An axis has `ticks`, and the `share` of its height at which a value lies. */
function logAxis(chart) {
  const [low, high] = extentOf(chart.series.map(({ values }) => values.map((value) => Math.log10(value))));
  const [first, last] = [Math.floor(low), Math.max(Math.ceil(high), Math.floor(low) + 1)];
  const ticks = niceTicks(first, last, 4, 1).map((power) => 10 ** power);
  return { ticks, breaks: [], share: (value) => Math.max(Math.log10(value) - first, 0) / (last - first) };
}

/** Bounds that would flatten the other lines are squeezed into strips at the top and the bottom. */
function linearAxis(chart, count) {
  const valuesOf = (series) => series.flatMap(({ values, upper }) => [values, upper ?? []]);
  const [least, most] = extentOf(valuesOf(chart.series));
  const lines = extentOf(valuesOf(chart.series.filter(({ bound }) => !bound)));
  const squeezes = most - least > 3.5 * (lines[1] - lines[0]) && lines[1] > lines[0];
  const [from, to] = squeezes ? lines : [least, most];
  const pad = Math.max(0.08 * (to - from), 1e-9 * Math.abs(to)) || 0.5;
  const [low, high] = [from - pad, to + pad];
  const [under, over] = [least < low, most > high].map((far) => far * SQUEEZED);
  const beyond = (excess, all) => Math.log1p(excess / (high - low)) / Math.log1p(all / (high - low));
  const share = (value) => {
    if (value < low) return under * (1 - beyond(low - value, low - least));
    if (value > high) return 1 - over * (1 - beyond(value - high, most - high));
    return lerp(under, 1 - over, (value - low) / (high - low));
  };
  const far = [under && least, over && most].filter(Boolean);
  const ticks = [...niceTicks(low, high, count * (1 - under - over)), ...far];
  return { ticks, far, share, breaks: [under && low, over && high].filter(Boolean) };
}

class ChartPanel {
  /** `chart` is as view/chart_data.py makes it. */
  constructor(player, box, chart) {
    Object.assign(this, { player, box, chart, find: finderIn(box), last: Math.max(player.scene.spans.length - 1, 1) });
    this.find("heading").textContent = chart.title;
    const length = (at) =>
      this.readings(at)
        .map(([, text]) => text)
        .join("    ").length + (chart.notes?.[at].length ?? 0);
    this.write("readout-sizer", topK(1, player.scene.spans.length, length)[0]);
    this.area = this.find("chart-area");
    this.area.onpointerdown = (event) => player.playback.goToSnapshot(this.snapshotAt(event));
    this.area.onpointermove = (event) => this.showTooltip(this.snapshotAt(event));
    this.area.onpointerleave = () => (this.find("tooltip").hidden = true);
    this.sizes = new ResizeObserver(() => this.draw());
    this.sizes.observe(this.area);
  }

  destroy() {
    this.sizes.disconnect();
    this.box.remove();
  }

  xOf(snapshot) {
    return lerp(MARGIN.left + 6, this.width - MARGIN.right, snapshot / this.last);
  }

  snapshotAt({ clientX }) {
    const share =
      (clientX - this.area.getBoundingClientRect().left - this.xOf(0)) / (this.xOf(this.last) - this.xOf(0));
    return clamp(Math.round(share * this.last), 0, this.player.scene.spans.length - 1);
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = this.area;
    if (!width || !height) return;
    this.width = width;
    const { chart } = this;
    const axis = chart.unit === "ms" ? logAxis(chart) : linearAxis(chart, Math.max(height / 28, 3));
    const yOf = (value) => lerp(height - MARGIN.bottom, MARGIN.top, axis.share(value));
    const plot = svgElement("svg", { width, height, role: "img", "aria-label": chart.title });
    const surface = new SvgSurface(plot);
    const rule = (value) => [MARGIN.left, width - MARGIN.right].map((x) => ({ x, y: yOf(value) }));
    const label = (text, x, y, anchor) => plot.append(svgElement("text", { x, y, "text-anchor": anchor }, text));
    for (const value of axis.ticks) {
      surface.path(rule(value), { stroke: "currentColor", alpha: 0.15 });
      const text = `${+value.toPrecision(axis.far?.includes(value) ? 2 : 6)}`.replace("-", "−");
      label(text, MARGIN.left - 4, yOf(value) + 4, "end");
    }
    for (const value of axis.breaks) surface.path(rule(value), { stroke: "currentColor", alpha: 0.6, dash: [6, 3] });
    if (axis.breaks.length) label("squeezed beyond the dashes", MARGIN.left + 8, MARGIN.top + 8, "start");
    for (const [at, text] of this.timeTicks()) {
      label(text, clamp(this.xOf(at), 0, width - 3.1 * text.length), height - 4, "middle");
    }
    for (const series of chart.series.toSorted((a, b) => Boolean(b.bound) - Boolean(a.bound)))
      this.plot(surface, series, yOf);
    this.find("plot").replaceChildren(plot);
    this.show();
  }

  /** The data's own times where it has them, and otherwise the numbers of the snapshots. */
  timeTicks() {
    const { ticks } = this.player.scene;
    const longest = ticks.reduce((most, text) => Math.max(most, text.length), 0);
    const room = (this.width - MARGIN.left) / Math.max(6.2 * longest + 22, 60);
    const [, step = ticks.length] = niceTicks(0, Math.max(ticks.length - 1, 1), room, 1);
    // Years and other whole numbers look best when they are round.
    const isRound = (text) => Number(text) % step === 0;
    const first = Math.max(ticks.slice(0, step).findIndex(isRound), 0);
    return [...ticks.entries()].filter(([at]) => at % step === first);
  }

  plot(surface, { values, upper, colour, dotted, sparse }, yOf) {
    const stretches = [[]];
    for (const [at, value] of values.entries()) {
      if (value !== null) stretches.at(-1).push(at);
      else if (!sparse && stretches.at(-1).length) stretches.push([]);
    }
    for (const stretch of stretches.filter(({ length }) => length)) {
      // A single value is drawn as a short step.
      const spots = stretch.length > 1 ? stretch.map((at) => [at, 0]) : [-4, 4].map((dx) => [stretch[0], dx]);
      const lineOf = (list) => spots.map(([at, dx]) => ({ x: this.xOf(at) + dx, y: yOf(list[at]) }));
      if (upper) {
        surface.path([...lineOf(values), ...lineOf(upper).reverse()], { fill: colour, alpha: 0.22 });
        continue;
      }
      surface.path(lineOf(values), {
        stroke: colour,
        width: values.length > 150 ? 1.2 : 1.8,
        dash: dotted ? [2, 2.5] : undefined,
      });
      if (!dotted && values.length <= 40)
        for (const point of lineOf(values)) surface.circle(point, 2, { fill: colour });
    }
  }

  /** The series that have something to say at a snapshot, each with its words. */
  readings(snapshot) {
    const { series, unit } = this.chart;
    return series
      .filter(({ bound, values }) => !bound || values[snapshot] !== null)
      .map((each) => {
        const values = [each.values, each.upper].filter(Boolean).map((list) => formatValue(list[snapshot], unit));
        return [each, `${each.name} ${values.join(" to ")}`];
      });
  }

  showTooltip(snapshot) {
    const tooltip = this.find("tooltip");
    const values = this.readings(snapshot).map(([, text]) => text);
    const lines = [this.player.playback.describe([snapshot, null]), ...values, this.chart.notes?.[snapshot]];
    Object.assign(tooltip, { hidden: false, textContent: lines.filter(Boolean).join("\n") });
    const x = this.xOf(snapshot);
    tooltip.style.left = `${Math.max(x > this.width / 2 ? x - tooltip.offsetWidth - 10 : x + 10, 0)}px`;
  }

  show() {
    const { snapshot } = this.player;
    Object.assign(this.find("cursor").style, { left: `${this.xOf(snapshot)}px`, bottom: `${MARGIN.bottom}px` });
    this.write("readout", snapshot);
  }

  write(name, snapshot) {
    const entries = this.readings(snapshot).map(([{ colour, dotted, upper }, text]) => {
      const mark = element("i", { className: upper ? "band" : dotted ? "dotted" : "", style: `color: ${colour}` });
      return element("span", {}, mark, text);
    });
    this.find(name).replaceChildren(...entries, this.chart.notes?.[snapshot] ?? "");
  }
}
