// The card of the selected node or group.

const LISTED = { members: 12, movers: 8, more: 200 };

class Card {
  constructor(pane, box) {
    Object.assign(this, { pane, player: pane.player, box });
  }

  show() {
    const { box, player, pane } = this;
    const { selected, group } = player.view;
    const focused = box.contains(box.getRootNode().activeElement);
    const hidden = selected === null && group?.pane !== pane;
    if (hidden && box.hidden) return;
    [box.hidden, pane.overlays] = [hidden, null];
    box.classList.toggle("of-group", selected === null);
    if (!box.hidden) {
      this.descriptions = new Descriptions(pane);
      const close = this.button("×", () => player.select({}), {
        className: "incrse-close",
        ariaLabel: "Close the card",
      });
      box.replaceChildren(close, ...(selected === null ? this.ofGroup(group) : this.ofNode(selected)).filter(Boolean));
    }
    if (focused) pane.canvasBox.focus({ preventScroll: true });
  }

  button(text, onclick, properties = { className: "incrse-link" }) {
    return element("button", { onclick, ...properties }, text);
  }

  ofNode(node) {
    const { player, pane } = this;
    const [name, ...facts] = this.descriptions.dot({ node }).filter(Boolean);
    const frame = player.hooks.onWhy ? pane.run.frameBeforeShift(node, player.snapshot, player.round) : null;
    const elsewhere = pane.frame.disc[node] === ABSENT && !player.scene.oneStep;
    const seen = elsewhere && pane.run.nearestAppearance(node, player.snapshot);
    return [
      element("b", {}, name),
      ...facts.map((fact) => element("p", {}, fact)),
      frame !== null &&
        this.button("See its scores in Debug", () => player.hooks.onWhy({ snapshot: player.snapshot, node, frame })),
      seen &&
        this.button(`Go to ${momentOf(player.scene, seen.snapshot)}`, () =>
          player.setState({ snapshot: seen.snapshot }),
        ),
    ];
  }

  ofGroup(group) {
    const { pane, player, descriptions } = this;
    const { run, frame } = pane;
    const disc = pane.selectedDisc();
    const [members, came, went] = [[], [], []];
    for (let node = 0; node < frame.disc.length; node++) {
      const was = run.discAt(frame.before[node]);
      const [then, now] = [was >= 0 && group.inside[was], frame.disc[node] >= 0 && group.inside[frame.disc[node]]];
      if (now) members.push(node);
      if (now && !then) came.push(node);
      if (then && !now) went.push(node);
    }
    const section = (title, ...content) => element("section", {}, element("h4", {}, title), ...content);
    const neighbours = this.neighbours(disc, group.inside);
    return [
      element("b", {}, swatch(pane.colours.ofRegion(disc)), descriptions.title(disc)),
      element("p", {}, members.length ? descriptions.kindOf(disc) : "not in this snapshot"),
      !player.scene.oneStep && group.sizes.length > 1 && section("Size over time", this.sparkline(group.sizes, disc)),
      members.length && section("Members", this.names(members, LISTED.members)),
      neighbours.length && section("Strongest neighbours", ...neighbours),
      came.length && section(`Just came: ${NUMBERS.format(came.length)}`, this.names(came, LISTED.movers)),
      went.length && section(`Just went: ${NUMBERS.format(went.length)}`, this.names(went, LISTED.movers)),
      members.length && !came.length && !went.length && section("Nobody just came or went"),
    ];
  }

  /** The `few` nodes of highest degree, each a way to that node, and a way to more of them. */
  names(nodes, few, list = element("p", { className: "incrse-names" })) {
    const { graph, scene } = this.player;
    const link = (node) => this.button(shortened(scene.names[node], 28), () => goToNode(this.player, node));
    list.replaceChildren(...graph.hubs(nodes, few).map(link));
    const more = () => this.names(nodes, few + LISTED.more, list).children[few].focus();
    if (nodes.length > few) list.append(this.button(`${NUMBERS.format(nodes.length - few)} more…`, more));
    return list;
  }

  /** The groups of the same level, or for a virtual disc the discs as deep, with most weight to this one. */
  neighbours(disc, inside) {
    const { tree, graph } = this.player;
    const { frame } = this.pane;
    const path = tree.pathTo(disc);
    const sibling = (other) => !path.slice(0, -1).includes(other);
    const sameLevel = (other) => tree.level[other] === tree.level[disc];
    const peer = tree.outermostWhere(tree.level[disc] < 0 ? sibling : sameLevel);
    const sums = new Float64Array(tree.count);
    for (const row of graph.present) {
      const one = frame.disc[graph.u[row]];
      const other = frame.disc[graph.v[row]];
      if (one >= 0 && other >= 0 && inside[one] !== inside[other])
        sums[peer[inside[one] ? other : one]] += graph.weight[row];
    }
    return topK(4, sums.length, (other) => sums[other]).map((other) => {
      const link = this.button(this.descriptions.title(other), () => selectDisc(this.pane, other, true));
      const amount = graph.weighted ? `weight ${rounded(sums[other])}` : countOf(sums[other], "edge");
      const parts = [swatch(this.pane.colours.ofRegion(other)), link, element("span", {}, amount)];
      return element("p", { className: "incrse-neighbour" }, ...parts);
    });
  }

  sparkline(sizes, disc) {
    const [width, height, most] = [220, 38, sizes.reduce((a, b) => Math.max(a, b), 1)];
    const point = (at) => ({
      x: 4 + ((width - 44) * at) / (sizes.length - 1),
      y: height - 3 - ((height - 8) * sizes[at]) / most,
    });
    const colour = this.pane.colours.ofRegion(disc);
    const label = `From ${sizes[0]} nodes at the start to ${sizes.at(-1)} at the end, and ${most} at most`;
    const chart = svgElement("svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label });
    const [surface, line] = [new SvgSurface(chart), sizes.map((_, at) => point(at))];
    surface.path([{ x: 4, y: height - 3 }, ...line, { x: line.at(-1).x, y: height - 3 }], { fill: colour, alpha: 0.2 });
    surface.path(line, { stroke: colour, width: 1.6 });
    surface.circle(point(this.player.snapshot), 3, { fill: "currentColor" });
    const style = { size: 10.5, fill: "currentColor", align: "left" };
    surface.text(NUMBERS.format(most), { x: width - 35, y: 6 }, style);
    surface.text("0", { x: width - 35, y: height - 5 }, style);
    return chart;
  }
}
