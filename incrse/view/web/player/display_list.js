// What is drawn of a frame for the present camera, in pixels. It is made again when either changes.
// A region is a disc as it is seen: open, with its children drawn in it, or closed. A dot is a node as it is drawn.

const MOST_NEIGHBOURS = 300; // of the selected node

class DisplayList {
  constructor(pane) {
    const { tree, graph, camera, view, scene } = pane.player;
    Object.assign(this, { pane, tree, graph, camera, view, scene, run: pane.run, frame: pane.frame });
    Object.assign(this, { dots: [], dotOf: new Map(), bands: [], arrows: [], ended: [], movingNodes: [], note: "" });
    this.showsNodes = view.force || camera.scale >= tree.nodesAt;
    this.openRegions();
    this.placeDots();
    addEdges(this);
    if (!view.force) addArrows(this);
  }

  /** Sets which discs are `open`, and each one's `closedAncestor`: the outermost closed disc around it, or itself. */
  openRegions() {
    const { tree, camera, frame } = this;
    const level = this.scene.oneStep ? this.scene.height - 2 : this.view.level;
    this.open = new Uint8Array(tree.count);
    this.inView = (disc) => frame.size[disc] > 0 && camera.isVisible(frame.x[disc], frame.y[disc], frame.radius[disc]);
    this.closedAncestor = tree.outermostWhere((disc) => {
      // A region that only reaches in at the edge waits until the camera is much nearer.
      const late = camera.isVisible(frame.x[disc], frame.y[disc], 0.15 * frame.radius[disc]) ? 1 : 2;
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

  /** This makes no object for each node, as `positionOf` would. */
  nodesInView() {
    const { forcePositions } = this.pane;
    const { x, y, width, height, scale } = this.camera;
    const { rows, disc, x: centreX, y: centreY } = this.frame;
    const { origin, offsets } = this.run;
    const across = width / 2 / scale + this.scene.spacing;
    const down = height / 2 / scale + this.scene.spacing;
    const seen = new Int32Array(rows.length);
    let count = 0;
    for (let node = 0; node < rows.length; node++) {
      if (disc[node] === ABSENT) continue;
      const row = rows[node];
      const around = Math.max(origin[row], 0);
      const dx = (forcePositions ? forcePositions[2 * node] : centreX[around] + offsets[2 * row]) - x;
      const dy = (forcePositions ? forcePositions[2 * node + 1] : centreY[around] + offsets[2 * row + 1]) - y;
      if (Math.abs(dx) < across && Math.abs(dy) < down) seen[count++] = node;
    }
    return seen.subarray(0, count);
  }

  placeDots() {
    const { pane, camera, frame, graph, scene, view } = this;
    const seen = (this.seen = this.nodesInView());
    const fading = pane.nodeAlpha[0] > 0.02 && camera.scale > 0.6 * this.tree.nodesAt;
    const all = scene.small || view.force; // then edges may lead out of the view
    if (this.showsNodes || fading)
      for (const node of all ? frame.disc.keys() : seen) if (frame.disc[node] !== ABSENT) this.dot(node);
    const few = clamp(Math.round((camera.width * camera.height) / 40000), 3, LOOK.landmarks);
    for (const at of topK(few, seen.length, (at) => graph.degrees[seen[at]])) this.dot(seen[at]).landmark = true;
    if (this.showsNodes) {
      const involved = new Uint8Array(graph.size);
      for (const nodes of frame.involved) for (let at = 0; at < nodes.length; at++) involved[nodes[at]] = 1;
      for (const dot of this.dots) dot.involved = involved[dot.node] === 1;
    }
    this.ownDots = this.dots.length; // the rest are only there as neighbours of the selected node
    this.selectedEdges = [];
    if (view.selected === null || frame.disc[view.selected] === ABSENT) return;
    this.dot(view.selected).selected = true;
    for (const row of graph.edgesOf(view.selected).slice(0, MOST_NEIGHBOURS)) {
      const ends = [this.dot(graph.u[row]), this.dot(graph.v[row])];
      for (const end of ends) end.neighbour = true;
      this.selectedEdges.push({ row, from: ends[0], to: ends[1] });
    }
  }

  /** The dot of a node, made if there is none yet. While it travels, it has a `from` and a `to`. */
  dot(node) {
    if (this.dotOf.has(node)) return this.dotOf.get(node);
    const { pane, run, frame, graph, camera, scene } = this;
    const [row, oldRow, then] = [frame.rows[node], pane.oldFrame.rows[node], run.discAt(frame.before[node])];
    const { x, y } = camera.toScreen(pane.positionOf(node, row));
    // Near by, names need the room.
    const spacing = scene.oneStep ? pane.spacing : Math.min(pane.spacing, 14 + 0.3 * pane.spacing);
    const weight = Math.min(Math.sqrt(graph.degrees[node] / graph.meanDegree), LOOK.dot.mostWeight);
    const { base, perWeight } =
      scene.small && graph.longestName <= LOOK.name.onDot ? LOOK.dot.lettered : LOOK.dot.plain;
    const radius = clamp(spacing * (base + perWeight * weight), LOOK.dot.smallest, LOOK.dot.largest);
    const shifted = then >= 0 && then !== frame.disc[node];
    const isNew = run.discAt(frame.startRows[node]) === ABSENT;
    const dot = {
      node,
      x,
      y,
      radius,
      shifted,
      isNew,
      switched: pane.switched.has(node),
      colour: pane.colours.ofNode(node, row),
      involved: false,
      from: null,
      to: null,
    };
    if (pane.oldFrame !== frame && run.discAt(oldRow) !== ABSENT) {
      const from = camera.toScreen(pane.positionOf(node, oldRow, pane.oldFrame));
      const bow = run.discAt(oldRow) === frame.disc[node] ? 0 : LOOK.bow.arrow; // who only closes a gap goes straight
      Object.assign(dot, { from, to: { x, y }, bow, oldColour: pane.colours.ofNode(node, oldRow) });
    }
    this.dotOf.set(node, dot);
    this.dots.push(dot);
    return dot;
  }
}
