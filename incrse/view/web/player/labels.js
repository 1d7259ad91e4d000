// Greedy label placement: the most important come first, and one that would overlap another is left out.
// Labels are placed for the end of a transition, so that they do not flicker while nodes move.

const SPACING_BY_NAME_LENGTH = [0, 7, 9, 11, 26]; // pixels from which names of each length fit on their dots
const RIM_DIRECTIONS = [[0, -1], [0, 1], [-0.6, -0.8], [0.6, -0.8], [-0.6, 0.8], [0.6, 0.8], [-1, 0], [1, 0]];
const DETAIL = { size: LOOK.discName.detailSize };
const COUNT = { size: LOOK.count.size, bold: true };

/** A circle around the head of a node's arrow. */
const headOf = ({ from, to }) => ({
  ...pointOnArc(from, to, 1 - (to.radius + 8) / distance(from, to)),
  radius: LOOK.arrow.headBase,
});

class LabelPlacer {
  constructor({ surface, pane, display, theme, nodeAlpha }) {
    Object.assign(this, { surface, pane, display, theme, nodeAlpha, labels: [], taken: [...pane.overlays] });
    this.fontReduction = display.camera.width < 450 ? 1.5 : 0;
    this.halo = { fill: theme.foreground, stroke: theme.panel };
  }

  /** Gives the boxes of the labels, each with its `text` and the `dot`, `region` or `arrow` that it names. */
  placeAll() {
    const { display } = this;
    const { dots, regions, graph, camera, showsNodes } = display;
    const inside = ({ x, y }) => x > 0 && y > 0 && x < camera.width && y < camera.height;
    const named = dots.filter((dot) => inside(dot.to ?? dot) && (showsNodes || dot.landmark || dot.selected));
    if (showsNodes && this.pane.spacing >= SPACING_BY_NAME_LENGTH[graph.longestName]) this.onDots(named.splice(0));
    // Those who moved are named first: who switched for good if that is known, and otherwise all, if they are few.
    const fewShifts = display.arrows.length <= LOOK.fewShifts && display.arrows[0]?.dot && !this.pane.switched.size;
    for (const dot of named) dot.moved = showsNodes && (dot.switched || (dot.shifted && Boolean(fewShifts)));
    const rank = (dot) => (dot.selected ? 4 : dot.landmark && !showsNodes ? 3 : dot.moved ? 2 : dot.neighbour ? 1 : 0);
    const priority = display.scene.small ? graph.totalDegrees() : graph.degrees; // the same names from step to step
    named.sort((a, b) => rank(b) - rank(a) || priority[b.node] - priority[a.node]);
    const shown = regions
      .filter((region) => region.shown > 0.5 && display.frame.size[region.disc] > 0)
      .map((region) => ({ ...region, ...display.circleOf(region.disc), drawn: region }))
      .sort((a, b) => b.radius - a.radius);
    this.roots = shown.filter(({ depth }) => depth === 0);

    // The nearer the nodes are seen, the more are named, and the closer their names may stand.
    // Real names are worth more room than short ids.
    const longNames = display.scene.small && graph.longestName > LOOK.name.onDot;
    const room = longNames ? 2 : clamp(44 - 2.2 * this.pane.spacing, 5, 26);
    const most = (camera.width * camera.height * clamp(this.pane.spacing / 10, 0.6, 3)) / (longNames ? 6000 : 12000);
    const mostNames = clamp(Math.round((camera.width * camera.height) / 13000), 12, 32); // of regions
    this.absentSelection();
    for (const dot of named.slice(0, 3)) if (rank(dot) > 2) this.node(dot, 1);
    for (const region of shown.filter(({ disc }) => !display.open[disc]).slice(0, mostNames))
      this.region(region, shown);
    for (const arrow of display.arrows) if (!arrow.dot) this.count(arrow);
    for (const region of shown.filter(({ disc }) => display.open[disc]).slice(0, mostNames)) this.region(region, shown);
    for (const ended of display.ended) this.ended(ended);
    for (const [at, dot] of named.slice(0, 8 * most).entries()) {
      if ((at > 2 || rank(dot) <= 2) && this.labels.length < most + Math.min(shown.length, mostNames))
        this.node(dot, rank(dot) > 1 ? 1 : room);
    }
    return this.labels;
  }

  /** Takes the first of some spots where a box lies in the pane and `room` away from all others. */
  reserve(spots, width, height, room, label) {
    const { camera } = this.display;
    for (const { x, y } of spots) {
      if (x < width / 2 || x > camera.width - width / 2 || y < height / 2 || y > camera.height - height / 2) continue;
      const hits = (box) =>
        Math.abs(box.x - x) < (box.width + width) / 2 + room && Math.abs(box.y - y) < (box.height + height + room) / 2;
      if (this.taken.some(hits)) continue;
      const box = { x, y, width, height, ...label };
      this.taken.push(box);
      this.labels.push(box);
      return box;
    }
    return null;
  }

