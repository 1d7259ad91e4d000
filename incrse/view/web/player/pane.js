// One pane of the player: a run on a canvas, with its caption, card and breadcrumb.

const EASING_TIME = 70; // milliseconds in which what opens or settles covers most of its way

/** Move values `share` of the way to their targets. Says whether any still has further than `near` to go. */
function approach(values, targets, share, near) {
  let moving = false;
  for (let at = 0; at < values.length; at++) {
    const left = (targets[at] - values[at]) * (1 - share);
    const far = Math.abs(left) > near;
    values[at] = far ? targets[at] - left : targets[at];
    moving ||= far;
  }
  return moving;
}

class Pane {
  constructor(player, box, data) {
    const { tree, scene, camera } = player;
    Object.assign(this, { player, box, data, find: finderIn(box), progress: 1, hovered: null, forcePositions: null });
    this.run = new RunReplay(data, tree, scene.names.length);
    // These follow the camera smoothly. `nodeAlpha` is how far the nodes are to be seen.
    [this.openness, this.nodeAlpha] = [tree.count, 1].map((size) => new Float32Array(size));
    this.canvasBox = this.find("canvas");
    this.canvas = this.canvasBox.querySelector("canvas");
    this.card = new Card(this, this.find("card"));
    this.find("title").textContent = data.title;
    this.find("title").hidden = scene.panes.length === 1 && !scene.paired;
    this.caption = new Caption(this.find("caption"));
    this.find("why").onclick = () => player.hooks.onWhy({ snapshot: player.snapshot });
    this.find("in").onclick = () => camera.zoomSmoothly(ZOOM_STEP);
    this.find("out").onclick = () => camera.zoomSmoothly(1 / ZOOM_STEP);
    camera.listen(this.canvasBox, { onTap: (point) => this.tap(point), onHover: (point) => this.hover(point) });
    this.canvasBox.ondblclick = ({ offsetX: x, offsetY: y }) => {
      const region = hitTest(this.display, { x, y }, true)?.region;
      if (region) flyToDisc(this, region.disc);
    };
    this.canvasBox.onkeydown = (event) => onPaneKey(this, event);
    this.canvasBox.onblur = () => this.highlight(null);
  }

