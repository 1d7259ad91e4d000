// Draws a picture with a pen. What stays is pale, and what changed in this step is in full ink.

const TONES = LOOK.tone; // how much of its colour a region's fill has
const WEIGHT_CLASSES = LOOK.weightClasses.opacities; // from edges far below the usual weight to those far above
const UNSURE_TONE = 0.2;

const routeOf = (from, to, start, stop, bow) =>
  Array.from({ length: 17 }, (_, part) => along(from, to, between(start, stop, part / 16), bow));

class Painter {
  constructor(pen, stage) {
    const { picture, share, hovered, player } = stage;
    Object.assign(this, { pen, stage, picture, share, hovered, theme: player.theme, nodeAlpha: stage.nodeAlpha[0] });
    // The strongest band is this wide. Where many are nearly as strong, all are narrower.
    const bulk = picture.bands.reduce((sum, { weight }) => sum + weight / picture.bands[0].weight, 0);
    this.bandWidth = Math.min(picture.camera.width / 50, LOOK.band.widest) * Math.min(1, LOOK.band.bulk / bulk);
  }

  /** Also leaves in the picture its `regions`, routes and `labels` as they were drawn, for pointing at. */
  paint() {
    const { picture, share } = this;
    for (const dot of picture.dots) if (dot.to) Object.assign(dot, along(dot.from, dot.to, share, dot.bow));
    picture.regions = [];
    if (!picture.view.force) for (const disc of picture.tree.tops) this.gather(disc, 1, 1, 0);
    for (const ended of picture.ended)
      this.pen.circle(ended, ended.radius, { stroke: this.theme.faint, dash: [2, 3], alpha: 0.7 * share });
    for (const region of picture.regions) if (picture.open[region.disc]) this.region(region);
    for (const band of picture.bands) this.band(band);
    for (const region of picture.regions) if (!picture.open[region.disc]) this.region(region);
    this.edges();
    this.emphasis();
    this.shifts();
    this.dots();
    this.flows();
    this.wakes();
    picture.labels = new Labeller(this).write();
  }

  /** A region is `shown` as far as its parent is open. Before that it is a hint in its parent, as far as that is shown. */
  gather(disc, shown, alpha, depth) {
    const { tree, camera, regions } = this.picture;
    const { x, y, radius } = this.stage.circleOf(disc);
    if (radius * camera.scale < (shown ? 0.6 : 1.6) || !camera.sees(x, y, radius)) return;
    const [open, parts] = [this.stage.openness[disc], tree.children[disc]];
    regions.push({ ...camera.toScreen({ x, y }), disc, radius: radius * camera.scale, shown, open, alpha, depth });
    if (shown < 0.02) return;
    for (let part of parts) {
      while (!open && tree.children[part].length === 1) part = tree.children[part][0];
      if (open || tree.below[disc]) this.gather(part, open * shown, shown, depth + 1);
    }
  }

  region(region) {
    const { disc, radius, shown, open, alpha, depth } = region;
    const { tree } = this.picture;
    const { panel } = this.theme;
    const colour = this.stage.colours.ofRegion(disc);
    const afar = between(between(TONES.hint, tree.below[disc] ? TONES.closed : TONES.solid, shown), TONES.open, open);
    const tone = between(afar, TONES.open + TONES.perLevel * Math.min(depth + 1 - open, 3), this.nodeAlpha);
    const rim = between(tone + 0.2 * this.nodeAlpha, between(TONES.rim, TONES.rimWithNodes, this.nodeAlpha), shown);
    const stroke = rim > tone + 0.01 && radius > 3 ? blend(panel, colour, rim) : undefined;
    const dash = tree.level[disc] < 0 && radius < 1500 ? [5, 3] : undefined;
    this.pen.circle(region, radius, {
      fill: blend(panel, colour, isPale(panel) ? tone : tone * (1 + 0.7 * tone)),
      stroke,
      dash,
      alpha,
    });
  }

  band(band, colour) {
    const { from, to, weight } = band;
    const { openness } = this.stage;
    const settled = ({ disc }) => (openness[this.picture.tree.parent[disc]] ?? 1) * (1 - openness[disc]);
    const share = weight / this.picture.bands[0].weight;
    const length = apart(from, to);
    const { thinnest, power, inset, palest, darker } = LOOK.band;
    band.width = Math.min(thinnest + this.bandWidth * share ** power, from.radius + 1, to.radius + 1);
    band.route = routeOf(from, to, (inset * from.radius) / length, 1 - (inset * to.radius) / length, LOOK.bow.band);
    const alpha = (colour ? 0.7 : palest + darker * Math.sqrt(share)) * Math.min(settled(from), settled(to));
    this.pen.curve(band.route, { stroke: colour ?? this.theme.faint, width: band.width, alpha });
  }

