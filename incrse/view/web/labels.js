// Names and counts on the picture. The most important come first, and one that finds no free place is left out.
// Places are chosen for where things will come to rest, so that names do not flicker while nodes travel.

const UNIT_FOR_LETTERS = [0, 7, 9, 11, 26]; // from which zoom names of each length fit on their dots
const DETAIL = { size: 11 };
const COUNT = { size: 11, bold: true };

/** The distance of a point from a box with a `centre`. */
const gapTo = ({ x, y }, centre, width, height) =>
  Math.hypot(Math.max(Math.abs(x - centre.x) - width / 2, 0), Math.max(Math.abs(y - centre.y) - height / 2, 0));

/** A circle around the head of a node's arrow. */
const headOf = ({ from, to }) => ({
  ...along(from, to, 1 - (to.radius + 8) / apart(from, to)),
  radius: LOOK.arrow.headBase,
});

class Labeller {
  constructor({ pen, stage, picture, theme, nodeAlpha }) {
    Object.assign(this, { pen, stage, picture, theme, nodeAlpha, labels: [], taken: [...stage.covered] });
    this.cramped = picture.camera.width < 450 ? 1.5 : 0; // how much smaller the letters are
    this.halo = { fill: theme.ink, stroke: theme.panel };
  }

  /** Gives the boxes that were written in, each with its `text` and the thing that it names. */
  write() {
    const { picture } = this;
    const { dots, regions, graph, camera, showsNodes } = picture;
    const inside = ({ x, y }) => x > 0 && y > 0 && x < camera.width && y < camera.height;
    const named = dots.filter((dot) => inside(dot.to ?? dot) && (showsNodes || dot.landmark || dot.chosen));
    if (showsNodes && this.stage.unit >= UNIT_FOR_LETTERS[graph.longestName]) this.onDots(named.splice(0));
    // Those who moved are named first: who switched for good if that is known, and otherwise all, if they are few.
    const fewShifts = picture.arrows.length <= LOOK.fewShifts && picture.arrows[0]?.dot && !this.stage.switched.size;
    for (const dot of named) dot.news = showsNodes && (dot.switched || (dot.shifted && Boolean(fewShifts)));
    const rank = (dot) => (dot.chosen ? 4 : dot.landmark && !showsNodes ? 3 : dot.news ? 2 : dot.neighbour ? 1 : 0);
    const fame = picture.scene.small ? graph.totalDegrees() : graph.degrees; // the same names from step to step
    named.sort((a, b) => rank(b) - rank(a) || fame[b.node] - fame[a.node]);
    const shown = regions
      .filter((region) => region.shown > 0.5 && picture.frame.size[region.disc] > 0)
      .map((region) => ({ ...region, ...picture.circleOf(region.disc), drawn: region }))
      .sort((a, b) => b.radius - a.radius);
    this.tops = shown.filter(({ depth }) => depth === 0);

    // The nearer the nodes are seen, the more are named, and the closer their names may stand.
    // Real names are worth more room than short ids.
    const worded = picture.scene.small && graph.longestName > LOOK.name.onDot;
    const room = worded ? 2 : clamp(44 - 2.2 * this.stage.unit, 5, 26);
    const most = (camera.width * camera.height * clamp(this.stage.unit / 10, 0.6, 3)) / (worded ? 6000 : 12000);
    const mostNames = clamp(Math.round((camera.width * camera.height) / 13000), 12, 32); // of regions
    this.absentee();
    for (const dot of named.slice(0, 3)) if (rank(dot) > 2) this.node(dot, 1);
    for (const region of shown.filter(({ disc }) => !picture.open[disc]).slice(0, mostNames))
      this.region(region, shown);
    for (const arrow of picture.arrows) if (!arrow.dot) this.count(arrow);
    for (const region of shown.filter(({ disc }) => picture.open[disc]).slice(0, mostNames)) this.region(region, shown);
    for (const ended of picture.ended) this.ended(ended);
    for (const [at, dot] of named.slice(0, 8 * most).entries()) {
      if ((at > 2 || rank(dot) <= 2) && this.labels.length < most + Math.min(shown.length, mostNames))
        this.node(dot, rank(dot) > 1 ? 1 : room);
    }
    return this.labels;
  }

