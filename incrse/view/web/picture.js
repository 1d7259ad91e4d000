// Chooses what is drawn of a frame from where the camera stands: regions, dots, edges, bands and arrows.

const MOST_NEWS = 40; // added edges between regions that are drawn over the bands
const MOST_BAND_ENDS = 400;
const MOST_TRAVELLERS = 400; // nodes seen travelling between closed regions
const MOST_NEIGHBOURS = 300; // of the chosen node

class Picture {
  constructor(stage) {
    const { tree, graph, camera, view, scene } = stage.player;
    Object.assign(this, { stage, tree, graph, camera, view, scene, run: stage.run, frame: stage.frame });
    Object.assign(this, { dots: [], dotOf: new Map(), bands: [], arrows: [], ended: [], note: "" });
    this.showsNodes = view.force || camera.scale >= tree.nodesAt;
    this.openRegions();
    this.placeDots();
    this.sortEdges();
    if (!view.force) this.findShifts();
  }

  /** Sets which discs are `open`, and for each disc the closed region that is its `holder`. */
  openRegions() {
    const { tree, camera, frame } = this;
    const level = this.scene.oneStep ? this.scene.height - 2 : this.view.level;
    this.open = new Uint8Array(tree.count);
    this.inView = (disc) => frame.size[disc] > 0 && camera.sees(frame.x[disc], frame.y[disc], frame.radius[disc]);
    this.holder = tree.holders((disc) => {
      // A region that only peeps in at the edge waits until the camera is much nearer.
      const late = camera.sees(frame.x[disc], frame.y[disc], 0.15 * frame.radius[disc]) ? 1 : 2;
      const wanted = level === null ? camera.scale >= late * tree.opensAt[disc] : tree.level[disc] < level;
      this.open[disc] = wanted && tree.children[disc].length > 0 && this.inView(disc);
      return !this.open[disc];
    });
  }

  circleOf(disc) {
    const { camera, frame } = this;
    const { x, y } = camera.toScreen({ x: frame.x[disc], y: frame.y[disc] });
    // One that has just ended is as large as those who left it need.
    const radius = frame.radius[disc] || this.scene.spacing * (Math.sqrt(Math.abs(frame.growth[disc])) + 0.8);
    return { x, y, disc, radius: radius * camera.scale };
  }

  nodesInView() {
    const { forcePlaces } = this.stage;
    const { x, y, width, height, scale } = this.camera;
    const { rows, disc, x: centreX, y: centreY } = this.frame;
    const { host, places } = this.run;
    const across = width / 2 / scale + this.scene.spacing;
    const down = height / 2 / scale + this.scene.spacing;
    const seen = new Int32Array(rows.length);
    let count = 0;
    for (let node = 0; node < rows.length; node++) {
      if (disc[node] === ABSENT) continue;
      const row = rows[node];
      const around = Math.max(disc[node] < 0 ? host[row] : disc[node], 0);
      const dx = (forcePlaces ? forcePlaces[2 * node] : centreX[around] + places[2 * row]) - x;
      const dy = (forcePlaces ? forcePlaces[2 * node + 1] : centreY[around] + places[2 * row + 1]) - y;
      if (Math.abs(dx) < across && Math.abs(dy) < down) seen[count++] = node;
    }
    return seen.subarray(0, count);
  }

  placeDots() {
    const { stage, camera, frame, graph, scene, view } = this;
    const seen = (this.seen = this.nodesInView());
    const fading = stage.nodeAlpha[0] > 0.02 && camera.scale > 0.6 * this.tree.nodesAt;
    const all = scene.small || view.force; // then edges may lead out of the view
    if (this.showsNodes || fading)
      for (const node of all ? frame.disc.keys() : seen) if (frame.disc[node] !== ABSENT) this.dot(node);
    const few = clamp(Math.round((camera.width * camera.height) / 40000), 3, LOOK.landmarks);
    for (const at of highest(few, seen.length, (at) => graph.degrees[seen[at]])) this.dot(seen[at]).landmark = true;
    if (this.showsNodes) {
      const involved = new Uint8Array(graph.size);
      for (const nodes of frame.involved) for (let at = 0; at < nodes.length; at++) involved[nodes[at]] = 1;
      for (const dot of this.dots) dot.involved = involved[dot.node] === 1;
    }
    this.inSight = this.dots.length;
    this.chosenEdges = [];
    if (view.selected === null || frame.disc[view.selected] === ABSENT) return;
    this.dot(view.selected).chosen = true;
    for (const row of graph.edgesOf(view.selected).slice(0, MOST_NEIGHBOURS)) {
      const ends = [this.dot(graph.u[row]), this.dot(graph.v[row])];
      for (const end of ends) end.neighbour = true;
      this.chosenEdges.push({ row, from: ends[0], to: ends[1] });
    }
  }

