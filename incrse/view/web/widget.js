// Puts the player in an anywidget, and keeps its state and the widget's traits alike.

const TRAITS = { snapshot: "snapshot", selected: "_number", level: "level" };

async function render({ model, el }) {
  const packed = new Blob([model.get("_content")]).stream().pipeThrough(new DecompressionStream("gzip"));
  const { data, style, markup, height } = await new Response(packed).json();
  const host = el.appendChild(document.createElement("div"));
  host.dataset.lmSuppressShortcuts = "true"; // or JupyterLab would take the keys for itself
  const shadow = host.attachShadow({ mode: "open" });
  shadow.innerHTML = `<style>${style}</style>${markup}`;
  const root = shadow.querySelector(".incrse");
  root.style.height = `${height}px`;

  let copying = true; // while one side is copied to the other, the other's changes are only echoes
  const onChange = (state) => {
    if (copying) return;
    copying = true;
    for (const [name, trait] of Object.entries(TRAITS)) model.set(trait, state[name]);
    copying = false;
    model.save_changes();
  };
  const player = new Player(root, { onChange });
  const follow = () => {
    if (copying) return;
    copying = true;
    player.setState(Object.fromEntries(Object.entries(TRAITS).map(([name, trait]) => [name, model.get(trait)])));
    copying = false;
  };
  player.load(data, model.get("snapshot"));
  copying = false;
  follow();
  const changes = Object.values(TRAITS).map((trait) => `change:${trait}`);
  for (const change of changes) model.on(change, follow);

  const matchTheme = () => {
    player.setDark(hasDarkTheme(host));
    // JupyterLab hides the page for one frame as it changes theme, and a hidden player draws nothing.
    requestAnimationFrame(() => requestAnimationFrame(() => player.redraw()));
  };
  const watchers = [new MutationObserver(matchTheme), new ResizeObserver(matchTheme)];
  watchers[0].observe(document.body, { attributes: true });
  watchers[1].observe(host);

  return () => {
    for (const change of changes) model.off(change, follow);
    for (const watcher of watchers) watcher.disconnect();
    player.destroy();
  };
}

export default { render };
