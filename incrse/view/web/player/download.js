// Saving the present view as a PNG or SVG file, with its captions.

const PNG_WIDTH = 2400;
const LINE_HEIGHT = 18; // pixels for a line of the captions
const CAPTION_STYLE = { size: 13, align: "left" };

/** A pane's title and its caption, in lines as wide as the pane. */
function captionLines({ player, data, surface, caption }) {
  const title = `${player.scene.name} · ${data.title} · ${player.playback.describe([player.snapshot, player.round])}`;
  return [title, caption.sentences.join(" ")].flatMap((text, at) => {
    const [lines, bold] = [[""], at === 0];
    for (const word of text.split(" ")) {
      if (surface.textWidth(lines.at(-1) + word, { ...CAPTION_STYLE, bold }) > player.camera.width - 24) lines.push("");
      lines[lines.length - 1] += `${word} `;
    }
    return lines.map((line) => ({ line, bold }));
  });
}

/** Render each pane and its captions. `surfaceFor(left, height)` gives a surface for a part, cut off at that height. */
function renderPanes(player, surfaceFor) {
  const { theme } = player;
  for (const [at, pane] of player.allPanes.entries()) {
    const { camera, scene } = pane.player;
    const left = at * (camera.width + 12);
    Object.assign(pane, { overlays: [], hovered: null });
    new Renderer(surfaceFor(left, camera.height), pane).render();
    pane.overlays = null;
    const surface = surfaceFor(left, imageSize(player).height);
    const note = scene.note ?? pane.display.note;
    const noteStyle = { ...CAPTION_STYLE, size: 11, fill: theme.muted, stroke: theme.panel };
    if (note) surface.text(note, { x: 12, y: camera.height - 8 }, noteStyle);
    for (const [number, { line, bold }] of captionLines(pane).entries()) {
      const y = camera.height + LINE_HEIGHT * (number + 1);
      surface.text(line, { x: 12, y }, { ...CAPTION_STYLE, fill: theme.foreground, bold });
    }
    pane.player.refresh();
  }
}

function imageSize({ camera, allPanes }) {
  const bottoms = allPanes.map((pane) => pane.player.camera.height + LINE_HEIGHT * (captionLines(pane).length + 1));
  return { width: allPanes.length * (camera.width + 12) - 12, height: Math.max(...bottoms) };
}

function download(player, blob, extension) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: `snapshot-${player.snapshot}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function savePng(player) {
  const { width, height } = imageSize(player);
  const zoom = PNG_WIDTH / width;
  const canvas = element("canvas", { width: PNG_WIDTH, height: height * zoom });
  const context = canvas.getContext("2d");
  context.fillStyle = player.theme.panel;
  context.fillRect(0, 0, canvas.width, canvas.height);
  renderPanes(player, (left, bottom) => {
    context.restore();
    context.save();
    context.setTransform(zoom, 0, 0, zoom, left * zoom, 0);
    context.beginPath();
    context.rect(0, 0, player.camera.width, bottom);
    context.clip();
    return new CanvasSurface(context, player.theme.font);
  });
  canvas.toBlob((blob) => download(player, blob, "png"));
}

function saveSvg(player) {
  const { width, height } = imageSize(player);
  const style = { "font-family": player.theme.font, "stroke-linejoin": "round" };
  const image = svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}`, ...style });
  image.append(svgElement("rect", { width, height, fill: player.theme.panel }));
  renderPanes(player, (x, bottom) => {
    const part = svgElement("svg", { x, width: player.camera.width, height: bottom });
    return new SvgSurface(image.appendChild(part), player.panes[0].surface);
  });
  download(player, new Blob([new XMLSerializer().serializeToString(image)], { type: "image/svg+xml" }), "svg");
}
