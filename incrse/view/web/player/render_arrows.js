// Draws the arrows of a display list, for the Renderer that is passed in.

/** The arrows of single nodes. Flicker is faint among real switches. */
function drawNodeArrows({ surface, display, pane, theme, hovered, progress }) {
  const { arrows } = display;
  const { foreground, panel, accent } = theme;
  const many = arrows.length > LOOK.fewShifts;
  const roots = display.regions.filter(({ depth }) => depth === 0);
  for (const arrow of arrows.filter(({ dot }) => dot)) {
    const { from, to, dot, start } = arrow;
    const isHovered = arrow === hovered?.arrow;
    const stroke = isHovered ? accent : blend(dot.colour, foreground, 0.2);
    const style = { stroke, width: clamp(0.6 * to.radius, 1, many ? LOOK.arrow.many : LOOK.arrow.few), alpha: 0.85 };
    const minor = (many && pane.switched.size > 0 && !dot.switched) || arrows.length > LOOK.mostShifts;
    if (minor && !isHovered && !dot.selected)
      Object.assign(style, { width: LOOK.flicker.width, alpha: LOOK.flicker.opacity });
    const others = roots.filter((root) => Math.min(distance(root, from), distance(root, to)) > root.radius);
    const [clear, short] = [start * distance(from, to), to.radius + LOOK.arrow.gap];
    arrow.route = drawArrow(surface, from, to, clear, short, style, progress, others);
    const tail = Math.min(LOOK.arrow.tail, LOOK.arrow.tailShare * to.radius);
    if (arrow.route.length) surface.circle(arrow.route[0], tail, { ...style, fill: panel });
  }
}

/** The arrows that stand for all shifts from one region to another. */
function drawFlowArrows({ surface, display, theme, hovered }) {
  const { arrows } = display;
  const { thinnest, wider, perNode, inset, outside } = LOOK.flow;
  const clear = ({ radius }) => Math.max(radius - inset, outside * radius);
  for (const arrow of arrows.filter(({ dot }) => !dot)) {
    const { from, to, nodes } = arrow;
    const width = thinnest + Math.min(wider, perNode * nodes.length) * (nodes.length / arrows[0].nodes.length);
    const stroke = arrow === hovered?.arrow ? theme.accent : theme.foreground;
    arrow.route = drawArrow(surface, from, to, clear(from), clear(to), { stroke, width, alpha: 0.85 }, 1);
  }
}

/** In the debugger, from a node that moved to each that it woke. */
function drawWakeArrows({ surface, display, theme, progress }) {
  const { frame, dotOf } = display;
  if (progress < 1 || !display.showsNodes) return;
  // In a crowd, those of the selected node stand out.
  const own = frame.wakes.filter((pair) => pair.includes(display.view.selected));
  display.wakes = [...new Set([...own, ...frame.wakes.slice(0, 80)])].map((pair) => {
    const [from, to] = pair.map((node) => dotOf.get(node));
    const plain = frame.wakes.length <= 40 || own.includes(pair);
    const style = { stroke: theme.woke, width: plain ? 1.6 : 0.9, alpha: plain ? 0.9 : 0.2 };
    return { pair, route: drawArrow(surface, from, to, from.radius, to.radius + 5, style, 1) };
  });
}

/**
 * From `clear` pixels after one point to `short` pixels before the other, or `share` of the way.
 * It is faint where it passes `behind` some circles. Gives its route.
 */
function drawArrow(surface, from, to, clear, short, style, share, behind = []) {
  const length = distance(from, to);
  const head = LOOK.arrow.headPerWidth * style.width + LOOK.arrow.headBase;
  const [start, stop] = [clear / length, share - short / length];
  if (!(stop > start)) return [];
  const end = Math.max(stop - head / length, start);
  const route = arcRoute(from, to, start, end);
  const [neck, tip] = [route.at(-1), pointOnArc(from, to, stop)];
  const [dx, dy] = [LOOK.arrow.barb * (tip.x - neck.x), LOOK.arrow.barb * (tip.y - neck.y)];
  const hidden = (at) => behind.some((circle) => distance(circle, pointOnArc(from, to, at)) < circle.radius);
  for (let first = start, last = start; first < end; first = last) {
    const faint = hidden(first);
    do last = Math.min(last + 0.005, end);
    while (last < end && hidden(last) === faint);
    const alpha = style.alpha * (faint ? LOOK.arrow.behind : 1);
    surface.curve(arcRoute(from, to, first, last), { ...style, alpha });
  }
  const barbs = [{ x: neck.x - dy, y: neck.y + dx }, tip, { x: neck.x + dy, y: neck.y - dx }];
  surface.path(barbs, { fill: style.stroke, alpha: style.alpha });
  return route;
}
