// Puts the player in a Streamlit component. It is called again whenever Python sends new data.

const FIRST_LOOK = 1500; // milliseconds
const mounted = new WeakMap();

/** Keep the snapshot in the address, so that a link opens this view. Python is not asked, so nothing reruns. */
function writeAddress(snapshot) {
  const address = new URL(location.href);
  address.searchParams.set("snapshot", snapshot);
  history.replaceState(history.state, "", address);
}

function create(host) {
  const mount = { host };
  let timer;
  const soon = () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const { player, component } = mount;
      if (!host.isConnected || !player.scene) return;
      if (component.data.inAddress) writeAddress(player.snapshot);
      if (component.data.reports) {
        component.setStateValue("view", { key: player.scene.key, frame: player.round, node: player.view.selected });
      }
    }, 150);
  };
  mount.player = new Player(host.querySelector(".incrse"), { onChange: soon, pageKeys: true });
  mount.soon = soon;
  return mount;
}

/** After a look at the first snapshot, unless the visitor has taken over by then or wants no motion. */
function startPlaying(player) {
  const { scene } = player;
  if (prefersReducedMotion() || scene.spans.length < 2) return;
  const untouched = () => player.scene === scene && player.snapshot === 0 && player.view.selected === null;
  setTimeout(() => untouched() && player.playback.setPlaying(true), FIRST_LOOK);
}

function update(mount) {
  const { player, component, host } = mount;
  const { scene, charts, annotations, height, graphKey, chosen, frame, inAddress, hasWhy } = component.data;
  const extras = JSON.stringify([charts, annotations]);
  player.root.style.height = height;
  player.hooks.onWhy = hasWhy ? (why) => mount.component.setTriggerValue("why", why) : null;
  player.setDark(hasDarkTheme(host));
  if (scene.key !== player.scene?.key) {
    // A new run of the same graph opens where the last one stood.
    const asked = inAddress ? parseInt(new URLSearchParams(location.search).get("snapshot")) || 0 : 0;
    player.load(component.data, player.scene ? (graphKey === mount.graphKey ? player.snapshot : 0) : asked);
    if (frame) player.setState({ round: frame });
    if (component.data.playsAtOnce) startPlaying(player);
    Object.assign(mount, { graphKey, chosen: null });
    mount.soon();
  } else if (extras !== mount.extras) {
    player.setCharts(charts);
    player.annotate(annotations);
  }
  if (chosen !== mount.chosen) player.setState({ selected: chosen });
  Object.assign(mount, { extras, chosen });
  if (inAddress) mount.soon();
}

export default function (component) {
  const host = component.parentElement;
  if (!mounted.has(host)) mounted.set(host, create(host));
  const mount = Object.assign(mounted.get(host), { component });
  update(mount);
  return () => {
    mounted.delete(host);
    mount.player.destroy();
  };
}
