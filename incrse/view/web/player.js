// The player: what is loaded and chosen, and the panes and charts that follow that.

const NARROW = 640; // pixels; below this the parts stand one under another
const READABLE = 15; // pixels for the map's unit, when a node is flown to

class Player {
  /** Of several on one page, the one that keys pressed outside them steer. */
  static active = null;

  /** `hooks` may have `onChange(state)`, `onWhy({ snapshot, node, frame })` and `pageKeys`. */
  constructor(root, hooks = {}) {
    Object.assign(this, {
      root,
      hooks,
      blank: root.cloneNode(true),
      notes: {},
      stages: [],
      panels: [],
      snapshot: 0,
      round: null,
      ending: new AbortController(),
    });
    root.player = this;
    this.playback = new Playback(this);
    this.search = new Search(this);
    this.find("fit").onclick = () => this.allStages.forEach(({ player }) => player.camera.goHome());
    this.find("png").onclick = () => savePng(this);
    this.find("svg").onclick = () => saveSvg(this);
    this.find("known").onchange = ({ target }) => this.setView({ byGroups: target.checked });
    this.find("confidence").onchange = ({ target }) => this.setView({ confidence: target.checked });
    this.find("force").onchange = ({ target }) => this.setView({ force: target.checked });
    this.find("level").onchange = ({ target }) => this.setState({ level: target.value ? +target.value : null });
    // After a choice with the mouse, the arrow keys should step again and not choose on.
    for (const menu of root.querySelectorAll("select")) {
      menu.onkeydown = menu.onpointerdown = ({ type }) => (this.byKeyboard = type === "keydown");
      menu.addEventListener("change", () => this.byKeyboard || this.find("scrub").focus({ preventScroll: true }));
    }
    root.onpointerenter = () => (Player.active = this);
    root.onkeydown = (event) => playByKey(this, event);
    const onPageKey = (event) => {
      if (!Player.active?.root.isConnected) Player.active = this;
      if (Player.active === this) playByKey(this, event);
    };
    if (hooks.pageKeys) document.addEventListener("keydown", onPageKey, { signal: this.ending.signal });
    this.sizes = new ResizeObserver(() => this.remeasure());
    this.sizes.observe(this.find("panes"));
    document.fonts.ready.then(() => this.restyle());
    this.setDark(false);
  }

  find(name) {
    return this.root.querySelector(`.incrse-${name}`);
  }

  /** With that of the run beside, from left to right. */
  get allStages() {
    const stages = [...this.stages, ...(this.beside?.player.stages ?? [])];
    return this.scene.beside?.first ? stages.reverse() : stages;
  }

  add(template, parent) {
    return this.find(parent).appendChild(this.find(template).content.firstElementChild.cloneNode(true));
  }

  destroy() {
    this.playback.setPlaying(false);
    cancelAnimationFrame(this.animation);
    this.ending.abort();
    this.sizes.disconnect();
    this.setCharts([]);
    this.beside?.destroy();
    this.find("panes").replaceChildren();
    Object.assign(this, { stages: [], scene: null, beside: null, animation: null });
  }

  // What is shown

  /** `data` has a `scene`, and may have `charts` and `annotations`. */
  load({ scene, charts = [], annotations = null }, snapshot = 0) {
    this.beside?.destroy();
    this.beside = scene.beside ? new Beside(this, scene.beside) : null;
    this.root.classList.toggle("paired", Boolean(scene.beside));
    const checked = (name, offered) => !(this.find(name).hidden = !offered) && this.find(name).control.checked;
    Object.assign(this, { scene, tree: new DiscTree(scene), graph: new GraphReplay(scene), forceLayout: null });
    this.camera = new Camera(this.tree.box, () => this.refresh());
    this.view = { selected: null, group: null, level: null };
    this.view.byGroups = checked("known", scene.groups);
    this.view.force = checked("force", scene.hasForceLayout);
    const height = Math.max(scene.height, scene.beside?.scene.height ?? 0);
    const levels = Array.from({ length: height - 1 }, (_, level) => new Option(`Level ${level}`, level));
    this.find("level").replaceChildren(new Option("Levels by zoom", ""), ...levels);
    this.find("level").hidden = scene.oneStep || (height === 2 && this.tree.tops.length === this.tree.count);
    this.find("unit").hidden = Boolean(scene.oneStep);
    this.find("panes").replaceChildren();
    this.stages = scene.panes.map((pane) => new Stage(this, this.add("pane-template", "panes"), pane));
    this.search.reset();
    this.setCharts(charts);
    this.root.classList.add("ready");
    this.restyle();
    this.takeNotes(annotations);
    this.playback.buildTimeline(snapshot, scene.startAtEnd ? null : 0);
    this.beside?.followView();
  }