  /** The more lines there are, the paler each is. Weights are drawn against the run's usual one, so fading shows. */
  edges() {
    const { lines, graph } = this.picture;
    const { faint, ink, removed } = this.theme;
    const hairline = 0.99 / devicePixelRatio;
    const pale = (kind, { darkest, few } = LOOK.lineInk[kind]) =>
      this.nodeAlpha * darkest * Math.min(1, (few / lines[kind].length) ** LOOK.lineInk.falloff);
    const weightClass = ({ row }) =>
      clamp(Math.round(Math.log2(graph.weight[row] / graph.usualWeight) / LOOK.weightClasses.octaves) + 2, 0, 4);
    const weighted = (kind, stroke, alpha, width) => {
      const classes = WEIGHT_CLASSES.map(() => []);
      for (const line of lines[kind]) classes[weightClass(line)].push(line);
      classes.forEach((members, at) => {
        const wider = at > 2 && members.length < 200 ? Math.max(width, 1) * WEIGHT_CLASSES[at] ** 0.8 : width;
        this.pen.lines(members, { stroke, alpha: Math.min(alpha * WEIGHT_CLASSES[at], 0.9), width: wider });
      });
    };
    weighted("kept", faint, pale("kept"), lines.kept.length < 200 ? 1.4 : hairline);
    const width = lines.removed.length < 60 ? 1.6 : hairline;
    this.pen.lines(lines.removed, { stroke: removed, alpha: pale("removed"), width, dash: [5, 4] });
    weighted("added", ink, pale("added"), lines.added.length < 40 ? 1.8 : hairline);
  }

  /** What is chosen or pointed at. */
  emphasis() {
    const { picture, pen, hovered } = this;
    const { accent, ink } = this.theme;
    const chosen = this.stage.chosenRegion();
    for (const region of picture.regions) {
      if (region.disc !== chosen && region.disc !== hovered?.region?.disc) continue;
      const colour = this.stage.colours.ofRegion(region.disc);
      if (picture.bands.length) for (const band of picture.bandsOf(region.disc)) this.band(band, colour);
      pen.circle(region, region.radius, { stroke: region.disc === chosen ? ink : colour, width: 2 });
    }
    const many = picture.chosenEdges.length > 30;
    pen.lines(picture.chosenEdges, {
      stroke: accent,
      alpha: many ? 3 / Math.sqrt(picture.chosenEdges.length) : 0.75,
      width: many ? 1 : 2.2,
    });
    if (hovered?.band) this.band(hovered.band, accent);
    if (hovered?.line) pen.lines([hovered.line], { stroke: accent, width: 2.5 });
    if (!hovered?.dot) return;
    const own = ({ from, to }) => from.node === hovered.dot.node || to.node === hovered.dot.node;
    pen.lines([...picture.lines.kept, ...picture.lines.added].filter(own), { stroke: accent, alpha: 0.7, width: 1.5 });
  }

  dots() {
    const { picture, pen, theme, share, nodeAlpha } = this;
    const count = (test) => picture.dots.reduce((sum, dot) => sum + test(dot), 0);
    const ringsInvolved =
      picture.showsNodes && (this.stage.player.round !== null || count((dot) => dot.involved) <= 50);
    const ringAlpha = nodeAlpha * clamp(60 / count((dot) => dot.shifted), 0.45, 1);
    for (const dot of picture.dots) {
      const afar = !picture.showsNodes && (dot.chosen || dot.neighbour);
      if (!afar && nodeAlpha < 0.02) continue;
      if (afar) dot.radius = Math.max(dot.radius, dot.chosen ? 3 : 2);
      const fill = afar ? theme.accent : dot.to ? blend(dot.oldColour, dot.colour, share) : dot.colour;
      const unsure = picture.view.confidence && this.stage.unsure.has(dot.node);
      const style = {
        fill: unsure ? blend(theme.panel, fill, UNSURE_TONE) : fill,
        stroke: unsure ? fill : dot.radius > 8 || afar ? theme.panel : undefined,
        width: 0.99,
        alpha: afar ? 1 : nodeAlpha,
      };
      const reach = dot.radius * (dot.isNew && !afar ? LOOK.dot.diamond : 1);
      const corner = ([dx, dy]) => ({ x: dot.x + reach * dx, y: dot.y + reach * dy });
      if (reach > dot.radius)
        pen.path(
          [
            [0, -1],
            [1, 0],
            [0, 1],
            [-1, 0],
          ].map(corner),
          style,
        );
      else pen.circle(dot, reach, style);

      const gap = Math.min(0.3 * reach, 2.5);
      if (dot.chosen) pen.circle(dot, reach + 5, { stroke: theme.accent, width: 3 });
      else if (dot.node === this.hovered?.dot?.node) pen.circle(dot, reach + 2.5, { stroke: theme.accent, width: 2 });
      if (ringsInvolved && dot.involved)
        pen.circle(dot, reach + gap, { stroke: theme.ink, width: clamp(reach / 9, 0.5, 1.6) });
      else if (dot.shifted && !afar && this.stage.player.round === null) {
        pen.circle(dot, reach, { stroke: theme.ink, width: clamp(reach / 4, 0.9, 2), alpha: ringAlpha });
      }
    }
    if (share === 1) return;
    const alpha = Math.min(1, 5 * (1 - share));
    for (const [from, to] of picture.travellers ?? [])
      pen.circle(along(from, to, share), 1.8, { fill: theme.ink, alpha });
  }

