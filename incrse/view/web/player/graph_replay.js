// The graph at any snapshot, from the spells of its edges.
// The loops are written out: with callbacks, they take several times as long on a million edges.

/** The typed array that Python packed as its kind and its bytes in base64. */
function unpack([kind, text]) {
  const Type = { i1: Int8Array, i2: Int16Array, i4: Int32Array, f4: Float32Array, f8: Float64Array }[kind];
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Type(bytes.buffer);
}

const unpackAll = (columns) =>
  Object.fromEntries(Object.entries(columns).map(([name, packed]) => [name, packed && unpack(packed)]));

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
    Object.assign(this, unpackAll(scene.edges));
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
    const { u, v, weight, present } = this;
    const degrees = new Float64Array(this.size);
    for (let at = 0; at < present.length; at++) {
      const row = present[at];
      degrees[u[row]] += weight[row];
      degrees[v[row]] += weight[row];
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

  /** The weight from each of `count` bins of nodes to each, as a matrix. `bin` gives each node's. */
  sumsBetween(bin, count) {
    const { u, v, weight, present } = this;
    const sums = new Float64Array(count * count);
    for (let at = 0; at < present.length; at++) {
      const row = present[at];
      sums[bin[u[row]] * count + bin[v[row]]] += weight[row];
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

  /** Of some nodes, the `few` of highest degree, even if that is 0. */
  hubs(nodes, few) {
    return topK(few, nodes.length, (at) => this.degrees[nodes[at]] + 1e-300).map((at) => nodes[at]);
  }

  /** The known group of a node, or −1. */
  groupOf(node) {
    if (!this.groupCodes) return -1;
    return this.groupCodes[Math.min(this.snapshot * this.size, this.groupCodes.length - this.size) + node];
  }
}