  /** Takes the first of some spots where a box lies in the pane and `room` away from all others. */
  claim(spots, width, height, room, label) {
    const { camera } = this.picture;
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
    const { names } = this.picture.scene;
    const sizeOf = ({ node, radius }) => Math.floor(clamp(radius * [1, 1.3, 1.25, 1, 0.75][names[node].length], 6, 20));
    for (const dot of dots.sort((a, b) => sizeOf(a) - sizeOf(b))) {
      const unsure = this.picture.view.confidence && this.stage.unsure.has(dot.node);
      const fill = unsure ? this.theme.ink : isPale(dot.colour) ? "#15171c" : "#ffffff";
      const style = { size: sizeOf(dot), bold: true, fill };
      this.pen.text(names[dot.node], { x: dot.x, y: dot.y + 0.5 }, style);
      this.labels.push({ x: dot.x, y: dot.y, width: 1.4 * dot.radius, height: dot.radius, text: names[dot.node], dot });
    }
  }

  node(dot, room) {
    const { x, y } = dot.to ?? dot;
    const covered = (box) => Math.abs(box.x - x) < box.width / 2 + 2 && Math.abs(box.y - y) < box.height / 2 + 2;
    if (!this.picture.showsNodes && !dot.chosen && this.taken.some(covered)) return;
    const text = shortened(this.picture.scene.names[dot.node], LOOK.name.letters);
    const style = { size: LOOK.name.size - this.cramped, ...this.halo, bold: dot.chosen || dot.news };
    const width = this.pen.widthOf(text, style) + 2;
    const clear = Math.max(dot.radius, 2.5) + (dot.chosen ? 7 : 1);
    const [across, down] = [clear + 1 + width / 2, clear + 6];
    const spots = LOOK.name.sides.map(([dx, dy]) => ({ x: x + dx * across, y: y + dy * down }));
    const box = this.claim(this.unambiguous(spots, dot, width), width, 12, room, { text, dot });
    if (!box) return;
    this.pen.text(text, { x: box.x + dot.x - x, y: box.y + dot.y - y }, style);
    if (this.picture.showsNodes || !dot.landmark) return;
    this.pen.circle(dot, 2.8, { fill: this.theme.ink, stroke: this.theme.panel });
    this.taken.push({ x, y, width: 4, height: 4 });
  }

  /** The spots where a name touches no other dot, group or arrowhead. A name that must be written may take the rest. */
  unambiguous(spots, dot, width) {
    const { scene, showsNodes, dots, arrows } = this.picture;
    if (!scene.small || !showsNodes) return spots;
    const own = dot.to ?? dot;
    const others = [
      ...dots.filter((other) => other !== dot && Math.abs((other.to ?? other).y - own.y) < 60),
      ...arrows.filter((arrow) => arrow.dot).map(headOf),
    ];
    const touches = (spot) => (other) => gapTo(other.to ?? other, spot, width + 10, 10) < other.radius;
    const foreign = this.tops.filter((top) => apart(top, own) > top.radius);
    const home = spots.filter((spot) => !foreign.some(touches(spot)));
    const clear = home.filter((spot) => !others.some(touches(spot)));
    return [...clear, ...(dot.chosen ? spots : dot.news || dot.neighbour ? home : [])];
  }

  /** A group that has just lost its last member is named once more, so that its arrows have a source. */
  ended({ x, y, disc, radius }) {
    if (radius < 20) return;
    const style = { size: LOOK.name.size - this.cramped, ...this.halo, fill: this.theme.faint };
    const [text] = this.fitted(this.picture.run.names[disc], style, 3 * radius, 1);
    const spots = [1, -1].map((side) => ({ x, y: y + side * (radius + 8) }));
    const box = this.claim(spots, this.pen.widthOf(text, style), 12, 2, { text });
    if (box) this.pen.text(text, box, style);
  }

  /** A chosen node that is not in this snapshot is marked where it is at another. */
  absentee() {
    const { view, frame, camera } = this.picture;
    if (view.selected === null || frame.disc[view.selected] !== ABSENT) return;
    const place = this.stage.whereabouts(view.selected);
    if (!place) return;
    const ghost = { ...camera.toScreen(place), node: view.selected, radius: 2, chosen: true };
    this.pen.circle(ghost, 8, { stroke: this.theme.accent, width: 2, dash: [3, 3] });
    this.node(ghost, 1);
  }

