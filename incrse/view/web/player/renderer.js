// Draws a display list on a surface. What stays is pale, and what changed in this step is dark.

const TINT = LOOK.tint; // how much of its colour a region's fill has
const WEIGHT_CLASSES = LOOK.weightClasses.opacities; // from edges far below the usual weight to those far above
const UNSURE_TINT = 0.2;

const diamond = ({ x, y }, reach) => [
  { x, y: y - reach },
  { x: x + reach, y },
  { x, y: y + reach },
  { x: x - reach, y },
];

class Renderer {
  constructor(surface, pane) {
    const { display, progress, hovered, player } = pane;
    Object.assign(this, {
      surface,
      pane,
      display,
      progress,
      hovered,
      theme: player.theme,
      nodeAlpha: pane.nodeAlpha[0],
    });
    // The strongest band is this wide. Where many are nearly as strong, all are narrower.
    const bulk = display.bands.reduce((sum, { weight }) => sum + weight / display.bands[0].weight, 0);
    this.bandWidth = Math.min(display.camera.width / 50, LOOK.band.widest) * Math.min(1, LOOK.band.bulk / bulk);
  }

  /** Also leaves in the display list its `regions`, routes and `labels` as they were drawn, for hit testing. */
  render() {
    const { display, progress } = this;
    for (const dot of display.dots) if (dot.to) Object.assign(dot, pointOnArc(dot.from, dot.to, progress, dot.bow));
    display.regions = [];
    if (!display.view.force) for (const disc of display.tree.roots) this.collectRegions(disc, 1, 1, 0);
    const outline = { stroke: this.theme.muted, dash: LOOK.ended.dash, alpha: LOOK.ended.opacity * progress };
    for (const ended of display.ended) this.surface.circle(ended, ended.radius, outline);
    for (const region of display.regions) if (display.open[region.disc]) this.region(region);
    for (const band of display.bands) this.band(band);
    for (const region of display.regions) if (!display.open[region.disc]) this.region(region);
    this.edges();
    this.highlights();
    drawNodeArrows(this);
    this.dots();
    drawFlowArrows(this);
    drawWakeArrows(this);
    display.labels = new LabelPlacer(this).placeAll();
  }

  /** A region is `shown` as far as its parent is open. Until then it is a hint, with the `alpha` of its parent. */
  collectRegions(disc, shown, alpha, depth) {
    const { tree, camera, regions } = this.display;
    const { x, y, radius } = this.pane.circleOf(disc);
    if (radius * camera.scale < (shown ? LOOK.smallestDisc : 1.6) || !camera.isVisible(x, y, radius)) return;
    const [open, parts] = [this.pane.openness[disc], tree.children[disc]];
    regions.push({ ...camera.toScreen({ x, y }), disc, radius: radius * camera.scale, shown, open, alpha, depth });
    if (shown < 0.02) return;
    for (let part of parts) {
      while (!open && tree.children[part].length === 1) part = tree.children[part][0];
      if (open || tree.levelsBelow[disc]) this.collectRegions(part, open * shown, shown, depth + 1);
    }
  }

  region(region) {
    const { disc, radius, shown, open, alpha, depth } = region;
    const { tree } = this.display;
    const { panel } = this.theme;
    const colour = this.pane.colours.ofRegion(disc);
    const zoomedOut = lerp(lerp(TINT.hint, tree.levelsBelow[disc] ? TINT.closed : TINT.solid, shown), TINT.open, open);
    const zoomedIn = TINT.open + TINT.perLevel * Math.min(depth + 1 - open, TINT.mostLevels);
    const tint = lerp(zoomedOut, zoomedIn, this.nodeAlpha);
    const rim = lerp(tint + 0.2 * this.nodeAlpha, lerp(TINT.rim, TINT.rimWithNodes, this.nodeAlpha), shown);
    const stroke = rim > tint + 0.01 && radius > 3 ? blend(panel, colour, rim) : undefined;
    const dash = tree.level[disc] < 0 && radius < 1500 ? [5, 3] : undefined;
    this.surface.circle(region, radius, {
      fill: blend(panel, colour, isPale(panel) ? tint : tint * (1 + 0.7 * tint)),
      stroke,
      dash,
      alpha,
    });
  }

  band(band, colour) {
    const { from, to, weight } = band;
    const { openness } = this.pane;
    const settled = ({ disc }) => (openness[this.display.tree.parent[disc]] ?? 1) * (1 - openness[disc]);
    const share = weight / this.display.bands[0].weight;
    const length = distance(from, to);
    const { thinnest, power, inset, overhang, palest, darker } = LOOK.band;
    band.width = Math.min(thinnest + this.bandWidth * share ** power, from.radius + overhang, to.radius + overhang);
    band.route = arcRoute(from, to, (inset * from.radius) / length, 1 - (inset * to.radius) / length, LOOK.bow.band);
    const alpha = (colour ? 0.7 : palest + darker * Math.sqrt(share)) * Math.min(settled(from), settled(to));
    this.surface.curve(band.route, { stroke: colour ?? this.theme.muted, width: band.width, alpha });
  }

