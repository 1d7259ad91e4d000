// The player: the scene that is loaded, the state of the view, and the panes and charts that follow it.
//
// A step goes from Playback to `show`. Each Pane then takes a Frame of its run, chooses from that a DisplayList for
// the present Camera, and has a Renderer draw it. All files of this folder are joined into one script.

const NARROW = 640; // pixels; below this the parts stand one under another

class Player {
  /** Of several on one page, the one that keys pressed outside them go to. */
  static active = null;

  /** `hooks` may have `onChange(state)`, `onWhy({ snapshot, node, frame })` and `pageKeys`. */
  constructor(root, hooks = {}) {
    Object.assign(this, {
      root,
      hooks,
      find: finderIn(root),
      blank: root.cloneNode(true),
      annotations: {},
      panes: [],
      panels: [],
      snapshot: 0,
      round: null,
      listeners: new AbortController(),
    });
    root.player = this;
    this.playback = new Playback(this);
    this.search = new Search(this);
    this.find("fit").onclick = () => this.allPanes.forEach(({ player }) => player.camera.zoomToFit());
    this.find("png").onclick = () => savePng(this);
    this.find("svg").onclick = () => saveSvg(this);
    this.find("known").onchange = ({ target }) => this.setView({ byKnownGroups: target.checked });
    this.find("confidence").onchange = ({ target }) => this.setView({ confidence: target.checked });
    this.find("force").onchange = ({ target }) => this.setView({ force: target.checked });
    this.find("level").onchange = ({ target }) => this.setState({ level: target.value ? +target.value : null });
    // After a choice with the mouse, the arrow keys should step again and not choose on.
    for (const menu of root.querySelectorAll("select")) {
      menu.onkeydown = menu.onpointerdown = ({ type }) => (this.byKeyboard = type === "keydown");
      menu.addEventListener("change", () => this.byKeyboard || this.find("scrubber").focus({ preventScroll: true }));
    }
    root.onpointerenter = () => (Player.active = this);
    root.onkeydown = (event) => onPlaybackKey(this, event);
    const onPageKey = (event) => {
      if (!Player.active?.root.isConnected) Player.active = this;
      if (Player.active === this) onPlaybackKey(this, event);
    };
    if (hooks.pageKeys) document.addEventListener("keydown", onPageKey, { signal: this.listeners.signal });
    this.sizes = new ResizeObserver(() => this.remeasure());
    this.sizes.observe(this.find("panes"));
    document.fonts.ready.then(() => this.restyle());
    this.setDark(false);
  }

  /** With that of the linked player, from left to right. */
  get allPanes() {
    const panes = [...this.panes, ...(this.linked?.player.panes ?? [])];
    return this.scene.linked?.first ? panes.reverse() : panes;
  }

  add(template, parent) {
    return this.find(parent).appendChild(this.find(template).content.firstElementChild.cloneNode(true));
  }

  destroy() {
    this.playback.setPlaying(false);
    cancelAnimationFrame(this.animation);
    this.listeners.abort();
    this.sizes.disconnect();
    this.setCharts([]);
    this.linked?.destroy();
    this.find("panes").replaceChildren();
    Object.assign(this, { panes: [], scene: null, linked: null, animation: null });
  }

  // What is shown

  /** `data` has a `scene`, and may have `charts` and `annotations`. */
  load({ scene, charts = [], annotations = null }, snapshot = 0) {
    this.linked?.destroy();
    this.linked = scene.linked ? new LinkedPlayer(this, scene.linked) : null;
    this.root.classList.toggle("paired", Boolean(scene.linked));
    const checked = (name, offered) => !(this.find(name).hidden = !offered) && this.find(name).control.checked;
    Object.assign(this, { scene, tree: new DiscTree(scene), graph: new GraphReplay(scene), forceLayout: null });
    this.camera = new Camera(this.tree.box, () => this.refresh());
    // `selected` is a node's number, and `group` is as `selectDisc` makes it.
    this.view = { selected: null, group: null, level: null };
    this.view.byKnownGroups = checked("known", scene.groups);
    this.view.force = checked("force", scene.hasForceLayout);
    const height = Math.max(scene.height, scene.linked?.scene.height ?? 0);
    const levels = Array.from({ length: height - 1 }, (_, level) => new Option(`Level ${level}`, level));
    this.find("level").replaceChildren(new Option("Levels by zoom", ""), ...levels);
    this.find("level").hidden = scene.oneStep || (height === 2 && this.tree.roots.length === this.tree.count);
    this.find("step-by").hidden = Boolean(scene.oneStep);
    this.find("panes").replaceChildren();
    this.panes = scene.panes.map((data) => new Pane(this, this.add("pane-template", "panes"), data));
    this.search.reset();
    this.setCharts(charts);
    this.root.classList.add("ready");
    this.restyle();
    this.setAnnotations(annotations);
    this.playback.buildTimeline(snapshot, scene.startAtEnd ? null : 0);
    this.linked?.followView();
  }

