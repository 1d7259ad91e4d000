// Puts the player in a Streamlit component. It is called again whenever Python sends new data.

const mounted = new WeakMap();

/** Fetch a library, once for the whole visit. */
function load(name, url) {
  window.incrseLibraries ??= {};
  return (window.incrseLibraries[name] ??= new Promise((onload, onerror) => {
    document.head.append(Object.assign(document.createElement("script"), { src: url, onload, onerror }));
  }));
}

function isDark(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384; // the text is light
}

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
      if (!host.isConnected) return;
      if (component.data.inAddress) writeAddress(player.snapshot);
      if (component.data.reports) {
        component.setStateValue("view", { key: player.scene.key, frame: player.round, node: player.view.chosen });
      }
    }, 150);
  };
  mount.player = new Player(host.querySelector(".incrse"), { onMove: soon, onPick: soon });
  mount.soon = soon;
  return mount;
}

function update(mount) {
  const { player, component, host } = mount;
  const { scene, charts, chartsKey, height, graphKey, chosen, inAddress, hasWhy } = component.data;
  player.root.style.height = height;
  player.hooks.onWhy = hasWhy ? (snapshot) => mount.component.setTriggerValue("why", snapshot) : null;
  player.setDark(isDark(host));
  if (scene.key !== player.scene?.key) {
    // A new run of the same graph opens where the last one stood.
    const asked = inAddress ? parseInt(new URLSearchParams(location.search).get("snapshot")) || 0 : 0;
    player.setScene(scene, player.scene ? (graphKey === mount.graphKey ? player.snapshot : 0) : asked);
    Object.assign(mount, { graphKey, chosen: null, chartsKey: null });
  }
  if (chartsKey !== mount.chartsKey) player.setCharts(charts);
  if (chosen !== mount.chosen && chosen !== player.view.chosen) player.setView({ chosen });
  Object.assign(mount, { chartsKey, chosen });
  if (inAddress) mount.soon();
}

export default function (component) {
  const host = component.parentElement;
  if (!mounted.has(host)) mounted.set(host, create(host));
  const mount = Object.assign(mounted.get(host), { component });
  const { libraries, charts } = component.data;
  load("vis", libraries.vis).then(() => {
    if (host.isConnected) update(mount);
    if (charts.length) load("Plotly", libraries.Plotly);
  });
  return () => mount.player.destroy();
}