  /** The more lines there are, the paler each is. Weights are drawn against the run's usual one, so fading shows. */
  edges() {
    const { lines, graph } = this.display;
    const { muted, foreground, removed } = this.theme;
    const hairline = 0.99 / devicePixelRatio;
    const pale = (kind, { darkest, few } = LOOK.lineOpacity[kind]) =>
      this.nodeAlpha * darkest * Math.min(1, (few / lines[kind].length) ** LOOK.lineOpacity.falloff);
    const widthOf = (kind, { width, few } = LOOK.lineWidth[kind]) => (lines[kind].length < few ? width : hairline);
    const { octaves, usual } = LOOK.weightClasses;
    const weightClass = ({ row }) => {
      const above = Math.round(Math.log2(graph.weight[row] / graph.usualWeight) / octaves);
      return clamp(usual + above, 0, WEIGHT_CLASSES.length - 1);
    };
    const weighted = (kind, stroke, alpha, width) => {
      const classes = WEIGHT_CLASSES.map(() => []);
      for (const line of lines[kind]) classes[weightClass(line)].push(line);
      classes.forEach((members, at) => {
        const wider = at > usual && members.length < 200 ? Math.max(width, 1) * WEIGHT_CLASSES[at] ** 0.8 : width;
        this.surface.lines(members, {
          stroke,
          alpha: Math.min(alpha * WEIGHT_CLASSES[at], LOOK.lineOpacity.most),
          width: wider,
        });
      });
    };
    weighted("kept", muted, pale("kept"), widthOf("kept"));
    const width = widthOf("removed");
    this.surface.lines(lines.removed, { stroke: removed, alpha: pale("removed"), width, dash: LOOK.removedDash });
    weighted("added", foreground, pale("added"), widthOf("added"));
  }

  /** What is selected or hovered. */
  highlights() {
    const { display, surface, hovered } = this;
    const { accent, foreground } = this.theme;
    const selected = this.pane.selectedDisc();
    for (const region of display.regions) {
      if (region.disc !== selected && region.disc !== hovered?.region?.disc) continue;
      const colour = this.pane.colours.ofRegion(region.disc);
      if (display.bands.length) for (const band of display.bandsOf(region.disc)) this.band(band, colour);
      surface.circle(region, region.radius, { stroke: region.disc === selected ? foreground : colour, width: 2 });
    }
    const many = display.selectedEdges.length > 30;
    surface.lines(display.selectedEdges, {
      stroke: accent,
      alpha: many ? 3 / Math.sqrt(display.selectedEdges.length) : 0.75,
      width: many ? 1 : 2.2,
    });
    if (hovered?.band) this.band(hovered.band, accent);
    if (hovered?.line) surface.lines([hovered.line], { stroke: accent, width: 2.5 });
    if (!hovered?.dot) return;
    const own = ({ from, to }) => from.node === hovered.dot.node || to.node === hovered.dot.node;
    const lines = [...display.lines.kept, ...display.lines.added].filter(own);
    surface.lines(lines, { stroke: accent, alpha: 0.7, width: 1.5 });
  }

  dots() {
    const { display, surface, theme, progress, nodeAlpha } = this;
    const count = (test) => display.dots.reduce((sum, dot) => sum + test(dot), 0);
    const ringsInvolved = display.showsNodes && (this.pane.player.round !== null || count((dot) => dot.involved) <= 50);
    const ringAlpha = nodeAlpha * clamp(60 / count((dot) => dot.shifted), 0.45, 1);
    for (const dot of display.dots) {
      const zoomedOut = !display.showsNodes && (dot.selected || dot.neighbour);
      if (!zoomedOut && nodeAlpha < 0.02) continue;
      if (zoomedOut) dot.radius = Math.max(dot.radius, dot.selected ? 3 : 2);
      const fill = zoomedOut ? theme.accent : dot.to ? blend(dot.oldColour, dot.colour, progress) : dot.colour;
      const unsure = display.view.confidence && this.pane.unsure.has(dot.node);
      const style = {
        fill: unsure ? blend(theme.panel, fill, UNSURE_TINT) : fill,
        stroke: unsure ? fill : dot.radius > LOOK.dot.paleRimRadius || zoomedOut ? theme.panel : undefined,
        width: 0.99,
        alpha: zoomedOut ? 1 : nodeAlpha,
      };
      const reach = dot.radius * (dot.isNew && !zoomedOut ? LOOK.dot.diamond : 1);
      if (reach > dot.radius) surface.path(diamond(dot, reach), style);
      else surface.circle(dot, reach, style);

      const gap = Math.min(0.3 * reach, 2.5);
      if (dot.selected) surface.circle(dot, reach + 5, { stroke: theme.accent, width: 3 });
      else if (dot.node === this.hovered?.dot?.node)
        surface.circle(dot, reach + 2.5, { stroke: theme.accent, width: 2 });
      if (ringsInvolved && dot.involved)
        surface.circle(dot, reach + gap, { stroke: theme.foreground, width: clamp(reach / 9, 0.5, 1.6) });
      else if (dot.shifted && !zoomedOut && this.pane.player.round === null) {
        const width = clamp(LOOK.dot.rimShare * reach, ...LOOK.dot.rimWidths);
        surface.circle(dot, reach, { stroke: theme.foreground, width, alpha: ringAlpha });
      }
    }
    if (progress === 1) return;
    const alpha = Math.min(1, 5 * (1 - progress));
    for (const [from, to] of display.movingNodes)
      surface.circle(pointOnArc(from, to, progress), 1.8, { fill: theme.foreground, alpha });
  }
}