  /** On a closed region if it has room, and otherwise at its rim. */
  region(region, rivals) {
    const { picture, pen, theme, stage } = this;
    const { disc, radius, drawn } = region;
    if (radius < (picture.scene.small ? 5 : 14)) return;
    const onRim = picture.showsNodes || picture.open[disc];
    const fill = onRim ? blend(stage.colours.ofRegion(disc), theme.ink, LOOK.name.regionInk) : theme.ink;
    const style = { bold: true, ...this.halo, fill, size: (radius < 50 ? 12 : radius < 110 ? 13 : 15) - this.cramped };
    const widest = onRim
      ? Math.max(2.3 * radius, 125 - 25 * this.cramped)
      : Math.max(2 * radius, 100 - 20 * this.cramped);
    const lines = this.fitted(picture.run.names[disc], style, widest, onRim || radius < 22 ? 1 : 2);
    const detail = !onRim && radius > 20 + 11 * lines.length ? this.detailOf(disc) : "";
    const width = Math.max(...lines.map((line) => pen.widthOf(line, style)), pen.widthOf(detail, DETAIL)) + 2;
    const height = (style.size + 1) * lines.length + (detail ? 13 : 0);
    const inner = [0, -0.3, 0.3, -0.6, 0.6].map((share) => ({ x: region.x, y: region.y + share * radius }));
    const spots = [...(onRim ? [] : inner), ...this.rimSpots(region, rivals, width, height)];
    const box = this.claim(spots, width, height, 2, { text: lines.join(" "), region: drawn });
    if (!box) return;
    const [x, top] = [box.x + drawn.x - region.x, box.y + drawn.y - region.y - height / 2];
    lines.forEach((line, at) => pen.text(line, { x, y: top + (at + 0.5) * (style.size + 1) }, style));
    if (detail) pen.text(detail, { x, y: top + height - 5 }, { ...DETAIL, ...this.halo });
  }

  /** A name on at most so many lines of a width. It breaks, or ends early, where its parts meet. */
  fitted(name, style, widest, lines) {
    const fits = (text) => this.pen.widthOf(text, style) <= widest;
    const [, first, rest] = name.match(/^(.+?:|.+?(?= [&+] | etc\.$)) (.+)$/) ?? [];
    const parts = fits(name) || !first ? [name] : lines > 1 ? [first, rest] : [first.replace(/:$/, "")];
    const cut = (text) =>
      shortened(text, Math.max(Math.floor((1.2 * widest * text.length) / this.pen.widthOf(text, style)), 4));
    return parts.map(cut);
  }

  /** Around the outside, where a name cannot be taken for that of another region; and last, just inside. */
  rimSpots({ x, y, radius, disc }, rivals, width, height) {
    const around = [
      [0, -1],
      [0, 1],
      [-0.6, -0.8],
      [0.6, -0.8],
      [-0.6, 0.8],
      [0.6, 0.8],
      [-1, 0],
      [1, 0],
    ].map(([dx, dy]) => ({
      x: x + dx * (radius + 2 + 0.5 * width * Math.abs(dx)),
      y: y + dy * radius + Math.sign(dy) * (height / 2 + 1),
    }));
    const { parent } = this.picture.tree;
    const others = rivals.filter((other) => other.disc !== disc && parent[other.disc] === parent[disc]);
    const intrudes = (spot) => (other) => gapTo(other, spot, width, 0) < other.radius + 2;
    const free = around.filter((spot) => !others.some(intrudes(spot)));
    return [
      ...free,
      ...[-1, 1].map((side) => ({ x, y: y + side * Math.max(radius - height, 0) })),
      ...around.slice(0, 2),
    ];
  }

  detailOf(disc) {
    const { size, growth } = this.picture.frame;
    const change = growth[disc] ? ` (${growth[disc] > 0 ? "+" : "−"}${NUMBERS.format(Math.abs(growth[disc]))})` : "";
    return NUMBERS.format(size[disc]) + change;
  }

  count(arrow) {
    const text = NUMBERS.format(arrow.nodes.length);
    const radius = Math.max(this.pen.widthOf(text, COUNT) / 2 + 3, 8);
    const spots = arrow.route.length ? [8, 6, 10, 4, 12, 2, 0].map((at) => arrow.route[at]) : [];
    const box = this.claim(spots, 2 * radius - 2, 2 * radius - 2, 0, { text, arrow });
    if (!box) return;
    this.pen.circle(box, radius, { fill: this.theme.ink, stroke: this.theme.panel });
    this.pen.text(text, { x: box.x, y: box.y + 0.5 }, { ...COUNT, fill: this.theme.panel });
  }
}
