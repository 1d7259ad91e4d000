// What lies under the pointer.

/** A target: an object with one of `dot`, `arrow`, `wake`, `line`, `band` and `region`; or null. Clicks pass lines. */
function hitTest(display, point, clicked) {
  const gap = (circle) => distance(circle, point) - circle.radius;
  const nearest = (candidates, distanceTo, slack) =>
    candidates[topK(1, candidates.length, (at) => slack - distanceTo(candidates[at]))];
  const offRoute = ({ route = [], width = 0 }) =>
    Math.min(...route.slice(1).map((to, at) => distanceToSegment(point, route[at], to))) - width / 2;
  const inBox = ({ x, y, width, height }) => Math.abs(point.x - x) < width / 2 && Math.abs(point.y - y) < height / 2;

  const dots = display.dots.filter(
    (dot) => display.showsNodes || dot.neighbour || display.labels.some((label) => label.dot === dot),
  );
  const dot = nearest(dots, gap, 2);
  const label = display.labels.find(inBox);
  if (label?.arrow && !clicked) return { arrow: label.arrow };
  if (dot || label?.dot) return { dot: dot ?? label.dot };
  if (label?.region) return { region: label.region };
  const region = display.regions.findLast((each) => each.shown > 0.5 && display.frame.size[each.disc] && gap(each) < 1);
  if (clicked) return region ? { region } : null;

  const lines = [...Object.values(display.lines).flat(), ...display.selectedEdges];
  const found = {
    arrow: nearest(display.arrows, offRoute, 4),
    wake: nearest(display.wakes ?? [], offRoute, 3),
    line: nearest(lines, ({ from, to }) => distanceToSegment(point, from, to), lines.length > 300 ? 1.2 : 3),
    band: (!region || display.open[region.disc]) && nearest(display.bands, offRoute, 2),
    region,
  };
  const kind = Object.keys(found).find((key) => found[key]);
  return kind ? { [kind]: found[kind] } : null;
}
