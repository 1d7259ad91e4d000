// Helpers for elements, and what the page around the player asks for.

const prefersReducedMotion = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Gives a function that finds the element of class "incrse-NAME" within a root. */
const finderIn = (root) => (name) => root.querySelector(`.incrse-${name}`);

/** Hosts mark their themes in different ways, but a dark one has light text. */
function hasDarkTheme(host) {
  const [red, green, blue] = getComputedStyle(host).color.match(/[\d.]+/g) ?? [];
  return +red + +green + +blue > 384;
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

const swatch = (colour) => element("i", { style: `background: ${colour}` });
