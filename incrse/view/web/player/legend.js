// The legend under the map.

const MOST_KNOWN_GROUPS = 14;

function listKnownGroups({ find, scene, theme }) {
  const names = scene.groups?.names ?? [];
  const entry = (name, code) => element("span", {}, swatch(theme.known[code]), shortened(name, 20));
  const more = names.length > MOST_KNOWN_GROUPS ? `and ${NUMBERS.format(names.length - MOST_KNOWN_GROUPS)} more` : "";
  find("legend-known").replaceChildren(...names.slice(0, MOST_KNOWN_GROUPS).map(entry), more);
}

/** It lists only the marks that a display list can have. */
function updateLegend({ find, scene, view, allPanes }, { showsNodes, bands }) {
  const shown = {
    nodes: showsNodes && !view.byKnownGroups,
    changed: allPanes.some(({ player }) => !player.scene.churns),
    band: bands.length,
    shift: !view.force,
    woke: scene.oneStep,
    known: view.byKnownGroups,
  };
  for (const [name, wanted] of Object.entries(shown)) find(`legend-${name}`).hidden = !wanted;
}
