// The arrows of a display list: one for each node that changed group, or one for each flow between two regions.

const MOST_MOVING_NODES = 400; // that are animated between closed regions

/** Sets `arrows`, and the regions that they leave which have just `ended`. */
function addArrows(display) {
  const { run, frame, scene, closedAncestor, showsNodes } = display;
  const endsOf = (node) => [closedAncestor[run.disc[frame.before[node]]], closedAncestor[frame.disc[node]]];
  const shifted = display.dots.filter((dot) => dot.shifted);
  const onRouteOf = (dot) => shifted.filter((other) => `${endsOf(other.node)}` === `${endsOf(dot.node)}`).length;
  const few = shifted.length <= LOOK.mostShifts && shifted.every((dot) => onRouteOf(dot) <= LOOK.mostOnOneRoute);
  if (showsNodes && (scene.oneStep || few)) addNodeArrows(display, shifted);
  else addFlowArrows(display, endsOf);
  if (!showsNodes && display.pane.oldFrame !== frame) addMovingNodes(display);
}

function addNodeArrows(display, dots) {
  const { run, frame, tree, camera } = display;
  const sourceOf = ({ node }) => run.disc[frame.before[node]];
  display.arrows = dots.map((dot) => {
    const from = { ...camera.toScreen(frame.positionAt(frame.before[dot.node])), radius: 0 };
    const to = { ...(dot.to ?? dot), radius: dot.radius };
    return { from, to, nodes: [dot.node], dot, start: arrowStart(display, from, to, sourceOf(dot)) };
  });
  const left = new Set(dots.map((dot) => tree.pathTo(sourceOf(dot))[0]));
  display.ended = [...left].filter((disc) => !frame.size[disc]).map((disc) => display.circleOf(disc));
}

/** How far along its route an arrow begins: at the rim of the old disc, if another node has taken the old slot. */
function arrowStart(display, from, to, disc) {
  const taken = display.dots.some((dot) => distance(dot.to ?? dot, from) < LOOK.arrow.slotTaken * dot.radius);
  const source = display.circleOf(disc);
  let share = 0;
  while (taken && share < 0.5 && distance(pointOnArc(from, to, share), source) < source.radius) share += 0.01;
  return share;
}

/** Also counts the `shiftsWithin` each closed region. `endsOf` gives the regions that a node left and joined. */
function addFlowArrows(display, endsOf) {
  const { frame, camera, tree } = display;
  const [flows, within] = [new Map(), new Map()];
  for (const node of frame.shifted) {
    const [source, target] = endsOf(node);
    const key = source * tree.count + target;
    if (source === target) within.set(target, (within.get(target) ?? 0) + 1);
    else if (flows.has(key)) flows.get(key).nodes.push(node);
    else flows.set(key, { source, target, nodes: [node] });
  }
  const seen = (disc) => camera.isVisible(frame.x[disc], frame.y[disc], frame.radius[disc]);
  const all = [...flows.values()].filter(({ source, target }) => seen(source) && seen(target));
  const crowded = camera.width < 500 || (display.showsNodes && !display.scene.small);
  const few = crowded ? LOOK.mostFlows / 2 : LOOK.mostFlows;
  const largest = topK(few, all.length, (at) => all[at].nodes.length).map((at) => all[at]);
  const arrows = largest
    .filter(({ nodes }) => all.length <= few || nodes.length > 0.12 * largest[0].nodes.length)
    .map(({ source, target, nodes }) => ({ from: display.circleOf(source), to: display.circleOf(target), nodes }));
  const ended = arrows.map(({ from }) => from).filter(({ disc }) => !frame.size[disc]);
  Object.assign(display, { arrows, ended, shiftsWithin: within });
  if (all.length > few) display.note = `The ${arrows.length} largest of ${NUMBERS.format(all.length)} flows are drawn.`;
}

/** Sets `movingNodes`: where a sample of the nodes that shifted were and are. */
function addMovingNodes(display) {
  const { run, frame, camera } = display;
  const { oldFrame } = display.pane;
  const movers = frame.shifted.filter((node) => run.discAt(oldFrame.rows[node]) >= 0);
  const every = Math.ceil(movers.length / MOST_MOVING_NODES);
  display.movingNodes = movers
    .filter((_, at) => at % every === 0)
    .map((node) => [oldFrame, frame].map((each) => camera.toScreen(each.positionAt(each.rows[node]))));
}
