// The discs of the map, which hold for the whole run, and the zoom at which each opens to show its children.

const LEVEL_ZOOM = 1.4; // the least zoom from one level to the next
const OPEN_SHARE = 0.33; // a disc opens when its radius is this share of the pane's shorter side
const NODE_PIXELS = 7.5; // on a large graph, nodes appear when they are this far apart
const MOST_UNITS = 185; // a small graph shows them from the start, unless its map is more units across than this
const FEW_DISCS = 30;

/** Discs are numbered by depth, so parents come first. `x` and `y` are from the centre of the parent. */
class DiscTree {
  constructor(scene) {
    Object.assign(this, unpackAll(scene.discs), { moves: unpackAll(scene.discMoves) });
    Object.assign(this, { scene, count: this.x.length, roots: [], children: Array.from(this.x, () => []) });
    this.parent.forEach((parent, disc) => (this.children[parent] ?? this.roots).push(disc));
    this.depth = new Int32Array(this.count);
    this.parent.forEach((parent, disc) => (this.depth[disc] = parent < 0 ? 0 : this.depth[parent] + 1));
    this.levelsBelow = new Int32Array(this.count); // how many times a disc can be opened, one level after another
    for (let disc = this.count - 1; disc >= 0 && this.parent[disc] >= 0; disc--) {
      const parent = this.parent[disc];
      const levels = this.levelsBelow[disc] + (this.children[parent].length > 1);
      this.levelsBelow[parent] = Math.max(this.levelsBelow[parent], levels);
    }
    const edge = (axis, side) => this.roots.reduce((most, at) => Math.max(most, side * axis[at] + this.radius[at]), 1);
    const [left, right, top, bottom] = [-edge(this.x, -1), edge(this.x, 1), -edge(this.y, -1), edge(this.y, 1)];
    const room = scene.spacing * (scene.oneStep ? 2.4 : 1);
    this.box = {
      x: (left + right) / 2,
      y: (top + bottom) / 2,
      width: right - left + room,
      height: bottom - top + room,
    };
  }

  /** Where each disc lies on the map, after the moves up to an epoch. */
  centresAt(epoch) {
    const { moves, parent } = this;
    const [x, y] = [this.x, this.y].map((offsets) => Float64Array.from(offsets));
    for (let at = 0; moves.epoch[at] <= epoch; at++) {
      x[moves.disc[at]] = moves.x[at];
      y[moves.disc[at]] = moves.y[at];
    }
    for (let disc = this.roots.length; disc < this.count; disc++) {
      x[disc] += x[parent[disc]];
      y[disc] += y[parent[disc]];
    }
    return { x, y };
  }

  /** Sets `opensAt`, the scale from which each disc shows its children, and `nodesAt`, from which nodes are drawn. */
  setScales({ fit, width, height }) {
    const levels = this.roots.reduce((most, disc) => Math.max(most, this.levelsBelow[disc]), 0);
    const deepest = Math.max(NODE_PIXELS / this.scene.spacing, fit * LEVEL_ZOOM ** (levels + 1));
    const atOnce =
      this.scene.oneStep ||
      (this.scene.small && Math.max(this.box.width, 1.6 * this.box.height) <= MOST_UNITS * this.scene.spacing);
    this.nodesAt = atOnce ? 0.7 * fit : deepest;
    const opened = atOnce ? 0 : this.levelsAtOnce();
    const opensAt = (this.opensAt = new Float64Array(this.count));
    this.children.forEach((children, disc) => {
      const appears = Math.max(opensAt[this.parent[disc]] ?? 0, fit);
      const fillsPane = (OPEN_SHARE * Math.min(width, height)) / this.radius[disc];
      const latest = deepest / LEVEL_ZOOM ** this.levelsBelow[disc];
      opensAt[disc] = children.length > 1 ? clamp(fillsPane, appears * LEVEL_ZOOM, latest) : Infinity;
      if (children.length && this.depth[disc] < opened) opensAt[disc] = 0.8 * fit;
    });
    // A disc with a single child has nothing to show until that opens.
    for (let disc = this.count - 1; disc >= 0; disc--) {
      if (this.children[disc].length === 1) opensAt[disc] = opensAt[this.children[disc][0]];
    }
  }

  /** How many levels can be open from the start, with few discs in all. */
  levelsAtOnce() {
    return this.count <= FEW_DISCS ? Infinity : Math.max(this.depth[FEW_DISCS] - 1, 0);
  }

  /** A disc and those around it, outermost first. */
  pathTo(disc) {
    return disc < 0 ? [] : [...this.pathTo(this.parent[disc]), disc];
  }

  /** For each disc, the outermost one around it, or itself, that passes a test; or −1. */
  outermostWhere(test) {
    const ancestor = new Int32Array(this.count);
    for (let disc = 0; disc < this.count; disc++) {
      const outer = this.parent[disc] < 0 ? -1 : ancestor[this.parent[disc]];
      ancestor[disc] = outer < 0 && test(disc) ? disc : outer;
    }
    return ancestor;
  }
}
