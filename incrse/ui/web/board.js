// The small graphs of the Learn page. Python works out every number; this draws, listens and walks.

const RADIUS = 3.1;
const timers = new WeakMap();

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;

function draw(parent, tag, attributes = {}, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function drawLine(svg, from, to, kind) {
  return draw(svg, "line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, class: kind });
}

function drawNode(svg, { x, y, colour }, label) {
  const group = draw(svg, "g", { class: "node", transform: `translate(${x} ${y})` });
  draw(group, "rect", { x: -4.5, y: -4.5, width: 9, height: 9, fill: "transparent" }); // room for a finger
  draw(group, "circle", { r: String(label).length > 2 ? RADIUS + 0.8 : RADIUS, fill: colour });
  draw(group, "text", {}, label);
  return group;
}

/** Gives a function that makes a button of an element. It sends one node, or the nodes of two clicks in turn. */
function listen(clicks, send) {
  let first = null;
  return (element, id, name) => {
    if (!clicks) return;
    Object.assign(element, { role: "button", tabIndex: 0, ariaLabel: name });
    element.onclick = () => {
      if (clicks === 1) return send([id]);
      if (first && first.element !== element) send([first.id, id]);
      first?.element.classList.remove("first");
      first = first ? null : { element, id };
      first?.element.classList.add("first");
    };
    element.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      element.onclick();
    };
  };
}

function drawGraph(svg, data, send, makeButton) {
  const byId = new Map(data.nodes.map((node) => [node.id, node]));
  if (data.outlines) drawOutlines(svg, data.terms, byId);
  const among = (list, [u, v]) => list?.some(([a, b]) => a === u && b === v);
  const lines = [...data.edges, ...(data.removed ?? [])];
  for (const edge of lines) {
    const ends = edge.map((id) => byId.get(id));
    drawLine(svg, ...ends, `edge ${among(data.added, edge) ? "added" : among(data.removed, edge) ? "removed" : ""}`);
    if (data.clicks === 2) drawLine(svg, ...ends, "grip").onclick = () => send(edge);
  }
  for (const node of data.nodes) {
    const group = (node.element = drawNode(svg, node, node.id));
    group.classList.toggle("hollow", !lines.flat().includes(node.id));
    group.classList.toggle("marked", Boolean(data.marked?.includes(node.id)));
    const aside = data.outlines ? "" : node.community;
    node.aside = draw(svg, "text", { x: node.x, y: node.y + RADIUS + 1.9, class: "aside" }, aside);
    makeButton(group, node.id, `Node ${node.id}`);
  }
  return byId;
}

/** A tinted shape behind each group: thick strokes between all its members. A parent's are thicker. */
function drawOutlines(svg, terms, byId) {
  for (const term of terms.filter((each) => each.height)) {
    const members = term.nodes.map((id) => byId.get(id));
    const d = members.flatMap((from) => members.map((to) => `M${from.x} ${from.y}L${to.x} ${to.y}`)).join("");
    draw(svg, "path", { d, stroke: term.colour, "stroke-width": 6.5 + 4 * term.height, class: "outline" });
    const [x, y] = ["x", "y"].map((axis) => mean(members.map((node) => node[axis])));
    if (term.height === 1) draw(svg, "text", { x, y }, term.label);
  }
}

/** Gives each term its children and its place: the leaves in a row, and every group above its own. Returns the root. */
function arrangeTree(terms) {
  const root = { label: "", colour: "#8C939D" };
  const leaves = terms.filter((term) => !terms.some((other) => other.parent === term.label));
  for (const term of [root, ...terms].reverse()) {
    term.children = terms.filter((other) => other.parent === term.label);
    term.height = Math.max(0, ...term.children.map((child) => child.height + 1));
    term.x = term.height
      ? mean(term.children.map((child) => child.x))
      : (100 * (leaves.indexOf(term) + 0.75)) / (leaves.length + 0.5);
  }
  for (const term of [root, ...terms]) term.y = 54 - (46 * term.height) / root.height;
  return root;
}

/** The tree and the terms of the formula. Pointing at any of the three lights the matching parts of all. */
function drawTree(board, root, terms, byId, makeButton) {
  const svg = board.querySelector(".tree");
  for (const term of [root, ...terms]) for (const child of term.children) drawLine(svg, term, child, "edge");

  const formula = board.querySelector(".terms");
  formula.replaceChildren("H =");
  const light = (elements) => {
    board.classList.toggle("pointing", elements.length > 0);
    for (const element of board.querySelectorAll(".node, .term")) {
      element.classList.toggle("highlighted", elements.includes(element));
    }
  };
  const link = (pointers, parts) => {
    for (const element of pointers) {
      element.onpointerenter = element.onfocus = () => light(parts);
      element.onpointerleave = element.onblur = () => light([]);
    }
  };
  for (const [at, term] of terms.entries()) {
    const own = [drawNode(svg, term, term.label)];
    if (term.height) makeButton(own[0], term.nodes[0], `Group ${term.label}`);
    if (term.text) {
      const chip = Object.assign(document.createElement("span"), { className: "term", textContent: term.text, tabIndex: 0 });
      chip.style.borderColor = term.colour;
      formula.append(at ? "+" : "", chip);
      own.push(chip);
    }
    const members = term.nodes.map((id) => byId.get(id).element);
    // Where things are clicked in turn, dimming the rest would hide the next one.
    link(own[0].role ? own.slice(1) : term.height || !term.text ? own : [...own, ...members], [...own, ...members]);
  }
  if (terms.some((term) => !term.text)) formula.append("+ the nodes' terms, which stay the same");
  const top = drawNode(svg, root, "all");
  link([top], [top, ...[...byId.values()].map((node) => node.element)]);
}

/** A random walker, which counts its visits and the bits that it takes to name each node it steps on. */
function startWalk(board, data, byId) {
  const neighbours = (id) => data.edges.filter((edge) => edge.includes(id)).map(([u, v]) => u + v - id);
  const walker = draw(board.querySelector(".graph"), "circle", { r: RADIUS + 1, class: "walker" });
  const visits = new Map(data.nodes.map((node) => [node.id, 0]));
  let [here, steps, bits] = [data.edges[0][0], 0, 0];
  const walk = (count) => {
    for (let step = 0; step < count; step++, steps++) {
      const next = neighbours(here);
      here = next[Math.floor(Math.random() * next.length)];
      visits.set(here, visits.get(here) + 1);
      bits += data.walk[here];
    }
    walker.style.transform = `translate(${byId.get(here).x}px, ${byId.get(here).y}px)`;
    for (const [id, seen] of visits) byId.get(id).aside.textContent = steps ? `${((100 * seen) / steps).toFixed(0)}%` : "";
    board.querySelector(".walk-count").textContent = steps
      ? `${steps.toLocaleString("en")} steps, at ${(bits / steps).toFixed(3)} bits a step`
      : "";
  };
  const button = board.querySelector(".walk-slow");
  button.textContent = "Walk";
  button.onclick = () => {
    clearInterval(timers.get(board));
    button.textContent = button.textContent === "Walk" ? "Stop" : "Walk";
    if (button.textContent === "Stop") timers.set(board, setInterval(() => walk(1), 400));
  };
  board.querySelector(".walk-fast").onclick = () => walk(1000);
  walk(0);
}

export default function ({ parentElement, data: given, setTriggerValue }) {
  const board = parentElement.querySelector(".board");
  const data = structuredClone(given);
  const focused = parentElement.activeElement?.ariaLabel;
  const send = (nodes) => setTriggerValue("click", nodes);
  const makeButton = listen(data.clicks, send);
  clearInterval(timers.get(board));
  for (const svg of board.querySelectorAll("svg")) svg.replaceChildren();
  board.className = `board ${data.terms ? "has-tree" : ""} ${data.walk ? "has-walk" : ""}`;
  const root = data.terms && arrangeTree(data.terms);
  const byId = drawGraph(board.querySelector(".graph"), data, send, makeButton);
  if (root) drawTree(board, root, data.terms, byId, makeButton);
  if (data.walk) startWalk(board, data, byId);
  if (focused) board.querySelector(`[aria-label="${focused}"]`)?.focus({ preventScroll: true });
  return () => clearInterval(timers.get(board));
}
