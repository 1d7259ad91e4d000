// The edges of a display list. Each is a line between two dots, or is summed into the band between two regions.

const MOST_ADDED_OVER_BANDS = 40; // added edges between regions that are drawn as lines all the same
const MOST_BAND_ENDS = 400;

/** Sets the `lines` that are kept, added and removed; and the bands, unless all edges are lines. */
function addEdges(display) {
  const { graph, frame, run, scene, view, closedAncestor, showsNodes } = display;
  const allLines = showsNodes && (view.force || !scene.banded);
  if (!allLines) addBands(display);
  display.lines = { kept: [], added: [], removed: [] };
  if (!showsNodes) return;

  const [drawn, seen] = [new Uint8Array(graph.size), new Uint8Array(graph.size)];
  for (const node of display.seen) seen[node] = 1;
  for (const dot of display.dots.slice(0, display.ownDots)) drawn[dot.node] = 1;
  const scopeOf = (node) => (frame.disc[node] < 0 ? -1 : lineScope(display, closedAncestor[frame.disc[node]]));
  const isLine = (row) => allLines || scopeOf(graph.u[row]) === scopeOf(graph.v[row]);
  const rows = graph.edgesAmong(drawn).filter((row) => seen[graph.u[row]] || seen[graph.v[row]]);
  const overBands = rows.filter((row) => graph.isAdded(row) && !isLine(row));

  // A removed edge may end at a node that has left: it is drawn to where that node was.
  const hasLeft = (node) => frame.disc[node] === ABSENT && run.discAt(frame.startRows[node]) >= 0;
  const shown = (node) => drawn[node] || (allLines && hasLeft(node));
  const removed = graph.removed.filter((row) => shown(graph.u[row]) && shown(graph.v[row]) && isLine(row));
  const kinds = { kept: [], added: overBands.length <= MOST_ADDED_OVER_BANDS ? overBands : [], removed };
  for (const row of rows) if (isLine(row)) kinds[graph.isAdded(row) ? "added" : "kept"].push(row);
  for (const kind in kinds) display.lines[kind] = linesOf(display, kinds[kind], LOOK.mostLines[kind]);
}

/** The disc within which a closed one's edges are lines: where nodes are seen, its parent in the encoding tree. */
function lineScope({ tree, showsNodes }, disc) {
  const parent = tree.parent[disc];
  return showsNodes && parent >= 0 && tree.level[parent] >= 0 ? parent : disc;
}

/** Of too many edges, the heaviest are drawn. Among equals the same ones win at every snapshot. */
function linesOf(display, rows, most) {
  const { graph, dotOf, camera, pane, frame } = display;
  const { u, v, weight } = graph;
  if (rows.length > most) {
    const rank = (row) => weight[row] * (1 + (Math.imul(u[row] * 7919 + v[row], 0x9e3779b1) >>> 8) / 2 ** 44);
    const least = Float64Array.from(rows, rank).sort().at(-most);
    rows = rows.filter((row) => rank(row) >= least);
    display.note = graph.weighted ? "Only the heaviest edges are drawn." : "Only a sample of the edges is drawn.";
  }
  const endOf = (node) => dotOf.get(node) ?? camera.toScreen(pane.positionOf(node, frame.startRows[node]));
  return rows.map((row) => ({ row, from: endOf(u[row]), to: endOf(v[row]) }));
}

/** Sets the strongest `bands`, and `bandsOf`, which gives those of one region. */
function addBands(display) {
  const { graph, frame, closedAncestor, inView } = display;
  const score = (disc) => closedAncestor[disc] === disc && frame.size[disc] * (inView(disc) ? 1000 : 1);
  const ends = topK(MOST_BAND_ENDS, closedAncestor.length, score);
  const binOf = new Int16Array(closedAncestor.length).fill(ends.length); // the last bin is for all that has no band
  ends.forEach((disc, at) => (binOf[disc] = at));
  const bins = new Int16Array(frame.disc.length);
  for (let node = 0; node < bins.length; node++)
    bins[node] = frame.disc[node] < 0 ? ends.length : binOf[closedAncestor[frame.disc[node]]];
  const [count, seen] = [ends.length + 1, ends.map(inView)];
  const scopes = ends.map((disc) => lineScope(display, disc));
  const sums = graph.sumsBetween(bins, count);
  const total = (key, one = Math.floor(key / count), other = key % count) =>
    one < other && other < ends.length && (seen[one] || seen[other]) && scopes[one] !== scopes[other]
      ? sums[key] + sums[other * count + one]
      : 0;
  const band = (key) => ({
    from: display.circleOf(ends[Math.floor(key / count)]),
    to: display.circleOf(ends[key % count]),
    weight: total(key),
  });
  display.bands = topK(LOOK.mostBands, sums.length, total).map(band);
  display.bandsOf = (disc, at = ends.indexOf(disc)) => {
    const keyTo = (other) => Math.min(at, other) * count + Math.max(at, other);
    return at < 0 ? [] : topK(10, count, (other) => total(keyTo(other))).map((other) => band(keyTo(other)));
  };
}