  /** Short names go on their dots, in order of size, since a change of font is slow. */
  onDots(dots) {
    const { names } = this.display.scene;
    const sizeOf = ({ node, radius }) =>
      Math.floor(clamp(radius * [1, 1.3, 1.25, 1, 0.75][names[node].length], 6, LOOK.name.largestOnDot));
    for (const dot of dots.sort((a, b) => sizeOf(a) - sizeOf(b))) {
      const unsure = this.display.view.confidence && this.pane.unsure.has(dot.node);
      const fill = unsure ? this.theme.foreground : isPale(dot.colour) ? "#15171c" : "#ffffff";
      const style = { size: sizeOf(dot), bold: true, fill };
      this.surface.text(names[dot.node], { x: dot.x, y: dot.y + 0.5 }, style);
      this.labels.push({ x: dot.x, y: dot.y, width: 1.4 * dot.radius, height: dot.radius, text: names[dot.node], dot });
    }
  }

  node(dot, room) {
    const { x, y } = dot.to ?? dot;
    const covers = (box) => Math.abs(box.x - x) < box.width / 2 + 2 && Math.abs(box.y - y) < box.height / 2 + 2;
    if (!this.display.showsNodes && !dot.selected && this.taken.some(covers)) return;
    const text = shortened(this.display.scene.names[dot.node], LOOK.name.letters);
    const style = { size: LOOK.name.size - this.fontReduction, ...this.halo, bold: dot.selected || dot.moved };
    const width = this.surface.textWidth(text, style) + 2;
    const clear = Math.max(dot.radius, 2.5) + (dot.selected ? 7 : 1);
    const [across, down] = [clear + 1 + width / 2, clear + 6];
    const spots = LOOK.name.sides.map(([dx, dy]) => ({ x: x + dx * across, y: y + dy * down }));
    const box = this.reserve(this.unambiguous(spots, dot, width), width, LOOK.name.height, room, { text, dot });
    if (!box) return;
    this.surface.text(text, { x: box.x + dot.x - x, y: box.y + dot.y - y }, style);
    if (this.display.showsNodes || !dot.landmark) return;
    this.surface.circle(dot, 2.8, { fill: this.theme.foreground, stroke: this.theme.panel });
    this.taken.push({ x, y, width: 4, height: 4 });
  }

  /** The spots where a name touches no other dot, group or arrowhead. A name that must be written may take the rest. */
  unambiguous(spots, dot, width) {
    const { scene, showsNodes, dots, arrows } = this.display;
    if (!scene.small || !showsNodes) return spots;
    const own = dot.to ?? dot;
    const others = [
      ...dots.filter((other) => other !== dot && Math.abs((other.to ?? other).y - own.y) < 60),
      ...arrows.filter((arrow) => arrow.dot).map(headOf),
    ];
    const touches = (spot) => (other) => distanceToBox(other.to ?? other, spot, width + 10, 10) < other.radius;
    const foreign = this.roots.filter((root) => distance(root, own) > root.radius);
    const home = spots.filter((spot) => !foreign.some(touches(spot)));
    const clear = home.filter((spot) => !others.some(touches(spot)));
    return [...clear, ...(dot.selected ? spots : dot.moved || dot.neighbour ? home : [])];
  }

  /** A group that has just lost its last member is named once more, so that its arrows have a source. */
  ended({ x, y, disc, radius }) {
    if (radius < 20) return;
    const style = { size: LOOK.name.size - this.fontReduction, ...this.halo, fill: this.theme.muted };
    const [text] = this.fitted(this.display.run.names[disc], style, 3 * radius, 1);
    const spots = [1, -1].map((side) => ({ x, y: y + side * (radius + 8) }));
    const box = this.reserve(spots, this.surface.textWidth(text, style), LOOK.name.height, 2, { text });
    if (box) this.surface.text(text, box, style);
  }

  /** A selected node that is not in this snapshot is marked where it is at another. */
  absentSelection() {
    const { view, frame, camera } = this.display;
    if (view.selected === null || frame.disc[view.selected] !== ABSENT) return;
    const position = this.pane.nearestPosition(view.selected);
    if (!position) return;
    const ghost = { ...camera.toScreen(position), node: view.selected, radius: 2, selected: true };
    this.surface.circle(ghost, 8, { stroke: this.theme.accent, width: 2, dash: [3, 3] });
    this.node(ghost, 1);
  }

