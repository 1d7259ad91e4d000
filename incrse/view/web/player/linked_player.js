// A second run with a map of its own, which may have other snapshots, nodes and levels than the first.

/** It is a player without controls, kept at the same time and the same selected node as its leader. */
class LinkedPlayer {
  /** `snapshots` gives its snapshot for each of the leader's. With `first`, it stands on the left. */
  constructor(leader, { scene, snapshots, first }) {
    Object.assign(this, { leader, snapshots, copying: true });
    const root = leader.root.appendChild(leader.blank.cloneNode(true));
    root.classList.add("incrse-linked");
    leader.root.classList.toggle("swapped", first);
    this.player = new Player(root, { onChange: () => this.lead() });
    root.onkeydown = root.onpointerenter = null; // the keys that move in time are the leader's
    this.player.load({ scene });
    this.copying = false;
  }

  destroy() {
    this.player.destroy();
    this.player.root.remove();
  }

  /** The number in one player of the node that is selected in another, or null. */
  static selectedIn(player, other) {
    const [own, theirs] = [player, other].map(({ scene }) => scene.ids ?? scene.names);
    const node = own.indexOf(theirs[other.view.selected]);
    return node < 0 ? null : node;
  }

  copy(action) {
    if (this.copying) return;
    this.copying = true;
    action(this);
    this.copying = false;
  }

  followTime(duration) {
    this.copy(({ player, leader, snapshots }) => {
      const alike = snapshots.length === player.scene.spans.length;
      player.show(snapshots[leader.snapshot], alike ? leader.round : null, duration);
    });
  }

  followView() {
    this.copy(({ player, leader }) => {
      const { force, byKnownGroups, level } = leader.view;
      if (player.view.force !== (force && player.scene.hasForceLayout)) player.setView({ force });
      player.setView({ byKnownGroups: byKnownGroups && Boolean(player.scene.groups) });
      player.setState({ level, selected: LinkedPlayer.selectedIn(player, leader) });
    });
  }

  /** A click in this map selects the node in the other too, and its card may lead to another time. */
  lead() {
    this.copy(({ player, leader, snapshots }) => {
      const elsewhere = snapshots[leader.snapshot] !== player.snapshot;
      const snapshot = elsewhere ? snapshots.findLastIndex((at) => at <= player.snapshot) : leader.snapshot;
      leader.setState({ snapshot, selected: LinkedPlayer.selectedIn(leader, player) });
    });
  }
}
