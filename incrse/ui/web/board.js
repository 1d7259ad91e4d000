// The small graphs of the Learn page. Python works out every number; this draws, listens and walks.

const RADIUS = 3.1;
const timers = new WeakMap();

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
  draw(group, "circle", { r: RADIUS, fill: colour });
  draw(group, "text", {}, label);
  return group;
}

function drawGraph(svg, data, send) {
  const byId = new Map(data.nodes.map((node) => [node.id, node]));
  const among = (list, [u, v]) => list?.some(([a, b]) => a === u && b === v);
  const lines = [...data.edges, ...(data.removed ?? [])];
  for (const edge of lines) {
    const ends = edge.map((id) => byId.get(id));
    drawLine(svg, ...ends, `edge ${among(data.added, edge) ? "added" : among(data.removed, edge) ? "removed" : ""}`);
    if (data.clicks === 2) drawLine(svg, ...ends, "grip").onclick = () => send(edge);
  }

  let first = null;
  for (const node of data.nodes) {
    const group = (node.element = drawNode(svg, node, node.id));
    group.classList.toggle("hollow", !lines.flat().includes(node.id));
    group.classList.toggle("marked", Boolean(data.marked?.includes(node.id)));
    node.aside = draw(svg, "text", { x: node.x, y: node.y + RADIUS + 1.9, class: "aside" }, node.community);
    if (!data.clicks) continue;
    Object.assign(group, { role: "button", tabIndex: 0, ariaLabel: `Node ${node.id}` });
    group.onclick = () => {
      if (data.clicks === 1) return send([node.id]);
      if (first && first !== node) send([first.id, node.id]);
      first?.element.classList.remove("first");
      first = first ? null : node;
      first?.element.classList.add("first");
    };
    group.onkeydown = (event) => event.key === "Enter" && group.onclick();
  }
  return byId;
}

/** The tree and the terms of the formula. Pointing at any of the three lights the matching parts of all. */
function drawTree(board, terms, byId) {
  const svg = board.querySelector(".tree");
  const leaves = terms.filter((term) => term.parent);
  const root = { x: 50, y: 8, colour: "#8C939D", nodes: [...byId.keys()] };
  leaves.forEach((leaf, at) => Object.assign(leaf, { x: (100 * (at + 0.75)) / (leaves.length + 0.5), y: 53 }));
  for (const term of terms.filter((each) => !each.parent)) {
    const children = leaves.filter((leaf) => leaf.parent === term.label);
    Object.assign(term, { x: children.reduce((sum, leaf) => sum + leaf.x, 0) / children.length, y: 29 });
    for (const other of [root, ...children]) drawLine(svg, term, other, "edge");
  }

  const formula = board.querySelector(".terms");
  formula.replaceChildren("H =");
  const light = (elements) => {
    board.classList.toggle("pointing", elements.length > 0);
    for (const element of board.querySelectorAll(".node, .term")) element.classList.toggle("lit", elements.includes(element));
  };
  const link = (pointers, parts) => {
    for (const element of pointers) {
      element.onpointerenter = element.onfocus = () => light(parts);
      element.onpointerleave = element.onblur = () => light([]);
    }
  };
  for (const [at, term] of terms.entries()) {
    const chip = Object.assign(document.createElement("span"), { className: "term", textContent: term.text, tabIndex: 0 });
    chip.style.borderColor = term.colour;
    formula.append(at ? "+" : "", chip);
    const own = [drawNode(svg, term, term.label), chip];
    const members = term.nodes.map((id) => byId.get(id).element);
    link(term.parent ? [...own, ...members] : own, [...own, ...members]);
  }
  const top = drawNode(svg, root, "all");
  link([top], [top, ...root.nodes.map((id) => byId.get(id).element)]);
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
  clearInterval(timers.get(board));
  for (const svg of board.querySelectorAll("svg")) svg.replaceChildren();
  board.className = `board ${data.terms ? "has-tree" : ""} ${data.walk ? "has-walk" : ""}`;
  const byId = drawGraph(board.querySelector(".graph"), data, (nodes) => setTriggerValue("click", nodes));
  if (data.terms) drawTree(board, data.terms, byId);
  if (data.walk) startWalk(board, data, byId);
  return () => clearInterval(timers.get(board));
}