  /** On a closed region if it has room, and otherwise at its rim. */
  region(region, visible) {
    const { display, surface, theme, pane } = this;
    const { disc, radius, drawn } = region;
    const { leastRadius, leastRadiusZoomedOut, smallRadius, largeRadius } = LOOK.discName;
    const { darkening, sizes, detailHeight } = LOOK.discName;
    if (radius < (display.scene.small ? leastRadius : leastRadiusZoomedOut)) return;
    const onRim = display.showsNodes || display.open[disc];
    const fill = onRim ? blend(pane.colours.ofRegion(disc), theme.foreground, darkening) : theme.foreground;
    const size = sizes[radius < smallRadius ? 0 : radius < largeRadius ? 1 : 2] - this.fontReduction;
    const style = { bold: true, ...this.halo, fill, size };
    const widest = onRim
      ? Math.max(2.3 * radius, 125 - 25 * this.fontReduction)
      : Math.max(2 * radius, 100 - 20 * this.fontReduction);
    const lines = this.fitted(display.run.names[disc], style, widest, onRim || radius < 22 ? 1 : 2);
    const detail = !onRim && radius > 20 + 11 * lines.length ? this.detailOf(disc) : "";
    const width =
      Math.max(...lines.map((line) => surface.textWidth(line, style)), surface.textWidth(detail, DETAIL)) + 2;
    const height = (size + 1) * lines.length + (detail ? detailHeight : 0);
    const inner = [0, -0.3, 0.3, -0.6, 0.6].map((share) => ({ x: region.x, y: region.y + share * radius }));
    const spots = [...(onRim ? [] : inner), ...this.rimSpots(region, visible, width, height)];
    const box = this.reserve(spots, width, height, 2, { text: lines.join(" "), region: drawn });
    if (!box) return;
    const [x, top] = [box.x + drawn.x - region.x, box.y + drawn.y - region.y - height / 2];
    lines.forEach((line, at) => surface.text(line, { x, y: top + (at + 0.5) * (size + 1) }, style));
    if (detail) surface.text(detail, { x, y: top + height - 5 }, { ...DETAIL, ...this.halo });
  }

  /** A name on at most so many lines of a width. It breaks, or ends early, where its parts meet. */
  fitted(name, style, widest, lines) {
    const fits = (text) => this.surface.textWidth(text, style) <= widest;
    const [, first, rest] = name.match(/^(.+?:|.+?(?= [&+] | etc\.$)) (.+)$/) ?? [];
    const parts = fits(name) || !first ? [name] : lines > 1 ? [first, rest] : [first.replace(/:$/, "")];
    const cut = (text) =>
      shortened(text, Math.max(Math.floor((1.2 * widest * text.length) / this.surface.textWidth(text, style)), 4));
    return parts.map(cut);
  }

  /** Around the outside, where a name cannot be taken for that of another region; and last, just inside. */
  rimSpots({ x, y, radius, disc }, visible, width, height) {
    const around = RIM_DIRECTIONS.map(([dx, dy]) => ({
      x: x + dx * (radius + 2 + 0.5 * width * Math.abs(dx)),
      y: y + dy * radius + Math.sign(dy) * (height / 2 + 1),
    }));
    const { parent } = this.display.tree;
    const others = visible.filter((other) => other.disc !== disc && parent[other.disc] === parent[disc]);
    const intrudes = (spot) => (other) => distanceToBox(other, spot, width, 0) < other.radius + 2;
    const free = around.filter((spot) => !others.some(intrudes(spot)));
    return [
      ...free,
      ...[-1, 1].map((side) => ({ x, y: y + side * Math.max(radius - height, 0) })),
      ...around.slice(0, 2),
    ];
  }

  detailOf(disc) {
    const { size, growth } = this.display.frame;
    const change = growth[disc] ? ` (${growth[disc] > 0 ? "+" : "−"}${NUMBERS.format(Math.abs(growth[disc]))})` : "";
    return NUMBERS.format(size[disc]) + change;
  }

  count(arrow) {
    const text = NUMBERS.format(arrow.nodes.length);
    const radius = Math.max(this.surface.textWidth(text, COUNT) / 2 + LOOK.count.padding, LOOK.count.leastRadius);
    const spots = arrow.route.length ? [...LOOK.count.routePoints, 0].map((at) => arrow.route[at]) : [];
    const box = this.reserve(spots, 2 * radius - 2, 2 * radius - 2, 0, { text, arrow });
    if (!box) return;
    this.surface.circle(box, radius, { fill: this.theme.foreground, stroke: this.theme.panel });
    this.surface.text(text, { x: box.x, y: box.y + 0.5 }, { ...COUNT, fill: this.theme.panel });
  }
}
