// One pane of the player: a run on a canvas, with its caption, card and breadcrumb.

const EASE = 70; // milliseconds in which what opens or settles covers most of its way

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

class Stage {
  constructor(player, box, pane) {
    const { tree, scene, camera } = player;
    Object.assign(this, { player, box, pane, share: 1, hovered: null, forcePlaces: null });
    this.run = new RunReplay(pane, tree, scene.names.length);
    // These follow the camera smoothly. `nodeAlpha` is how far the nodes are to be seen.
    [this.openness, this.nodeAlpha] = [tree.count, 1].map((size) => new Float32Array(size));
    this.surface = this.find("canvas");
    this.canvas = this.surface.querySelector("canvas");
    this.card = new Card(this, this.find("card"));
    this.find("title").textContent = pane.title;
    this.find("title").hidden = scene.panes.length === 1 && !scene.paired;
    this.caption = new Caption(this.find("caption"));
    this.find("why").onclick = () => player.hooks.onWhy({ snapshot: player.snapshot });
    this.find("in").onclick = () => camera.zoomSmoothly(1.6);
    this.find("out").onclick = () => camera.zoomSmoothly(1 / 1.6);
    camera.listen(this.surface, { onTap: (point) => this.tap(point), onHover: (point) => this.hover(point) });
    this.surface.ondblclick = ({ offsetX: x, offsetY: y }) => {
      const region = thingAt(this.picture, { x, y }, true)?.region;
      if (region) player.flyToRegion(this, region.disc);
    };
    this.surface.onkeydown = (event) => steer(this, event);
    this.surface.onblur = () => this.point(null);
  }

  find(name) {
    return this.box.querySelector(`.incrse-${name}`);
  }