  setCharts(charts) {
    for (const panel of this.panels) panel.destroy();
    this.panels = charts.map((chart) => new ChartPanel(this, this.add("chart-template", "charts"), chart));
    this.root.classList.toggle("with-charts", charts.length > 0);
  }

  /** What view/annotations.py has found, which may come later than the scene. */
  annotate(annotations) {
    this.takeNotes(annotations);
    this.playback.markTurningPoints();
    this.show(this.snapshot, this.round, 0);
  }

  takeNotes(annotations) {
    this.notes = annotations ?? {};
    const label = this.find("confidence");
    label.hidden = !Object.values(this.notes).some(({ unsure }) => unsure);
    this.view.confidence = !label.hidden && label.control.checked;
  }

  setDark(dark) {
    if (this.theme && dark === this.root.classList.contains("dark")) return;
    this.root.classList.toggle("dark", dark);
    this.restyle();
  }

  restyle() {
    this.beside?.player.setDark(this.root.classList.contains("dark"));
    this.theme = themeOf(this.root, this.scene);
    if (!this.scene) return;
    this.find("key-known").replaceChildren(...keyToKnown(this.scene.groups?.names ?? [], this.theme.known));
    this.camera.width = 0; // so that the panes get new pens
    this.remeasure();
  }

  /** The key lists only the marks that this picture can have. */
  showKey({ showsNodes, bands }) {
    const { scene, view } = this;
    const shown = {
      near: showsNodes && !view.byGroups,
      changed: this.allStages.some(({ player }) => !player.scene.churns),
      band: bands.length,
      shift: !view.force,
      woke: scene.oneStep,
      known: view.byGroups,
    };
    for (const [name, wanted] of Object.entries(shown)) this.find(`key-${name}`).toggleAttribute("hidden", !wanted);
  }

  // State, as a host reads and sets it

  get state() {
    return { snapshot: this.snapshot, round: this.round, selected: this.view.selected, level: this.view.level };
  }

  setState({ snapshot, round, selected, level }) {
    const levels = this.find("level").length - 1;
    this.quiet = true;
    if ((snapshot ?? this.snapshot) !== this.snapshot || (round !== undefined && round !== this.round)) {
      this.playback.goToSnapshot(snapshot ?? this.snapshot, round);
    }
    if (level !== undefined)
      this.setView({ level: level === null ? null : clamp(level < 0 ? level + levels : level, 0, levels - 1) });
    if (selected !== undefined && selected !== this.view.selected) {
      if (this.scene.names[selected] === undefined) this.choose({});
      else this.flyToNode(selected);
    }
    this.quiet = false;
    this.report();
  }

  report() {
    const state = JSON.stringify(this.state);
    if (this.quiet || state === this.reported) return;
    this.reported = state;
    this.hooks.onChange?.(this.state);
  }

  show(snapshot, round, duration) {
    Object.assign(this, { snapshot, round });
    this.graph.goTo(snapshot);
    for (const stage of this.stages) stage.show(duration);
    this.draw(duration ? 16 : Infinity);
    for (const panel of this.panels) panel.show();
    this.beside?.followTime(duration);
    this.report();
  }

  setView(changes) {
    if (changes.force !== undefined) this.camera.goHome();
    Object.assign(this.view, changes);
    this.find("level").value = this.view.level ?? "";
    for (const stage of this.stages) stage.card.show();
    this.refresh();
    this.beside?.followView();
    this.report();
  }

