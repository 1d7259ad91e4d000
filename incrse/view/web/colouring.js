// Colours: those of the tree, or those of the known groups.

const NO_GROUP = "#8C939D";
const KNOWN_IN_KEY = 14;

/** The canvas takes its inks and font from the style sheet. On a dark ground, deep colours are lightened. */
function themeOf(root, scene) {
  const [style, dark] = [getComputedStyle(root), root.classList.contains("dark")];
  const names = ["ink", "faint", "panel", "accent", "removed", "woke"];
  const inks = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]));
  const suited = (colours = []) =>
    colours.map((colour) => (dark && !isPale(colour) ? blend(colour, "#ffffff", 0.16) : colour));
  return { ...inks, font: style.fontFamily, discs: suited(scene?.colours), known: suited(scene?.groups?.colours) };
}

function keyToKnown(names, colours) {
  const entry = (name, code) =>
    element("span", {}, element("i", { style: `background: ${colours[code]}` }), shortened(name, 20));
  const more = names.length - KNOWN_IN_KEY;
  return [...names.slice(0, KNOWN_IN_KEY).map(entry), more > 0 ? `and ${NUMBERS.format(more)} more` : ""];
}

/** The colours of one frame of a pane. */
class Colouring {
  constructor(stage) {
    Object.assign(this, { stage, player: stage.player, run: stage.run, frame: stage.frame, known: null });
  }

  ofNode(node, row) {
    const { view, graph, theme, tree } = this.player;
    if (view.byGroups) return theme.known[graph.groupOf(node)] ?? NO_GROUP;
    let disc = this.run.discAt(row);
    while (view.level !== null && disc >= 0 && tree.level[disc] !== Math.min(view.level, this.run.lowest))
      disc = tree.parent[disc];
    return theme.discs[disc] ?? NO_GROUP;
  }

  ofRegion(disc) {
    const { view, theme } = this.player;
    if (!view.byGroups) return theme.discs[disc];
    const known = !this.stage.picture?.showsNodes && this.dominant().get(disc);
    return known ? blend(NO_GROUP, theme.known[known.code], known.share) : NO_GROUP;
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
