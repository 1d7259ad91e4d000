// The force-directed layout. It is told nothing of the groups.
//
// The aggregate graph, with all edges of the run, settles once. Each snapshot then relaxes from there, with every node
// anchored to that position. So nodes move only as far as their edges ask, and a snapshot looks the same however it is
// reached.

const ITERATIONS = { aggregate: 260, snapshot: 45 };
const REPULSION = 26;
const EDGE_LENGTH = 22;
const GRAVITY = 0.07;
const ANCHORING = 0.07;
const CACHED_SNAPSHOTS = 200;

/** A k-d tree of ever smaller boxes of nodes, so that a distant box can repel as one (Barnes and Hut). */
function kdTree(nodes, x, y) {
  const box = { x: 0, y: 0, mass: nodes.length, span: 0, nodes, halves: null };
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const node of nodes) {
    box.x += x[node] / nodes.length;
    box.y += y[node] / nodes.length;
    left = Math.min(left, x[node]);
    right = Math.max(right, x[node]);
    top = Math.min(top, y[node]);
    bottom = Math.max(bottom, y[node]);
  }
  box.span = (right - left) ** 2 + (bottom - top) ** 2;
  if (nodes.length > 6 && box.span > 1e-6) {
    const [axis, middle] = right - left > bottom - top ? [x, (left + right) / 2] : [y, (top + bottom) / 2];
    const halves = [[], []];
    for (const node of nodes) halves[+(axis[node] > middle)].push(node);
    box.halves = halves.map((half) => kdTree(half, x, y));
  }
  return box;
}

function repel(node, box, bodies, strength) {
  const { x, y, dx, dy } = bodies;
  const square = (x[node] - box.x) ** 2 + (y[node] - box.y) ** 2;
  if (square > 0.8 * box.span + 1) {
    dx[node] += ((x[node] - box.x) * strength * box.mass) / (square + 9);
    dy[node] += ((y[node] - box.y) * strength * box.mass) / (square + 9);
  } else if (box.halves) {
    for (const half of box.halves) repel(node, half, bodies, strength);
  } else {
    for (const other of box.nodes) {
      const push = strength / ((x[node] - x[other]) ** 2 + (y[node] - y[other]) ** 2 + 9);
      dx[node] += (x[node] - x[other]) * push;
      dy[node] += (y[node] - y[other]) * push;
    }
  }
}

class ForceLayout {
  /** The layout is scaled to fill `box`, as the map does. */
  constructor(graph, box) {
    Object.assign(this, { graph, box, aggregate: null, settled: new Map(), job: null });
    const spiral = (wave) =>
      Float64Array.from({ length: graph.size }, (_, at) => 9 * Math.sqrt(at + 0.5) * wave(2.4 * at));
    this.bodies = { x: spiral(Math.cos), y: spiral(Math.sin) };
    this.aggregateJob = this.settleAggregate();
  }

  /** Work for a few milliseconds on the present snapshot. Gives the positions so far, and whether they are final. */
  advance(milliseconds) {
    const { snapshot } = this.graph;
    for (const deadline = performance.now() + milliseconds; !this.settled.has(snapshot);) {
      if (this.aggregate && this.job?.snapshot !== snapshot)
        this.job = { snapshot, steps: this.settleSnapshot(snapshot) };
      (this.aggregate ? this.job.steps : this.aggregateJob).next();
      if (performance.now() > deadline) return { positions: this.positionsOf(this.bodies), final: false };
    }
    return { positions: this.settled.get(snapshot), final: true };
  }

  *settleAggregate() {
    const { u, v, start, end, startWeight, usualWeight } = this.graph;
    const edges = [];
    for (let row = 0; row < u.length; row++) {
      const lasting = (end[row] - start[row]) * Math.sqrt((startWeight?.[row] ?? 1) / usualWeight);
      if (edges.at(-1)?.u === u[row] && edges.at(-1).v === v[row]) edges.at(-1).weight += lasting;
      else edges.push({ u: u[row], v: v[row], weight: lasting });
    }
    yield* this.relax(edges, ITERATIONS.aggregate, 1);
    this.bounds = this.boundsOf(this.bodies);
    this.aggregate = this.bodies;
  }

