// Interpolation, plane geometry and selection. A point is { x, y }, and a `share` goes from 0 to 1.

const TAU = 2 * Math.PI;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const lerp = (from, to, share) => from + (to - from) * share;
const distance = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
const smoothstep = (time) => (time >= 1 ? 1 : time * time * (3 - 2 * time));

/** The point that lies `share` of the way along a parabolic arc that bows to its left. */
function pointOnArc(from, to, share, bow = LOOK.bow.arrow) {
  const [dx, dy, aside] = [to.x - from.x, to.y - from.y, bow * share * (1 - share)];
  return { x: from.x + dx * share + dy * aside, y: from.y + dy * share - dx * aside };
}

/** Points on such an arc, from one share of it to another. */
const arcRoute = (from, to, start, stop, bow) =>
  Array.from({ length: LOOK.routePoints }, (_, part) =>
    pointOnArc(from, to, lerp(start, stop, part / (LOOK.routePoints - 1)), bow),
  );

/** The distance of a point from a box with a `centre`. */
const distanceToBox = ({ x, y }, centre, width, height) =>
  Math.hypot(Math.max(Math.abs(x - centre.x) - width / 2, 0), Math.max(Math.abs(y - centre.y) - height / 2, 0));

function distanceToSegment({ x, y }, from, to) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const share = clamp(((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(from.x + share * dx - x, from.y + share * dy - y);
}

/** Of the numbers below `count`, the few with the highest positive `score`, best first. */
function topK(few, count, score) {
  const best = [];
  for (let at = 0, least = 0; at < count; at++) {
    const value = score(at);
    if (!(value > least)) continue;
    best.splice(best.findLastIndex((each) => each.value >= value) + 1, 0, { at, value });
    if (best.length > few) best.pop();
    if (best.length === few) least = best.at(-1).value;
  }
  return best.map(({ at }) => at);
}
