// The text of tooltips and cards. The first line of a description is its title.

class Descriptions {
  constructor(pane) {
    const { scene, graph, tree } = pane.player;
    Object.assign(this, { pane, scene, graph, tree, run: pane.run, frame: pane.frame });
  }

  /** The tooltip for what `hitTest` gives. */
  tooltip(target) {
    const [[kind, value]] = Object.entries(target);
    return this[kind](value).filter(Boolean).join("\n");
  }

  /** A region's name, with the id of its group. */
  title(disc) {
    const [name, id] = [this.run.names[disc], this.run.groups[disc]];
    return id < 0 || name === `community ${id}` ? name : `${name} #${id}`;
  }

  someNames(nodes) {
    const more = nodes.length > 5 ? ` and ${NUMBERS.format(nodes.length - 5)} more` : "";
    const names = this.graph.hubs(nodes, 5).map((node) => shortened(this.scene.names[node], 24));
    return names.join(", ") + more;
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
      this.uncertainty(node),
      left !== undefined && `came from ${this.title(left)}`,
      run.discAt(frame.startRows[node]) === ABSENT && "new in this snapshot",
      wakers.length && `woken by ${wakers.slice(0, 8).join(", ")}`,
    ];
  }

  /** Such as "in B, unsure; else C". It is about the top level of the tree. */
  uncertainty(node) {
    const { run, tree, frame, pane } = this;
    if (!pane.unsure.has(node)) return "";
    const own = tree.pathTo(frame.disc[node]).find((disc) => tree.level[disc] === 0);
    const second = pane.unsure.get(node);
    return `in ${run.names[own]}, unsure${second < 0 ? "" : `; else ${run.names[run.groups.indexOf(second)]}`}`;
  }

  kindOf(disc) {
    const [level, parts] = [this.tree.level[disc], this.frame.parts[disc]];
    const size = countOf(this.frame.size[disc], "node") + (parts > 1 ? ` in ${countOf(parts, "group")}` : "");
    const kind = this.scene.height > 2 ? `level ${level}` : "a community";
    return `${size} · ${level < 0 ? "gathered for the drawing only" : kind}`;
  }

  region({ disc }) {
    const known = this.scene.groups && this.pane.colours.dominant().get(disc);
    const shiftsWithin = this.pane.display.shiftsWithin?.get(disc);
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
      this.someNames(nodes),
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
