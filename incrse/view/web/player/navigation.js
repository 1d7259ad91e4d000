// Taking the camera to a disc or a node, and the breadcrumb that leads back.

const READABLE = 15; // pixels between nodes, when one is flown to

/** Select the group of a disc, in all the discs that it ever has. */
function selectDisc(pane, disc, fly) {
  const { player, run } = pane;
  const { groups } = run;
  const discs = groups[disc] < 0 ? [disc] : [...groups.keys()].filter((other) => groups[other] === groups[disc]);
  const inside = player.tree.outermostWhere((other) => discs.includes(other)).map((ancestor) => ancestor >= 0);
  player.select({ group: { pane, discs, inside, sizes: run.sizesOf(inside) } });
  if (fly && !player.view.force) flyToDisc(pane, disc);
}

/** Fill the viewport with a disc, beside its card, and near enough for it to open. */
function flyToDisc({ player, card, frame }, disc) {
  const { tree, camera, view, root } = player;
  const hidden = view.group && !root.classList.contains("narrow") ? card.box.offsetWidth : 0;
  const room = Math.min(camera.width - hidden, camera.height - 30);
  const filling = room / (2.1 * (frame.radius[disc] || tree.radius[disc]));
  const scale = Math.max(Math.min(filling, 3), 1.02 * Math.min(tree.opensAt[disc], tree.nodesAt));
  camera.flyTo({ x: frame.x[disc] + hidden / 2 / scale, y: frame.y[disc], scale });
}

/** Select a node, and bring it into view unless it can be read where it is. */
function goToNode(player, selected) {
  const { camera, tree, scene, view, panes } = player;
  player.select({ selected });
  const position = panes[0].nearestPosition(selected);
  if (!position || !camera.width) return;
  const readable = view.force
    ? camera.fit * (scene.mostNodes / 200) ** 0.5
    : Math.max(READABLE / scene.spacing, 1.02 * tree.nodesAt);
  const near = scene.oneStep || camera.scale >= 0.6 * readable;
  if (near && panes[0].display?.showsNodes && !camera.flight && camera.isVisible(position.x, position.y, 0)) return;
  camera.flyTo({ ...position, scale: Math.max(readable, camera.flight?.to.scale ?? camera.scale) });
}

/** The discs that fill the viewport, outermost first. */
function breadcrumbOf(pane) {
  const { frame } = pane;
  const { tree, camera, view } = pane.player;
  if (view.force || camera.scale < 1.1 * camera.fit) return [];
  const selected = pane.display.showsNodes ? (frame.disc[view.selected] ?? pane.selectedDisc()) : null;
  const fills = (disc) =>
    Math.hypot(frame.x[disc] - camera.x, frame.y[disc] - camera.y) < frame.radius[disc] &&
    (frame.radius[disc] * camera.scale > 0.36 * Math.min(camera.width, camera.height) || disc === selected);
  const path = [];
  for (let disc = tree.roots.find(fills); disc !== undefined; disc = tree.children[disc].find(fills)) path.push(disc);
  return path.filter((disc, at) => at === 0 || tree.children[path[at - 1]].length > 1);
}