  /** One node or one group at a time. */
  choose({ selected = null, group = null }) {
    this.setView({ selected, group });
  }

  chooseRegion(stage, disc, fly) {
    const { groups } = stage.run;
    const discs = groups[disc] < 0 ? [disc] : [...groups.keys()].filter((other) => groups[other] === groups[disc]);
    const inside = this.tree.holders((other) => discs.includes(other)).map((holder) => holder >= 0);
    this.choose({ group: { stage, discs, inside, sizes: stage.run.sizesOf(inside) } });
    if (fly && !this.view.force) this.flyToRegion(stage, disc);
  }

  /** Fill the view with a region, beside its card, and near enough for it to open. */
  flyToRegion(stage, disc) {
    const { tree, camera } = this;
    const { box } = stage.card;
    const hidden = this.view.group && !this.root.classList.contains("narrow") ? box.offsetWidth : 0;
    const filling =
      Math.min(camera.width - hidden, camera.height - 30) / (2.1 * (stage.frame.radius[disc] || tree.radius[disc]));
    const scale = Math.max(Math.min(filling, 3), 1.02 * Math.min(tree.opensAt[disc], tree.nodesAt));
    camera.flyTo({ x: stage.frame.x[disc] + hidden / 2 / scale, y: stage.frame.y[disc], scale });
  }

  /** Choose a node, and bring it into view unless it can be read where it is. */
  flyToNode(selected) {
    const { camera, tree, scene, view } = this;
    this.choose({ selected });
    const place = this.stages[0].whereabouts(selected);
    if (!place || !camera.width) return;
    const readable = view.force
      ? camera.fit * (scene.mostNodes / 200) ** 0.5
      : Math.max(READABLE / scene.spacing, 1.02 * tree.nodesAt);
    const near = scene.oneStep || camera.scale >= 0.6 * readable;
    if (near && this.stages[0].picture?.showsNodes && !camera.flight && camera.sees(place.x, place.y, 0)) return;
    camera.flyTo({ ...place, scale: Math.max(readable, camera.flight?.to.scale ?? camera.scale) });
  }

  /** Where a node is drawn in the first pane, if it is. */
  positionOf(name) {
    const dot = this.stages[0].picture.dotOf.get(this.scene.names.indexOf(name));
    return dot && { x: dot.x, y: dot.y };
  }

  // Drawing

  /** Choose again what to draw, and draw it. */
  refresh() {
    for (const stage of this.stages) stage.stale = true;
    this.redraw();
  }

  remeasure() {
    this.hasRoom = null;
    this.redraw();
  }

  redraw() {
    const asked = performance.now();
    this.animation ??= requestAnimationFrame(() => {
      this.animation = null;
      this.draw(wantsStillness() ? Infinity : Math.max(performance.now() - asked, 16));
    });
  }

  draw(elapsed) {
    if (!this.scene || !(this.hasRoom ||= this.measure())) return;
    this.camera.advance();
    const force = this.view.force && (this.forceLayout ??= new ForceLayout(this.graph, this.tree.box)).advance(12);
    const waits = force && !force.final && wantsStillness();
    const moving = waits ? [] : this.stages.map((stage) => stage.draw(elapsed, force.places));
    if (moving.includes(true) || (force && !force.final)) this.redraw();
  }

  /** Fit the panes to their boxes. Says whether there is any room. */
  measure() {
    const { camera, root, tree } = this;
    const { clientWidth } = root.parentElement?.closest(".incrse") ?? root; // a run beside another goes by that one
    root.classList.toggle("narrow", clientWidth > 0 && clientWidth < NARROW);
    const { clientWidth: width, clientHeight: height } = this.stages[0].surface;
    if (width < 40 || height < 40) return false;
    if (!this.theme.ink) this.restyle(); // it was not on a page yet
    if (width === camera.width && height === camera.height && this.density === devicePixelRatio) return true;
    this.density = devicePixelRatio;
    camera.resize(width, height);
    tree.setScales(camera);
    camera.closest = 2 * tree.nodesAt;
    for (const stage of this.stages) stage.resize();
    return true;
  }
}