  resize() {
    const { camera, theme } = this.player;
    Object.assign(this.canvas, { width: camera.width * devicePixelRatio, height: camera.height * devicePixelRatio });
    const context = this.canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this, { surface: new CanvasSurface(context, theme.font), stale: true, overlays: null });
    this.caption.fit();
  }

  /** Take the player's position. The transition from the last takes `duration` milliseconds. */
  show(duration) {
    const { snapshot, round, hooks, scene } = this.player;
    const oldFrame = this.frame;
    this.frame = new Frame(this.run, snapshot, round);
    Object.assign(this, { oldFrame: duration && oldFrame ? oldFrame : this.frame, stale: true });
    this.colours = new Colouring(this);
    this.transition = { duration, began: performance.now() };
    this.highlight(null);

    const { sentences, status } = this.frame;
    const annotations = (this === this.player.panes[0] && round === null && this.player.annotations[snapshot]) || {};
    const [unsure, second] = annotations.unsure ? [annotations.unsure, annotations.second].map(unpack) : [[], []];
    this.unsure = new Map(Array.from(unsure, (node, at) => [node, second[at]]));
    this.switched = new Set(annotations.switched);
    this.find("time").textContent = scene.timed ? scene.spans[snapshot] : "";
    this.find("status").textContent = this.find("status").dataset.status = status;
    this.find("why").hidden = !(hooks.onWhy && ["cycle", "limit"].includes(status));
    this.caption.show(annotations, sentences);
    this.card.show();
  }

  /**
   * Draw, `elapsed` milliseconds after the last time. `targets` are the positions of the force layout, if that is on.
   * Says whether anything is still moving.
   */
  draw(elapsed, targets) {
    const { camera, tree, scene } = this.player;
    const share = 1 - Math.exp(-elapsed / EASING_TIME);
    this.forcePositions = targets ? (this.forcePositions ?? this.mapPositions(targets)) : null;
    const settling = Boolean(targets) && approach(this.forcePositions, targets, share ** 1.4, 0.2 / camera.scale);
    // `spacing` is the usual distance between nodes, in pixels.
    const forceSpacing = 0.2 * Math.sqrt((tree.box.width * tree.box.height) / scene.mostNodes);
    const zoom = camera.scale / camera.fit;
    this.spacing = targets
      ? Math.min(forceSpacing, scene.spacing) * camera.fit * zoom ** 0.7
      : scene.spacing * camera.scale;
    if (this.stale || targets) {
      Object.assign(this, { display: new DisplayList(this), stale: false });
      this.updateOverlays();
    }
    const { duration, began } = this.transition;
    this.progress = duration ? smoothstep((performance.now() - began) / duration) : 1;
    const easing = [
      approach(this.openness, this.display.open, share, 0.03),
      approach(this.nodeAlpha, [+this.display.showsNodes], share, 0.03),
    ];
    this.surface.context.clearRect(0, 0, camera.width, camera.height);
    new Renderer(this.surface, this).render();
    return settling || this.progress < 1 || easing.includes(true);
  }

  // Positions

  /** A disc on its way from where it was to where it is. One that begins or ends does so on the spot. */
  circleOf(disc) {
    const { oldFrame, frame, progress } = this;
    const [from, to] = [oldFrame.size[disc] ? oldFrame : frame, frame.size[disc] ? frame : oldFrame];
    return {
      x: lerp(from.x[disc], to.x[disc], progress),
      y: lerp(from.y[disc], to.y[disc], progress),
      radius: lerp(oldFrame.radius[disc], frame.radius[disc], progress),
    };
  }

  positionOf(node, row, frame = this.frame) {
    return this.forcePositions
      ? { x: this.forcePositions[2 * node], y: this.forcePositions[2 * node + 1] }
      : frame.positionAt(row);
  }

  /** Where the force-directed layout sets out from. */
  mapPositions(targets) {
    const { frame } = this;
    return targets.map((position, at) =>
      frame.disc[at >> 1] === ABSENT ? position : frame.positionAt(frame.rows[at >> 1])[at & 1 ? "y" : "x"],
    );
  }

  /** Where a node is, or is at the nearest snapshot that has it. */
  nearestPosition(node) {
    const here = this.frame.disc[node] !== ABSENT;
    const row = here ? this.frame.rows[node] : this.run.nearestAppearance(node, this.player.snapshot)?.row;
    return row === undefined ? null : this.positionOf(node, row);
  }

  // Selecting and hovering

  /** The disc that the selected group has now. It has another after it gets a new parent. */
  selectedDisc() {
    const { group } = this.player.view;
    return group?.pane === this ? (group.discs.find((disc) => this.frame.size[disc]) ?? group.discs[0]) : null;
  }

  tap(point) {
    const target = hitTest(this.display, point, true);
    this.highlight(null);
    if (target?.region) selectDisc(this, target.region.disc, !this.display.showsNodes);
    else this.player.select({ selected: target?.dot.node ?? null });
  }

  hover(point) {
    const target = point && this.display?.labels ? hitTest(this.display, point, false) : null;
    this.canvasBox.style.cursor = target?.dot || target?.region ? "pointer" : "grab";
    this.highlight(target, point);
  }

  /** Highlight a target of `hitTest`, or none, with its tooltip beside a point. */
  highlight(target, at) {
    const tooltip = this.find("tooltip");
    const text = target ? new Descriptions(this).tooltip(target) : "";
    if (text !== tooltip.textContent) this.player.redraw();
    Object.assign(tooltip, { textContent: text, hidden: !target });
    this.hovered = target;
    if (!target) return;
    const { width, height } = this.player.camera;
    tooltip.style.left = `${clamp(at.x + 14, 0, Math.max(width - tooltip.offsetWidth - 6, 0))}px`;
    const top = at.y + 18 + tooltip.offsetHeight > height ? at.y - tooltip.offsetHeight - 10 : at.y + 18;
    tooltip.style.top = `${Math.max(top, 0)}px`;
  }

  /** The breadcrumb and the note; and the boxes of all `overlays`, which labels keep clear of. */
  updateOverlays() {
    const { player } = this;
    const [crumbs, trail] = [this.find("breadcrumb"), breadcrumbOf(this)];
    const key = player.camera.isFitted ? "" : `/${trail}`;
    if (key !== this.crumbKey) {
      const crumb = (text, onclick) => element("button", { onclick, title: text }, text);
      const links = trail.map((disc) => crumb(this.run.names[disc], () => flyToDisc(this, disc)));
      if (crumbs.contains(crumbs.getRootNode().activeElement)) this.canvasBox.focus({ preventScroll: true });
      const whole = crumb("Whole graph", () => player.camera.zoomToFit());
      crumbs.replaceChildren(whole, ...links);
      crumbs.hidden = !key;
      Object.assign(this, { crumbKey: key, overlays: null });
      this.canvasBox.style.touchAction = key ? "none" : "pan-y"; // zoomed out, a finger scrolls the page
    }
    const hint = `Zoom in, or click ${this.display.showsNodes ? "a node or a group" : "a disc, to open it"}.`;
    this.find("note").textContent = player.scene.note ?? (this.display.note || hint);
    if (this === player.panes[0]) updateLegend(player, this.display);
    this.overlays ??= ["location", "zoom", "card", "note", "time"].map((name) => {
      const [origin, box] = [this.canvasBox, this.find(name)].map((each) => each.getBoundingClientRect());
      const { width, height } = box;
      return { x: box.left - origin.left + width / 2, y: box.top - origin.top + height / 2, width, height };
    });
  }
}