  /** The dot of a node, made if there is none yet. While it travels, it has a `from` and a `to`. */
  dot(node) {
    if (this.dotOf.has(node)) return this.dotOf.get(node);
    const { stage, run, frame, graph, camera, scene } = this;
    const [row, oldRow, then] = [frame.rows[node], stage.oldFrame.rows[node], run.discAt(frame.before[node])];
    const { x, y } = camera.toScreen(stage.placeOf(node, row));
    const unit = scene.oneStep ? stage.unit : Math.min(stage.unit, 14 + 0.3 * stage.unit); // near by, names need the room
    const weight = Math.min(Math.sqrt(graph.degrees[node] / graph.meanDegree), LOOK.dot.mostWeight);
    const { base, perWeight } =
      scene.small && graph.longestName <= LOOK.name.onDot ? LOOK.dot.lettered : LOOK.dot.plain;
    const radius = clamp(unit * (base + perWeight * weight), LOOK.dot.smallest, LOOK.dot.largest);
    const shifted = then >= 0 && then !== frame.disc[node];
    const isNew = run.discAt(frame.opening[node]) === ABSENT;
    const dot = {
      node,
      x,
      y,
      radius,
      shifted,
      isNew,
      switched: stage.switched.has(node),
      colour: stage.colours.ofNode(node, row),
      involved: false,
      from: null,
      to: null,
    };
    if (stage.oldFrame !== frame && run.discAt(oldRow) !== ABSENT) {
      const from = camera.toScreen(stage.placeOf(node, oldRow, stage.oldFrame));
      const bow = run.discAt(oldRow) === frame.disc[node] ? 0 : LOOK.bow.arrow; // who only closes a gap goes straight
      Object.assign(dot, { from, to: { x, y }, bow, oldColour: stage.colours.ofNode(node, oldRow) });
    }
    this.dotOf.set(node, dot);
    this.dots.push(dot);
    return dot;
  }

  /** Each edge becomes a line between two dots, or a part of the band between two regions, or is too small to see. */
  sortEdges() {
    const { graph, frame, holder } = this;
    const [drawn, seen] = [new Uint8Array(graph.size), new Uint8Array(graph.size)];
    if (this.showsNodes) for (const node of this.seen) seen[node] = 1;
    if (this.showsNodes) for (const dot of this.dots.slice(0, this.inSight)) drawn[dot.node] = 1;
    const singly = this.showsNodes && (this.view.force || !this.scene.banded);
    if (!singly) this.findBands();
    const regionOf = (node) => (frame.disc[node] < 0 ? -1 : this.meshOf(holder[frame.disc[node]]));
    const isLine = (row) => singly || regionOf(graph.u[row]) === regionOf(graph.v[row]);
    const rows = this.showsNodes
      ? graph.edgesAmong(drawn).filter((row) => seen[graph.u[row]] || seen[graph.v[row]])
      : [];
    const news = rows.filter((row) => graph.isAdded(row) && !isLine(row));

    // A removed edge may end at a node that has left: it is drawn to where that node was.
    const shown = (node) =>
      drawn[node] || (singly && frame.disc[node] === ABSENT && this.run.discAt(frame.opening[node]) >= 0);
    const removed = this.showsNodes
      ? graph.removed.filter((row) => shown(graph.u[row]) && shown(graph.v[row]) && isLine(row))
      : [];
    const kinds = { kept: [], added: news.length <= MOST_NEWS ? news : [], removed };
    for (const row of rows) if (isLine(row)) kinds[graph.isAdded(row) ? "added" : "kept"].push(row);
    this.lines = Object.fromEntries(
      Object.entries(kinds).map(([kind, all]) => [kind, this.linesOf(all, LOOK.mostLines[kind])]),
    );
  }

  /** The region within which a closed one's edges are lines: where nodes are seen, its parent in the tree. */
  meshOf(disc) {
    const parent = this.tree.parent[disc];
    return this.showsNodes && parent >= 0 && this.tree.level[parent] >= 0 ? parent : disc;
  }

  /** Of too many edges, the heaviest are drawn. Among equals the same ones win at every snapshot. */
  linesOf(rows, most) {
    const { u, v, weight, weighted } = this.graph;
    if (rows.length > most) {
      const rank = (row) => weight[row] * (1 + (Math.imul(u[row] * 7919 + v[row], 0x9e3779b1) >>> 8) / 2 ** 44);
      const least = Float64Array.from(rows, rank).sort().at(-most);
      rows = rows.filter((row) => rank(row) >= least);
      this.note = weighted ? "Only the heaviest edges are drawn." : "Only a sample of the edges is drawn.";
    }
    const endOf = (node) =>
      this.dotOf.get(node) ?? this.camera.toScreen(this.stage.placeOf(node, this.frame.opening[node]));
    return rows.map((row) => ({ row, from: endOf(u[row]), to: endOf(v[row]) }));
  }

