// Finding a node by its name. The best match is selected at once, and the next best are offered.

const MOST_MATCHES = 7;

class Search {
  constructor(player) {
    Object.assign(this, { player, field: player.find("search"), list: player.find("matches"), matches: [], at: 0 });
    this.field.oninput = () => this.find(this.field.value.trim().toLowerCase());
    this.field.onblur = () => this.close();
    this.field.onkeydown = (event) =>
      dispatchKey(event, {
        ArrowDown: () => this.go(this.at + 1),
        ArrowUp: () => this.go(this.at - 1),
        Enter: () => this.confirm(),
      });
    this.list.onpointerdown = (event) => event.preventDefault(); // the field keeps the focus
  }

  reset() {
    Object.assign(this, { texts: null, matches: [] });
    this.field.value = "";
    this.close();
  }

  close() {
    this.list.hidden = true;
    this.field.ariaExpanded = false;
  }

  /** A whole name counts most, then its beginning, then any part; and among equals the higher degree. */
  find(text) {
    const { scene, graph } = this.player;
    this.texts ??= [scene.names, scene.ids].filter(Boolean).map((names) => names.map((name) => name.toLowerCase()));
    const typed = this.field.value.trim();
    const fit = (name) => (name === text ? 3 : name.startsWith(text) ? 2 : +name.includes(text));
    const score = (node) => {
      const best = scene.names[node] === typed ? 4 : Math.max(fit(this.texts[0][node]), fit(this.texts.at(-1)[node]));
      return best && best + graph.degrees[node] / (graph.degrees[node] + graph.meanDegree);
    };
    this.matches = text ? topK(MOST_MATCHES, scene.names.length, score) : [];
    if (this.matches.length) return this.go(0);
    this.player.select({});
    this.list.replaceChildren(element("li", {}, "No node has that in its name."));
    this.list.hidden = !text;
  }

  go(at) {
    const { matches, player } = this;
    if (!matches.length) return;
    this.at = (at + matches.length) % matches.length;
    const option = (node, number) => {
      const onclick = () => (this.go(number), this.confirm());
      return element("li", { role: "option", ariaSelected: number === this.at, onclick }, player.scene.names[node]);
    };
    this.list.replaceChildren(...matches.map(option));
    this.list.hidden = matches.length === 1;
    this.field.ariaExpanded = !this.list.hidden;
    goToNode(player, matches[this.at]);
  }

  /** If the node is not in this snapshot, go to the nearest that has it. */
  confirm() {
    const { player } = this;
    const [node, [{ run, frame }]] = [this.matches[this.at], player.panes];
    this.close();
    if (node === undefined) return;
    if (frame.disc[node] === ABSENT)
      player.setState({ snapshot: run.nearestAppearance(node, player.snapshot)?.snapshot });
    goToNode(player, node);
  }
}
