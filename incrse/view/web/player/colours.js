// Colours: those of the tree, or those of the known groups.

/** The colour that lies `share` of the way from one "#rrggbb" to another. */
function blend(from, to, share) {
  const [one, other] = [parseInt(from.slice(1), 16), parseInt(to.slice(1), 16)];
  const channel = (shift) => Math.round(lerp((one >> shift) & 255, (other >> shift) & 255, share)) << shift;
  return `#${((1 << 24) | channel(16) | channel(8) | channel(0)).toString(16).slice(1)}`;
}

function isPale(colour) {
  const value = parseInt(colour.slice(1), 16);
  const [red, green, blue] = LOOK.luma;
  return red * (value >> 16) + green * ((value >> 8) & 255) + blue * (value & 255) > LOOK.paleLuma;
}

/** The canvas takes its colours and font from the style sheet. On a dark ground, deep colours are lightened. */
function themeOf(root, scene) {
  const [style, dark] = [getComputedStyle(root), root.classList.contains("dark")];
  const names = ["foreground", "muted", "panel", "accent", "removed", "woke"];
  const variables = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
  const suited = (colours = []) =>
    colours.map((colour) => (dark && !isPale(colour) ? blend(colour, "#ffffff", 0.16) : colour));
  return { ...variables, font: style.fontFamily, discs: suited(scene?.colours), known: suited(scene?.groups?.colours) };
}

/** The colours of one frame of a pane. */
class Colouring {
  constructor(pane) {
    Object.assign(this, { pane, player: pane.player, run: pane.run, frame: pane.frame, known: null });
  }

  ofNode(node, row) {
    const { view, graph, theme, tree } = this.player;
    if (view.byKnownGroups) return theme.known[graph.groupOf(node)] ?? LOOK.grey;
    let disc = this.run.discAt(row);
    while (view.level !== null && disc >= 0 && tree.level[disc] !== Math.min(view.level, this.run.lowest))
      disc = tree.parent[disc];
    return theme.discs[disc] ?? LOOK.grey;
  }

  ofRegion(disc) {
    const { view, theme } = this.player;
    if (!view.byKnownGroups) return theme.discs[disc];
    const known = !this.pane.display?.showsNodes && this.dominant().get(disc);
    return known ? blend(LOOK.grey, theme.known[known.code], known.share) : LOOK.grey;
  }

  /** For each disc, the `code` of the commonest known group in it, and that group's `share` of its nodes. */
  dominant() {
    if (this.known) return this.known;
    const { graph, tree } = this.player;
    const tallies = [];
    const add = (disc, code, count) => (tallies[disc] ??= new Map()).set(code, (tallies[disc].get(code) ?? 0) + count);
    this.frame.disc.forEach((disc, node) => disc >= 0 && graph.groupOf(node) >= 0 && add(disc, graph.groupOf(node), 1));
    this.known = new Map();
    for (let disc = tree.count - 1; disc >= 0; disc--) {
      for (const [code, count] of tallies[disc] ?? []) {
        const share = count / this.frame.size[disc];
        if (share > (this.known.get(disc)?.share ?? 0)) this.known.set(disc, { code, share });
        if (tree.parent[disc] >= 0) add(tree.parent[disc], code, count);
      }
    }
    return this.known;
  }
}