  resize() {
    const { camera, theme } = this.player;
    Object.assign(this.canvas, { width: camera.width * devicePixelRatio, height: camera.height * devicePixelRatio });
    const context = this.canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this, { pen: new CanvasPen(context, theme.font), stale: true, covered: null });
    this.caption.fit();
  }

  /** Take the player's position. Nodes need `duration` milliseconds to travel from where they were. */
  show(duration) {
    const { snapshot, round, hooks, scene } = this.player;
    const oldFrame = this.frame;
    this.frame = new Frame(this.run, snapshot, round);
    Object.assign(this, { oldFrame: duration && oldFrame ? oldFrame : this.frame, stale: true });
    this.colours = new Colouring(this);
    this.journey = { duration, began: performance.now() };
    this.point(null);

    const { sentences, status } = this.frame;
    const notes = (this === this.player.stages[0] && round === null && this.player.notes[snapshot]) || {};
    const seconds = notes.unsure ? unpack(notes.second) : [];
    this.unsure = new Map(Array.from(notes.unsure ? unpack(notes.unsure) : [], (node, at) => [node, seconds[at]]));
    this.switched = new Set(notes.switched);
    this.find("when").textContent = scene.timed ? scene.spans[snapshot] : "";
    this.find("status").textContent = this.find("status").dataset.status = status;
    this.find("why").hidden = !(hooks.onWhy && ["cycle", "limit"].includes(status));
    this.caption.show(notes, sentences);
    this.card.show();
  }

  /**
   * Draw, `elapsed` milliseconds after the last time. `targets` are the places of the force layout, if that is on.
   * Says whether anything is still moving.
   */
  draw(elapsed, targets) {
    const { camera, tree, scene } = this.player;
    const share = 1 - Math.exp(-elapsed / EASE);
    this.forcePlaces = targets ? (this.forcePlaces ?? this.mapPlaces(targets)) : null;
    const settling = Boolean(targets) && approach(this.forcePlaces, targets, share ** 1.4, 0.2 / camera.scale);
    const roomy = 0.2 * Math.sqrt((tree.box.width * tree.box.height) / scene.mostNodes);
    const zoom = camera.scale / camera.fit;
    this.unit = targets ? Math.min(roomy, scene.spacing) * camera.fit * zoom ** 0.7 : scene.spacing * camera.scale;
    if (this.stale || targets) {
      Object.assign(this, { picture: new Picture(this), stale: false });
      this.showWhere();
    }
    const { duration, began } = this.journey;
    this.share = duration ? smooth((performance.now() - began) / duration) : 1;
    const easing = [
      approach(this.openness, this.picture.open, share, 0.03),
      approach(this.nodeAlpha, [+this.picture.showsNodes], share, 0.03),
    ];
    this.pen.context.clearRect(0, 0, camera.width, camera.height);
    new Painter(this.pen, this).paint();
    return settling || this.share < 1 || easing.includes(true);
  }

  // Places

  /** A disc on its way from where it was to where it is. One that begins or ends does so on the spot. */
  circleOf(disc) {
    const { oldFrame, frame, share } = this;
    const [from, to] = [oldFrame.size[disc] ? oldFrame : frame, frame.size[disc] ? frame : oldFrame];
    return {
      x: between(from.x[disc], to.x[disc], share),
      y: between(from.y[disc], to.y[disc], share),
      radius: between(oldFrame.radius[disc], frame.radius[disc], share),
    };
  }

  placeOf(node, row, frame = this.frame) {
    return this.forcePlaces
      ? { x: this.forcePlaces[2 * node], y: this.forcePlaces[2 * node + 1] }
      : frame.placeAt(row);
  }

  /** Where the force-directed layout sets out from. */
  mapPlaces(targets) {
    const { frame } = this;
    return targets.map((place, at) =>
      frame.disc[at >> 1] === ABSENT ? place : frame.placeAt(frame.rows[at >> 1])[at & 1 ? "y" : "x"],
    );
  }

  /** Where a node is, or is at the nearest snapshot that has it. */
  whereabouts(node) {
    const here = this.frame.disc[node] !== ABSENT;
    const row = here ? this.frame.rows[node] : this.run.nearestAppearance(node, this.player.snapshot)?.row;
    return row === undefined ? null : this.placeOf(node, row);
  }

  // Choosing and pointing

  /** The disc that the chosen group has now. It has another after it gets a new parent. */
  chosenRegion() {
    const { group } = this.player.view;
    return group?.stage === this ? (group.discs.find((disc) => this.frame.size[disc]) ?? group.discs[0]) : null;
  }

  tap(point) {
    const thing = thingAt(this.picture, point, true);
    this.point(null);
    if (thing?.region) this.player.chooseRegion(this, thing.region.disc, !this.picture.showsNodes);
    else this.player.choose({ selected: thing?.dot.node ?? null });
  }

  hover(point) {
    const thing = point && this.picture?.labels ? thingAt(this.picture, point, false) : null;
    this.surface.style.cursor = thing?.dot || thing?.region ? "pointer" : "grab";
    this.point(thing, point);
  }

  /** Bring a thing out, and say beside a point what it is. */
  point(thing, at) {
    const tip = this.find("tip");
    const text = thing ? new Describer(this).thing(thing) : "";
    if (text !== tip.textContent) this.player.redraw();
    Object.assign(tip, { textContent: text, hidden: !thing });
    this.hovered = thing;
    if (!thing) return;
    const { width, height } = this.player.camera;
    tip.style.left = `${clamp(at.x + 14, 0, Math.max(width - tip.offsetWidth - 6, 0))}px`;
    tip.style.top = `${Math.max(at.y + 18 + tip.offsetHeight > height ? at.y - tip.offsetHeight - 10 : at.y + 18, 0)}px`;
  }

  /** The regions that fill the view, outermost first. */
  trail() {
    const { tree, camera, view } = this.player;
    if (view.force || camera.scale < 1.1 * camera.fit) return [];
    const fills = (disc) =>
      Math.hypot(this.frame.x[disc] - camera.x, this.frame.y[disc] - camera.y) < this.frame.radius[disc] &&
      (this.frame.radius[disc] * camera.scale > 0.36 * Math.min(camera.width, camera.height) || disc === nearest);
    const path = [];
    const nearest = this.picture.showsNodes ? (this.frame.disc[view.selected] ?? this.chosenRegion()) : null;
    for (let parts = tree.tops, disc; (disc = parts.find(fills)) !== undefined; parts = tree.children[disc])
      path.push(disc);
    return path.filter((disc, at) => at === 0 || tree.children[path[at - 1]].length > 1);
  }

  /** The breadcrumb and the note; and which parts of the pane they and the card hide. */
  showWhere() {
    const { player } = this;
    const [crumbs, trail] = [this.find("crumbs"), this.trail()];
    const key = player.camera.isHome ? "" : `/${trail}`;
    if (key !== this.crumbKey) {
      const crumb = (text, onclick) => element("button", { onclick, title: text }, text);
      const links = trail.map((disc) => crumb(this.run.names[disc], () => player.flyToRegion(this, disc)));
      if (crumbs.contains(crumbs.getRootNode().activeElement)) this.surface.focus({ preventScroll: true });
      crumbs.replaceChildren(
        crumb("Whole graph", () => player.camera.goHome()),
        ...links,
      );
      crumbs.hidden = !key;
      Object.assign(this, { crumbKey: key, covered: null });
      this.surface.style.touchAction = key ? "none" : "pan-y"; // from afar, a finger scrolls the page
    }
    const hint = `Zoom in, or click ${this.picture.showsNodes ? "a node or a group" : "a region, to open it"}.`;
    this.find("note").textContent = player.scene.note ?? (this.picture.note || hint);
    if (this === player.stages[0]) player.showKey(this.picture);
    this.covered ??= ["where", "zoom", "card", "note", "when"].map((name) => {
      const [origin, box] = [this.surface, this.find(name)].map((each) => each.getBoundingClientRect());
      const { width, height } = box;
      return { x: box.left - origin.left + width / 2, y: box.top - origin.top + height / 2, width, height };
    });
  }
}
