// What lies under the pointer, and the words for it. The first line of a description is its title.

function distanceToLine({ x, y }, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const share = clamp(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(from.x + share * dx - x, from.y + share * dy - y);
}

/** One of `dot`, `arrow`, `wake`, `line`, `band` and `region`, or null. A click passes through lines. */
function thingAt(picture, point, clicked) {
  const gap = (circle) => Math.hypot(circle.x - point.x, circle.y - point.y) - circle.radius;
  const nearest = (things, distance, slack) => things[highest(1, things.length, (at) => slack - distance(things[at]))];
  const offRoute = ({ route = [], width = 0 }) =>
    Math.min(...route.slice(1).map((to, at) => distanceToLine(point, route[at], to))) - width / 2;
  const inBox = ({ x, y, width, height }) => Math.abs(point.x - x) < width / 2 && Math.abs(point.y - y) < height / 2;

  const dots = picture.dots.filter(
    (dot) => picture.showsNodes || dot.neighbour || picture.labels.some((label) => label.dot === dot),
  );
  const dot = nearest(dots, gap, 2);
  const label = picture.labels.find(inBox);
  if (label?.arrow && !clicked) return { arrow: label.arrow };
  if (dot || label?.dot) return { dot: dot ?? label.dot };
  if (label?.region) return { region: label.region };
  const region = picture.regions.findLast((each) => each.shown > 0.5 && picture.frame.size[each.disc] && gap(each) < 1);
  if (clicked) return region ? { region } : null;

  const lines = [...Object.values(picture.lines).flat(), ...picture.chosenEdges];
  const found = {
    arrow: nearest(picture.arrows, offRoute, 4),
    wake: nearest(picture.wakes ?? [], offRoute, 3),
    line: nearest(lines, ({ from, to }) => distanceToLine(point, from, to), lines.length > 300 ? 1.2 : 3),
    band: (!region || picture.open[region.disc]) && nearest(picture.bands, offRoute, 2),
    region,
  };
  const kind = Object.keys(found).find((key) => found[key]);
  return kind ? { [kind]: found[kind] } : null;
}

class Describer {
  constructor(stage) {
    const { scene, graph, tree } = stage.player;
    Object.assign(this, { stage, scene, graph, tree, run: stage.run, frame: stage.frame });
  }

  thing(thing) {
    const [[kind, value]] = Object.entries(thing);
    return this[kind](value).filter(Boolean).join("\n");
  }

  /** A region's name, with the id of its group. */
  title(disc) {
    const [name, id] = [this.run.names[disc], this.run.groups[disc]];
    return id < 0 || name === `community ${id}` ? name : `${name} #${id}`;
  }

  some(nodes) {
    const leading = highest(5, nodes.length, (at) => this.graph.degrees[nodes[at]] + 1e-300);
    const more = nodes.length > 5 ? ` and ${NUMBERS.format(nodes.length - 5)} more` : "";
    return leading.map((at) => shortened(this.scene.names[nodes[at]], 24)).join(", ") + more;
  }

  dot({ node }) {
    const { scene, graph, frame, run } = this;
    const [then, now] = [run.discAt(frame.before[node]), frame.disc[node]];
    if (now === ABSENT) return [scene.names[node], "not in this snapshot"];
    const facts = [
      `degree ${+graph.degrees[node].toPrecision(6)}`,
      now === UNPLACED ? "not placed yet" : this.title(now),
    ];
    if (graph.groupOf(node) >= 0) facts.push(`known group ${scene.groups.names[graph.groupOf(node)]}`);
    const wakers = frame.wakes.filter(([, woken]) => woken === node).map(([waker]) => scene.names[waker]);
    const stayed = this.tree.pathTo(now).map((disc) => run.groups[disc]);
    const left = this.tree.pathTo(then).findLast((disc) => run.groups[disc] >= 0 && !stayed.includes(run.groups[disc]));
    return [
      scene.names[node],
      facts.join(" · "),
      this.doubt(node),
      left !== undefined && `came from ${this.title(left)}`,
      run.discAt(frame.opening[node]) === ABSENT && "new in this snapshot",
      wakers.length && `woken by ${wakers.slice(0, 8).join(", ")}`,
    ];
  }

  /** Such as "in B, unsure; else C". It is about the top level of the tree. */
  doubt(node) {
    const { run, tree, frame, stage } = this;
    if (!stage.unsure.has(node)) return "";
    const own = tree.pathTo(frame.disc[node]).find((disc) => tree.level[disc] === 0);
    const second = stage.unsure.get(node);
    return `in ${run.names[own]}, unsure${second < 0 ? "" : `; else ${run.names[run.groups.indexOf(second)]}`}`;
  }

  kindOf(disc) {
    const [level, parts] = [this.tree.level[disc], this.frame.parts[disc]];
    const size = countOf(this.frame.size[disc], "node") + (parts > 1 ? ` in ${countOf(parts, "group")}` : "");
    return `${size} · ${level < 0 ? "a region for the drawing only" : this.scene.height > 2 ? `level ${level}` : "a community"}`;
  }

  region({ disc }) {
    const known = this.scene.groups && this.stage.colours.dominant().get(disc);
    const shiftsWithin = this.stage.picture.shiftsWithin?.get(disc);
    return [
      this.title(disc),
      this.kindOf(disc),
      known && `${Math.round(100 * known.share)}% in known group ${this.scene.groups.names[known.code]}`,
      shiftsWithin && `${countOf(shiftsWithin, "node")} shifted within it`,
    ];
  }

  band({ from, to, weight }) {
    const size = this.graph.weighted ? `Edges of weight ${rounded(weight)} in all` : countOf(weight, "edge");
    return [size, `between ${this.title(from.disc)}`, `and ${this.title(to.disc)}`];
  }

  arrow({ from, to, nodes, dot }) {
    if (dot) return this.dot(dot);
    return [
      `${countOf(nodes.length, "node")} shifted`,
      `from ${this.title(from.disc)}`,
      `to ${this.title(to.disc)}`,
      this.some(nodes),
    ];
  }

  wake({ pair }) {
    return [pair.map((node) => this.scene.names[node]).join(" woke ")];
  }

  line({ row }) {
    const { graph, scene } = this;
    const state = graph.end[row] === graph.snapshot ? "removed edge" : graph.isAdded(row) ? "added edge" : "edge";
    const weight = graph.weighted && state !== "removed edge" ? ` of weight ${rounded(graph.weight[row])}` : "";
    return [`${scene.names[graph.u[row]]} – ${scene.names[graph.v[row]]}`, state + weight];
  }
}