  /** The arrows of single nodes. Flicker is faint among real switches. */
  shifts() {
    const { arrows } = this.picture;
    const { ink, panel, accent } = this.theme;
    const many = arrows.length > LOOK.fewShifts;
    const tops = this.picture.regions.filter(({ depth }) => depth === 0);
    for (const arrow of arrows.filter(({ dot }) => dot)) {
      const { from, to, dot, start } = arrow;
      const pointed = arrow === this.hovered?.arrow;
      const stroke = pointed ? accent : blend(dot.colour, ink, 0.2);
      const style = { stroke, width: clamp(0.6 * to.radius, 1, many ? LOOK.arrow.many : LOOK.arrow.few), alpha: 0.85 };
      const minor = (many && this.stage.switched.size > 0 && !dot.switched) || arrows.length > LOOK.mostShifts;
      if (minor && !pointed && !dot.chosen) Object.assign(style, { width: 1, alpha: 0.4 });
      const others = tops.filter((top) => apart(top, from) > top.radius && apart(top, to) > top.radius);
      arrow.route = this.arrow(from, to, start * apart(from, to), to.radius + 4, style, this.share, others);
      const tail = Math.min(LOOK.arrow.tail, 0.7 * to.radius);
      if (arrow.route.length) this.pen.circle(arrow.route[0], tail, { ...style, fill: panel });
    }
  }

  /** The arrows that stand for all shifts from one region to another. */
  flows() {
    const { arrows } = this.picture;
    const inset = ({ radius }) => Math.max(radius - LOOK.arrow.inset, 0.6 * radius);
    for (const arrow of arrows.filter(({ dot }) => !dot)) {
      const { from, to, nodes } = arrow;
      const width = 1.2 + Math.min(3.6, nodes.length / 2) * (nodes.length / arrows[0].nodes.length);
      const stroke = arrow === this.hovered?.arrow ? this.theme.accent : this.theme.ink;
      arrow.route = this.arrow(from, to, inset(from), inset(to), { stroke, width, alpha: 0.85 }, 1);
    }
  }

  wakes() {
    const { frame, dotOf } = this.picture;
    if (this.share < 1 || !this.picture.showsNodes) return;
    // In a crowd, those of the chosen node stand out.
    const own = frame.wakes.filter((pair) => pair.includes(this.picture.view.selected));
    this.picture.wakes = [...new Set([...own, ...frame.wakes.slice(0, 80)])].map((pair) => {
      const [from, to] = pair.map((node) => dotOf.get(node));
      const plain = frame.wakes.length <= 40 || own.includes(pair);
      const style = { stroke: this.theme.woke, width: plain ? 1.6 : 0.9, alpha: plain ? 0.9 : 0.2 };
      return { pair, route: this.arrow(from, to, from.radius, to.radius + 5, style, 1) };
    });
  }

  /**
   * From `clear` pixels after one point to `short` pixels before the other, or `share` of the way.
   * It is faint where it passes `behind` some circles. Gives its route.
   */
  arrow(from, to, clear, short, style, share, behind = []) {
    const length = apart(from, to);
    const head = LOOK.arrow.headPerWidth * style.width + LOOK.arrow.headBase;
    const [start, stop] = [clear / length, share - short / length];
    if (!(stop > start)) return [];
    const end = Math.max(stop - head / length, start);
    const route = routeOf(from, to, start, end);
    const [neck, tip] = [route.at(-1), along(from, to, stop)];
    const [dx, dy] = [LOOK.arrow.barb * (tip.x - neck.x), LOOK.arrow.barb * (tip.y - neck.y)];
    const hidden = (at) => behind.some((circle) => apart(circle, along(from, to, at)) < circle.radius);
    for (let first = start, last = start; first < end; first = last) {
      const faint = hidden(first);
      do last = Math.min(last + 0.005, end);
      while (last < end && hidden(last) === faint);
      const alpha = style.alpha * (faint ? LOOK.arrow.behind : 1);
      this.pen.curve(routeOf(from, to, first, last), { ...style, alpha });
    }
    const barbs = [{ x: neck.x - dy, y: neck.y + dx }, tip, { x: neck.x + dy, y: neck.y - dx }];
    this.pen.path(barbs, { fill: style.stroke, alpha: style.alpha });
    return route;
  }
}
