// The tables under the player of an exported file. Each row leads to its node, at its snapshot.

const ROWS_AT_ONCE = 200;

/** `table` is as view/page_tables.py makes it. */
function sectionOf({ title, about, headings, rows, nodes, snapshots }) {
  const [body, more] = [element("tbody", {}), element("button", {})];
  const filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: `Filter: ${title}` });
  const rowOf = (at) => {
    const [name, ...cells] = rows[at];
    const onclick = () => {
      player.setState({ snapshot: snapshots[at], selected: nodes[at] });
      scrollTo({ top: 0, behavior: prefersReducedMotion() ? "auto" : "smooth" });
    };
    const contents = [element("button", {}, name), ...cells];
    const cellOf = (content, column) => element("td", { title: rows[at][column] }, content);
    return element("tr", { onclick }, ...contents.map(cellOf));
  };
  const show = (most) => {
    const wanted = filter.value.trim().toLowerCase();
    const found = [...rows.keys()].filter((at) => rows[at].some((cell) => cell.toLowerCase().includes(wanted)));
    body.replaceChildren(...found.slice(0, most).map(rowOf));
    Object.assign(more, { hidden: found.length <= most, textContent: `${NUMBERS.format(found.length - most)} more…` });
    more.onclick = () => show(2 * most);
  };
  filter.oninput = () => show(ROWS_AT_ONCE);
  show(ROWS_AT_ONCE);
  const head = element("thead", {}, element("tr", {}, ...headings.map((heading) => element("th", {}, heading))));
  const table = element("div", { className: "rows" }, element("table", {}, head, body), more);
  const parts = [element("h2", {}, title), element("p", {}, about), ...(rows.length ? [filter, table] : [])];
  return element("section", { ariaLabel: title }, ...parts);
}

document.getElementById("tables").append(...data.tables.map(sectionOf));
