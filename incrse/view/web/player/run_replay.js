// The groups and positions of a recorded run at any frame. Nothing is computed here but sums for display.

// As in layout/membership_log.py.
const ABSENT = -1;
const UNPLACED = -2;

/** Where each node is in one run. Row i of its membership log puts `node[i]` into `disc[i]`. */
class RunReplay {
  constructor(data, tree, size) {
    Object.assign(this, { names: data.names, tree, lowest: tree.scene.height - 2, done: 0 });
    const unpacked = (frame) => ({ ...frame, involved: unpack(frame.involved) });
    this.steps = data.steps.map((step) => ({ ...step, frames: step.frames.map(unpacked) }));
    for (const name of ["node", "origin", "offsets", "groups"]) this[name] = unpack(data[name]);
    this.disc = this.origin.slice();
    for (const row of unpack(data.unplaced)) this.disc[row] = UNPLACED;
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
    this.startRows = run.rowsAt(snapshot ? run.endOf(snapshot - 1) : frame.end); // before the snapshot
    const earlier = whole || index === 0 ? this.startRows : run.rowsAt(step.frames[index - 1].end);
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

  positionAt(row) {
    const { origin, offsets } = this.run;
    return { x: (this.x[origin[row]] ?? 0) + offsets[2 * row], y: (this.y[origin[row]] ?? 0) + offsets[2 * row + 1] };
  }

  /** Sets each node's lowest `disc`, the nodes that `shifted`, and the `size`, `growth` and `radius` of those discs. */
  countNodes({ tree, disc: discs, offsets }) {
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
      reach[now] = Math.max(reach[now], offsets[2 * row] ** 2 + offsets[2 * row + 1] ** 2);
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
      const reach = Math.hypot(x[at] - x[outer], y[at] - y[outer]) + radius[at] + margin[outer];
      radius[outer] = Math.max(radius[outer], reach);
    }
  }
}
