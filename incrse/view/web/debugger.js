// The debugger of a notebook cell. Its tables follow the player's frame and selected node.

function startDebugger(player, { scene, status, sentences, iterations, cycleStart, coarseness, first, wakes, scores }) {
  const part = (id) => document.getElementById(id);
  const row = (cells) => element("tr", {}, ...cells.map((text) => element("td", {}, String(text))));
  const short = (number) => +number.toPrecision(4);
  const bits = (number) => (Math.abs(number) < 1e-12 ? 0 : number).toFixed(6);

  Object.assign(part("verdict"), { textContent: sentences[0], className: status });
  part("sentences").append(...sentences.slice(1).map((sentence) => element("li", {}, sentence)));
  const rows = iterations.map(({ iteration, involved, movers, expected, real }) => {
    const line = row([iteration + (iteration >= (cycleStart ?? Infinity) ? " ↻" : ""), involved, movers, bits(expected), bits(real)]);
    line.lastChild.classList.toggle("lost", real < -1e-12);
    line.onclick = () => player.setState({ round: iteration - 1 });
    return part("iterations").appendChild(line);
  });

  part("term").hidden = part("term-note").hidden = !coarseness;

  function showScores(frame, node) {
    const table = scores[`${frame} ${node}`];
    const missing = `Its scores here are not in this cell: ask diagnosis.scores(node, ${frame + 1}).`;
    part("node").textContent = node === null ? "Scores" : `Node ${scene.names[node]}`;
    part("outlook").textContent = node === null ? "Click a node to see how it scores each community." : (table?.text ?? missing);
    part("candidates").hidden = !table?.rows.length;
    const candidates = (table?.rows ?? []).map(([community, own, winner, k, volume, cut, score, change, term]) => {
      const name = `${winner ? "★ " : ""}${community}${own ? " (own)" : ""}`;
      const line = row([name, ...[k, volume, cut, ...(coarseness ? [term] : []), score].map(short), bits(change)]);
      line.classList.toggle("marked", winner);
      return line;
    });
    part("scores").replaceChildren(...candidates, ...(table?.more ? [row([`${table.more} more`])] : []));
  }

  function show({ round, selected }) {
    const frame = round ?? wakes.length - 1;
    rows.forEach((line, at) => line.classList.toggle("marked", at === frame));
    if (rows[frame]) rows[frame].closest(".scrolls").scrollTop = rows[frame].offsetTop - 60;
    const wakers = wakes[frame][selected];
    part("wakes").textContent = wakers ? `It was woken by ${wakers.join(", ")}.` : "";
    showScores(frame, selected);
  }

  player.hooks.onChange = show;
  player.setState({ selected: first });
  show(player.state);
}

startDebugger(player, data);