  setCharts(charts) {
    for (const panel of this.panels) panel.destroy();
    this.panels = charts.map((chart) => new ChartPanel(this, this.add("chart-template", "charts"), chart));
    this.root.classList.toggle("with-charts", charts.length > 0);
  }

  /** What view/annotations.py has found, which may come later than the scene. */
  annotate(annotations) {
    this.setAnnotations(annotations);
    this.playback.markTurningPoints();
    this.show(this.snapshot, this.round, 0);
  }

  setAnnotations(annotations) {
    this.annotations = annotations ?? {};
    const label = this.find("confidence");
    label.hidden = !Object.values(this.annotations).some(({ unsure }) => unsure);
    this.view.confidence = !label.hidden && label.control.checked;
  }

  setDark(dark) {
    if (this.theme && dark === this.root.classList.contains("dark")) return;
    this.root.classList.toggle("dark", dark);
    this.restyle();
  }

  restyle() {
    this.linked?.player.setDark(this.root.classList.contains("dark"));
    this.theme = themeOf(this.root, this.scene);
    if (!this.scene) return;
    listKnownGroups(this);
    this.camera.width = 0; // so that the panes get new surfaces
    this.remeasure();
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
      if (this.scene.names[selected] === undefined) this.select({});
      else goToNode(this, selected);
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
    for (const pane of this.panes) pane.show(duration);
    this.draw(duration ? 16 : Infinity);
    for (const panel of this.panels) panel.show();
    this.linked?.followTime(duration);
    this.report();
  }

  setView(changes) {
    if (changes.force !== undefined) this.camera.zoomToFit();
    Object.assign(this.view, changes);
    this.find("level").value = this.view.level ?? "";
    for (const pane of this.panes) pane.card.show();
    this.refresh();
    this.linked?.followView();
    this.report();
  }

  /** One node or one group at a time. */
  select({ selected = null, group = null }) {
    this.setView({ selected, group });
  }

  /** Where a node is drawn in the first pane, if it is. */
  positionOf(name) {
    const dot = this.panes[0].display.dotOf.get(this.scene.names.indexOf(name));
    return dot && { x: dot.x, y: dot.y };
  }

  // Drawing

  /** Make new display lists, and draw them. */
  refresh() {
    for (const pane of this.panes) pane.stale = true;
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
      this.draw(prefersReducedMotion() ? Infinity : Math.max(performance.now() - asked, 16));
    });
  }

  draw(elapsed) {
    if (!this.scene || !(this.hasRoom ||= this.measure())) return;
    this.camera.advance();
    const force = this.view.force && (this.forceLayout ??= new ForceLayout(this.graph, this.tree.box)).advance(12);
    const waits = force && !force.final && prefersReducedMotion();
    const moving = waits ? [] : this.panes.map((pane) => pane.draw(elapsed, force.positions));
    if (moving.includes(true) || (force && !force.final)) this.redraw();
  }

  /** Fit the panes to their boxes. Says whether there is any room. */
  measure() {
    const { camera, root, tree } = this;
    const { clientWidth } = root.parentElement?.closest(".incrse") ?? root; // a linked player goes by its leader
    root.classList.toggle("narrow", clientWidth > 0 && clientWidth < NARROW);
    const { clientWidth: width, clientHeight: height } = this.panes[0].canvasBox;
    if (width < 40 || height < 40) return false;
    if (!this.theme.foreground) this.restyle(); // it was not on a page yet
    if (width === camera.width && height === camera.height && this.density === devicePixelRatio) return true;
    this.density = devicePixelRatio;
    camera.resize(width, height);
    tree.setScales(camera);
    camera.closest = 2 * tree.nodesAt;
    for (const pane of this.panes) pane.resize();
    return true;
  }
}
