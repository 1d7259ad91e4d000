// The keyboard.

/** Run the action that is listed under an event's key, if any. */
function dispatchKey(event, actions) {
  const action = !event.altKey && !event.ctrlKey && !event.metaKey && actions[event.key];
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

/** Keys that move in time. They work anywhere in the player, and with `pageKeys` anywhere on its page. */
function onPlaybackKey(player, event) {
  const [target] = event.composedPath();
  const busy = target.closest?.(
    "input:not(.incrse-scrubber, [type=checkbox]), textarea, select, [role=dialog], [role=grid]",
  );
  const foreign =
    !player.root.contains(target) && target.closest?.("input, [role=tab], [role=radio], [role=slider], [role=listbox]");
  const pressesIt = event.key === " " && target.closest?.("button, a, summary, input[type=checkbox]");
  if (!player.scene || busy || foreign || pressesIt) return;
  const { playback } = player;
  dispatchKey(event, {
    ArrowLeft: () => playback.stepBy(-1),
    ArrowRight: () => playback.stepBy(1),
    " ": () => playback.setPlaying(!playback.timer),
  });
}

/** Keys that move in the map, while a pane has the focus. */
function onPaneKey(pane, event) {
  const { player, display, hovered } = pane;
  const { camera } = player;
  if (event.shiftKey && event.key.startsWith("Arrow")) {
    const pan = (dx, dy) => () => camera.panBy(80 * dx, 80 * dy);
    return dispatchKey(event, {
      ArrowLeft: pan(1, 0),
      ArrowRight: pan(-1, 0),
      ArrowUp: pan(0, 1),
      ArrowDown: pan(0, -1),
    });
  }
  // ↑ and ↓ go through what is labelled: the regions, and then the nodes from the largest on.
  const next = (by) => () => {
    const labels = ["region", "dot"].flatMap((kind) => display.labels.filter((label) => label[kind]));
    labels.sort((a, b) => (a.dot && b.dot ? b.dot.radius - a.dot.radius : 0));
    const current = ({ region, dot }) =>
      region ? region.disc === hovered?.region?.disc : dot.node === hovered?.dot?.node;
    const at = labels.findIndex(current);
    const label = labels.at(at < 0 ? Math.min(by, 0) : (at + by) % labels.length);
    if (label) pane.highlight(label.region ? { region: label.region } : { dot: label.dot }, label);
  };
  const leave = () => {
    const outer = breadcrumbOf(pane).at(-2);
    if (player.view.selected !== null || player.view.group) player.select({});
    else if (outer === undefined) camera.zoomToFit();
    else flyToDisc(pane, outer);
  };
  dispatchKey(event, {
    ArrowDown: next(1),
    ArrowUp: next(-1),
    Enter: () =>
      hovered?.region
        ? selectDisc(pane, hovered.region.disc, true)
        : hovered?.dot && goToNode(player, hovered.dot.node),
    Escape: leave,
    "+": () => camera.zoomSmoothly(ZOOM_STEP),
    "=": () => camera.zoomSmoothly(ZOOM_STEP),
    "-": () => camera.zoomSmoothly(1 / ZOOM_STEP),
    0: () => camera.zoomToFit(),
  });
}
