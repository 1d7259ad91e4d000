// Small things that all parts of the player use.

const TAU = 2 * Math.PI;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const between = (from, to, share) => from + (to - from) * share;
const apart = (one, other) => Math.hypot(one.x - other.x, one.y - other.y);
const smooth = (time) => (time >= 1 ? 1 : time * time * (3 - 2 * time));
const wantsStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

const NUMBERS = new Intl.NumberFormat("en");
const countOf = (count, noun) => `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;
const rounded = (value) =>
  value >= 1000 && value < 1e12 ? NUMBERS.format(Math.round(value)) : `${+value.toPrecision(4)}`;
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1).trimEnd()}…` : text);
const momentOf = ({ timed, spans }, snapshot) => (timed ? spans[snapshot] : `snapshot ${snapshot}`);

/** The typed array that Python packed as its kind and its bytes in base64. */
function unpack([kind, text]) {
  const Type = { i1: Int8Array, i2: Int16Array, i4: Int32Array, f4: Float32Array, f8: Float64Array }[kind];
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < letters.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Type(bytes.buffer);
}

/** The colour that lies `share` of the way from one "#rrggbb" to another. */
function blend(from, to, share) {
  const [one, other] = [parseInt(from.slice(1), 16), parseInt(to.slice(1), 16)];
  const channel = (shift) => Math.round(between((one >> shift) & 255, (other >> shift) & 255, share)) << shift;
  return `#${((1 << 24) | channel(16) | channel(8) | channel(0)).toString(16).slice(1)}`;
}

function isPale(colour) {
  const value = parseInt(colour.slice(1), 16);
  return 0.3 * (value >> 16) + 0.59 * ((value >> 8) & 255) + 0.11 * (value & 255) > 145;
}

/** The point that lies `share` of the way along a route that bows to its left. */
function along(from, to, share, bow = LOOK.bow.arrow) {
  const [dx, dy, aside] = [to.x - from.x, to.y - from.y, bow * share * (1 - share)];
  return { x: from.x + dx * share + dy * aside, y: from.y + dy * share - dx * aside };
}

/** Of the numbers below `count`, the few with the highest positive `score`, best first. */
function highest(few, count, score) {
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

/** An HTML element. Strings among its children stay text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  }
  made.append(...children);
  return made;
}
