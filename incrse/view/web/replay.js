// The state of a recorded run at any frame. Nothing is computed here but sums for display.

const ABSENT = -1;
const UNPLACED = -2;

function meanOfPositive(values) {
  let total = 0;
  let count = 0;
  for (let at = 0; at < values.length; at++) {
    total += values[at];
    count += values[at] > 0;
  }
  return total / count;
}

/** The edges of one snapshot at a time, as rows of `u` and `v`. The panes share it. */
class GraphReplay {
  constructor(scene) {
    for (const [name, packed] of Object.entries(scene.edges)) this[name] = packed && unpack(packed);
    Object.assign(this, { size: scene.names.length, ages: scene.ages, churns: scene.churns, snapshot: -1 });
    this.longestName = scene.names.reduce((most, name) => Math.max(most, name.length), 0);
    this.givenDegrees = scene.degrees && unpack(scene.degrees);
    this.groupCodes = scene.groups && unpack(scene.groups.codes);
    this.weighted = Boolean(this.startWeight || this.ages);
    this.usualWeight = this.startWeight?.reduce((sum, weight) => sum + weight / this.u.length, 0) ?? 1;
    this.rows = new Int32Array(this.u.length);
    this.weight = new Float64Array(this.u.length).fill(1); // by row, as it is at this snapshot
  }

  /** Sets `present` and `removed`, which are lists of rows, and the weights and degrees. */
  goTo(snapshot) {
    if (snapshot === this.snapshot) return;
    Object.assign(this, { snapshot, removed: [] });
    this.present = this.rows.subarray(0, this.listEdges());
    if (this.weighted) this.weigh();
    this.degrees = this.givenDegrees ?? this.sumDegrees();
    this.meanDegree = meanOfPositive(this.degrees) || 1;
  }

  listEdges() {
    const { start, end, continues, rows, snapshot } = this;
    let count = 0;
    for (let row = 0; row < rows.length; row++) {
      rows[count] = row;
      count += (start[row] <= snapshot) & (snapshot < end[row]);
      if (end[row] === snapshot && !continues[row + 1] && !this.churns) this.removed.push(row);
    }
    return count;
  }

  weigh() {
    const { start, startWeight, weight, present, ages, snapshot } = this;
    const left = ages?.map((age) => 2 ** (age - ages[snapshot])); // of a weight that was set at each snapshot
    for (let at = 0; at < present.length; at++) {
      const row = present[at];
      weight[row] = (startWeight ? startWeight[row] : 1) * (left ? left[start[row]] : 1);
    }
  }

  sumDegrees() {
    const { u, v, weight, weighted, present } = this;
    const degrees = new Float64Array(this.size);
    for (let at = 0; at < present.length; at++) {
      const amount = weighted ? weight[present[at]] : 1;
      degrees[u[present[at]]] += amount;
      degrees[v[present[at]]] += amount;
    }
    return degrees;
  }

  /** Each node's degree, summed over the whole run, without fading. */
  totalDegrees() {
    if (this.totals) return this.totals;
    const { u, v, start, end, startWeight } = this;
    this.totals = new Float64Array(this.size);
    for (let row = 0; row < u.length; row++)
      for (const node of [u[row], v[row]]) this.totals[node] += (startWeight?.[row] ?? 1) * (end[row] - start[row]);
    return this.totals;
  }

  /** The weight from each of `count` lots of nodes to each, as a matrix. `lot` gives each node's. */
  sumsBetween(lot, count) {
    const { u, v, weight, weighted, present } = this;
    const sums = new Float64Array(count * count);
    for (let at = 0; at < present.length; at++) {
      const row = present[at];
      sums[lot[u[row]] * count + lot[v[row]]] += weighted ? weight[row] : 1;
    }
    return sums;
  }

  /** The rows of the present edges with both ends in a mask. */
  edgesAmong(mask) {
    const { u, v, present } = this;
    const rows = [];
    for (let at = 0; at < present.length; at++)
      if (mask[u[present[at]]] && mask[v[present[at]]]) rows.push(present[at]);
    return rows;
  }

  isAdded(row) {
    return this.start[row] === this.snapshot && this.snapshot > 0 && !this.continues[row] && !this.churns;
  }

  /** The rows of a node's present edges. */
  edgesOf(node) {
    const { u, v, present } = this;
    const rows = [];
    for (let at = 0; at < present.length; at++)
      if (u[present[at]] === node || v[present[at]] === node) rows.push(present[at]);
    return rows;
  }

  /** The known group of a node, or −1. */
  groupOf(node) {
    if (!this.groupCodes) return -1;
    return this.groupCodes[Math.min(this.snapshot * this.size, this.groupCodes.length - this.size) + node];
  }
}

/** Where each node is in one run. Row i of its script puts `node[i]` into `disc[i]`, at a place from its centre. */
class RunReplay {
  constructor(pane, tree, size) {
    Object.assign(this, { names: pane.names, tree, lowest: tree.scene.height - 2, done: 0 });
    const unpacked = (frame) => ({ ...frame, involved: unpack(frame.involved) });
    this.steps = pane.steps.map((step) => ({ ...step, frames: step.frames.map(unpacked) }));
    for (const name of ["node", "host", "places", "groups"]) this[name] = unpack(pane[name]);
    this.disc = this.host.slice();
    for (const row of unpack(pane.waiting)) this.disc[row] = UNPLACED;
    this.rows = new Int32Array(size).fill(-1);
    this.earlier = new Int32Array(this.node.length); // the same node's row before
    this.rowsAt(this.node.length);
  }