  *settleSnapshot(snapshot) {
    const { u, v, weight, present, usualWeight } = this.graph;
    const edges = Array.from(present, (row) => ({
      u: u[row],
      v: v[row],
      weight: Math.sqrt(weight[row] / usualWeight),
    }));
    this.bodies = { x: this.aggregate.x.slice(), y: this.aggregate.y.slice() };
    yield* this.relax(edges, ITERATIONS.snapshot, 0.45);
    if (this.settled.size === CACHED_SNAPSHOTS) this.settled.delete(this.settled.keys().next().value);
    this.settled.set(snapshot, this.positionsOf(this.bodies));
    this.job = null;
  }

  /** Edges pull, all nodes repel, and the temperature falls. Yields after each iteration. */
  *relax(edges, iterations, startTemperature) {
    const { size } = this.graph;
    const [dx, dy, degree] = [0, 0, 0].map(() => new Float64Array(size));
    const { x, y } = this.bodies;
    for (const { u, v, weight } of edges) [degree[u], degree[v]] = [degree[u] + weight, degree[v] + weight];
    const nodes = [...degree.keys()].filter((node) => degree[node] > 0);
    const [bodies, aspect] = [{ x, y, dx, dy }, this.box.width / this.box.height];
    for (let iteration = 0; iteration < iterations && nodes.length; iteration++) {
      const temperature = startTemperature * 0.03 ** (iteration / iterations);
      for (const { u, v, weight } of edges) {
        const across = x[v] + dx[v] - x[u] - dx[u];
        const down = y[v] + dy[v] - y[u] - dy[u];
        const stretch = Math.max(1 - EDGE_LENGTH / Math.sqrt(across * across + down * down), 0);
        const pull = (temperature * stretch * weight) / Math.min(degree[u], degree[v]);
        const share = degree[v] / (degree[u] + degree[v]); // the lighter end gives way
        dx[u] += across * pull * share;
        dy[u] += down * pull * share;
        dx[v] -= across * pull * (1 - share);
        dy[v] -= down * pull * (1 - share);
      }
      const all = kdTree(nodes, x, y);
      for (const node of nodes) {
        repel(node, all, bodies, REPULSION * temperature * (size / nodes.length) ** 0.8);
        dx[node] -=
          temperature *
          ((GRAVITY * x[node]) / aspect + (this.aggregate ? ANCHORING * (x[node] - this.aggregate.x[node]) : 0));
        dy[node] -=
          temperature *
          (GRAVITY * y[node] * aspect ** 0.5 + (this.aggregate ? ANCHORING * (y[node] - this.aggregate.y[node]) : 0));
      }
      for (const node of nodes) {
        x[node] += dx[node] *= 0.6;
        y[node] += dy[node] *= 0.6;
      }
      yield;
    }
  }

  /** The middle and the extent of all but the few outermost nodes, on each axis. */
  boundsOf({ x, y }) {
    return [x, y].map((axis) => {
      const [sorted, few] = [axis.toSorted(), Math.floor(axis.length / 100)];
      return {
        middle: (sorted[few] + sorted.at(-1 - few)) / 2,
        extent: 1.08 * (sorted.at(-1 - few) - sorted[few]) + 1,
      };
    });
  }

  /** As x, y, x, y and so on, on the map. What would leave the box is bent back into it. */
  positionsOf(bodies) {
    const { box } = this;
    const [across, down] = this.bounds ?? this.boundsOf(bodies);
    const [aspect, tall] = [box.width / across.extent, box.height / down.extent];
    const [xScale, yScale] = [Math.min(aspect, 1.3 * tall), Math.min(tall, 1.3 * aspect)];
    const bent = (offset, half) => offset / (1 + (offset / half) ** 8) ** (1 / 8);
    const positions = new Float32Array(2 * bodies.x.length);
    for (let node = 0; node < bodies.x.length; node++) {
      positions[2 * node] = box.x + bent((bodies.x[node] - across.middle) * xScale, box.width / 2);
      positions[2 * node + 1] = box.y + bent((bodies.y[node] - down.middle) * yScale, box.height / 2);
    }
    return positions;
  }
}