  /** Sets the strongest `bands`, and `bandsOf`, which gives those of one region. */
  findBands() {
    const { frame, holder } = this;
    const score = (disc) => holder[disc] === disc && frame.size[disc] * (this.inView(disc) ? 1000 : 1);
    const ends = highest(MOST_BAND_ENDS, holder.length, score);
    const number = new Int16Array(holder.length).fill(ends.length); // the last lot is for all that has no band
    ends.forEach((disc, at) => (number[disc] = at));
    const lots = new Int16Array(frame.disc.length);
    for (let node = 0; node < lots.length; node++)
      lots[node] = frame.disc[node] < 0 ? ends.length : number[holder[frame.disc[node]]];
    const [count, seen] = [ends.length + 1, ends.map(this.inView)];
    const meshes = ends.map((disc) => this.meshOf(disc));
    const sums = this.graph.sumsBetween(lots, count);
    const total = (key, one = Math.floor(key / count), other = key % count) =>
      one < other && other < ends.length && (seen[one] || seen[other]) && meshes[one] !== meshes[other]
        ? sums[key] + sums[other * count + one]
        : 0;
    const band = (key) => ({
      from: this.circleOf(ends[Math.floor(key / count)]),
      to: this.circleOf(ends[key % count]),
      weight: total(key),
    });
    this.bands = highest(LOOK.mostBands, sums.length, total).map(band);
    this.bandsOf = (disc, at = ends.indexOf(disc)) => {
      const keyTo = (other) => Math.min(at, other) * count + Math.max(at, other);
      return at < 0 ? [] : highest(10, count, (other) => total(keyTo(other))).map((other) => band(keyTo(other)));
    };
  }

  /** How far along its route an arrow begins: at the rim of the old disc, if another node has taken the old seat. */
  startOf(from, to, disc) {
    const taken = this.dots.some((dot) => apart(dot.to ?? dot, from) < 1.5 * dot.radius);
    const source = this.circleOf(disc);
    let share = 0;
    while (taken && share < 0.5 && apart(along(from, to, share), source) < source.radius) share += 0.01;
    return share;
  }

  /** Sets `arrows`, the `ended` regions that they leave, the `shiftsWithin` closed ones, and `travellers`. */
  findShifts() {
    const { run, frame, holder, camera } = this;
    const was = (node) => camera.toScreen(frame.placeAt(frame.before[node]));
    const shown = this.showsNodes ? this.dots.filter((dot) => dot.shifted) : [];
    Object.assign(this, { shiftsWithin: new Map(), travellers: [] });
    const route = ({ node }) => `${holder[run.disc[frame.before[node]]]} ${holder[frame.disc[node]]}`;
    const lonely = (dot) => shown.filter((other) => route(other) === route(dot)).length <= LOOK.mostOnOneRoute;
    if (this.showsNodes && (this.scene.oneStep || (shown.length <= LOOK.mostShifts && shown.every(lonely)))) {
      const now = (dot) => ({ ...(dot.to ?? dot), radius: dot.radius });
      this.arrows = shown.map((dot) => ({
        from: { ...was(dot.node), radius: 0 },
        to: now(dot),
        nodes: [dot.node],
        dot,
        start: this.startOf(was(dot.node), now(dot), run.disc[frame.before[dot.node]]),
      }));
      const left = new Set(shown.map(({ node }) => this.tree.pathTo(run.disc[frame.before[node]])[0]));
      this.ended = [...left].filter((disc) => !frame.size[disc]).map((disc) => this.circleOf(disc));
      return;
    }
    const flows = new Map();
    for (const node of frame.shifted) {
      const [source, target] = [holder[run.disc[frame.before[node]]], holder[frame.disc[node]]];
      const key = source * holder.length + target;
      if (source === target) this.shiftsWithin.set(target, (this.shiftsWithin.get(target) ?? 0) + 1);
      else if (flows.has(key)) flows.get(key).nodes.push(node);
      else flows.set(key, { source, target, nodes: [node] });
    }
    const seen = (disc) => camera.sees(frame.x[disc], frame.y[disc], frame.radius[disc]);
    const all = [...flows.values()].filter(({ source, target }) => seen(source) && seen(target));
    const few = camera.width < 500 || (this.showsNodes && !this.scene.small) ? LOOK.mostFlows / 2 : LOOK.mostFlows;
    const largest = highest(few, all.length, (at) => all[at].nodes.length).map((at) => all[at]);
    this.arrows = largest
      .filter(({ nodes }) => all.length <= few || nodes.length > 0.12 * largest[0].nodes.length)
      .map(({ source, target, nodes }) => ({ from: this.circleOf(source), to: this.circleOf(target), nodes }));
    this.ended = this.arrows.map(({ from }) => from).filter(({ disc }) => !frame.size[disc]);
    if (all.length > few)
      this.note = `The ${this.arrows.length} largest of ${NUMBERS.format(all.length)} flows are drawn.`;
    const { oldFrame } = this.stage;
    if (this.showsNodes || oldFrame === frame) return;
    const movers = frame.shifted.filter((node) => run.discAt(oldFrame.rows[node]) >= 0);
    const every = Math.ceil(movers.length / MOST_TRAVELLERS);
    this.travellers = movers
      .filter((_, at) => at % every === 0)
      .map((node) => [oldFrame, frame].map((each) => camera.toScreen(each.placeAt(each.rows[node]))));
  }
}