  /** For each node, the last of the first `end` rows that placed it. */
  rowsAt(end) {
    for (; this.done < end; this.done++) {
      this.earlier[this.done] = this.rows[this.node[this.done]];
      this.rows[this.node[this.done]] = this.done;
    }
    for (; this.done > end; this.done--) this.rows[this.node[this.done - 1]] = this.earlier[this.done - 1];
    return this.rows.slice();
  }

  discAt(row) {
    return row < 0 ? ABSENT : this.disc[row];
  }

  endOf(snapshot) {
    return this.steps[snapshot].frames.at(-1).end;
  }

  /** The frame of a snapshot after which a node first shifts, or null. With `round`, only a shift in that round. */
  frameBeforeShift(node, snapshot, round) {
    const { frames } = this.steps[snapshot];
    for (let row = frames[0].end, frame = 1; row < frames.at(-1).end; row++) {
      while (row >= frames[frame].end) frame++;
      const was = this.discAt(this.earlier[row]);
      if (this.node[row] === node && was >= 0 && was !== this.disc[row] && (round ?? frame) === frame) return frame - 1;
    }
    return null;
  }

  /** The snapshot nearest to a given one at whose end a node is present, and its row there. */
  nearestAppearance(node, snapshot) {
    let [best, last, row] = [null, -1, 0];
    for (const at of this.steps.keys()) {
      for (const end = this.endOf(at); row < end; row++) if (this.node[row] === node) last = row;
      const nearer = !best || Math.abs(at - snapshot) < Math.abs(best.snapshot - snapshot);
      if (this.discAt(last) >= 0 && nearer) best = { snapshot: at, row: last };
    }
    return best;
  }

  /** How many nodes are in some discs, given as a mask, at the end of each snapshot. */
  sizesOf(inside) {
    let [size, row] = [0, 0];
    return this.steps.map((_, at) => {
      for (const end = this.endOf(at); row < end; row++) {
        size += (inside[this.disc[row]] ?? 0) - (inside[this.discAt(this.earlier[row])] ?? 0);
      }
      return size;
    });
  }
}

/** A run after one round of a snapshot, or after the whole snapshot if `round` is null. */
class Frame {
  constructor(run, snapshot, round) {
    const step = run.steps[snapshot];
    const [last, whole] = [step.frames.length - 1, round === null];
    const index = whole ? last : Math.min(round, last);
    const frame = step.frames[index];
    this.opening = run.rowsAt(snapshot ? run.endOf(snapshot - 1) : frame.end); // before the snapshot
    const earlier = whole || index === 0 ? this.opening : run.rowsAt(step.frames[index - 1].end);
    this.rows = run.rowsAt(frame.end);
    this.before = round > last ? this.rows : earlier; // before what this frame shows
    this.involved = (whole ? step.frames : [frame]).map((each) => each.involved);
    this.wakes = frame.wakes ?? [];
    this.sentences = whole ? step.sentences : frame.sentences;
    this.status = index === last ? step.status : "under way";
    Object.assign(this, { run }, run.tree.centresAt(frame.epoch));
    this.countNodes(run);
    this.sumUpwards(run);
  }

  placeAt(row) {
    const { host, places } = this.run;
    return { x: (this.x[host[row]] ?? 0) + places[2 * row], y: (this.y[host[row]] ?? 0) + places[2 * row + 1] };
  }

  /** Sets each node's lowest `disc` and those that `shifted`; and for those discs their `size`, `growth` and `radius`. */
  countNodes({ tree, disc: discs, places }) {
    const { rows, before } = this;
    const { count } = tree;
    const [size, growth, reach] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
    const [disc, shifted] = [new Int32Array(rows.length), []];
    for (let node = 0; node < rows.length; node++) {
      const row = rows[node];
      const now = (disc[node] = row < 0 ? ABSENT : discs[row]);
      const then = before[node] < 0 ? ABSENT : discs[before[node]];
      if (then >= 0) growth[then]--;
      if (now < 0) continue;
      size[now]++;
      growth[now]++;
      reach[now] = Math.max(reach[now], places[2 * row] ** 2 + places[2 * row + 1] ** 2);
      if (then >= 0 && then !== now) shifted.push(node);
    }
    const radius = reach.map((square, at) => size[at] && Math.sqrt(square) + tree.margin[at]);
    Object.assign(this, { disc, shifted, size, growth, radius });
  }

  /** The same for the discs around those, and how many groups each has as its `parts`. */
  sumUpwards({ tree, groups }) {
    const { x, y, size, growth, radius } = this;
    const { margin, parent, count } = tree;
    this.parts = new Int32Array(count);
    for (let at = count - 1; at >= 0 && parent[at] >= 0; at--) {
      const outer = parent[at];
      size[outer] += size[at];
      growth[outer] += growth[at];
      if (!size[at]) continue;
      this.parts[outer] += groups[at] < 0 ? this.parts[at] : 1;
      radius[outer] = Math.max(
        radius[outer],
        Math.hypot(x[at] - x[outer], y[at] - y[outer]) + radius[at] + margin[outer],
      );
    }
  }
}
