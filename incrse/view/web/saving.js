// The present view as a file, with its captions.

const PNG_WIDTH = 2400;
const LINE = 18; // pixels for a line of the captions
const WORDS = { size: 13, align: "left" };

/** A pane's title and its caption, in lines as wide as the pane. */
function linesUnder({ player, pane, pen, caption }) {
  const title = `${player.scene.name} · ${pane.title} · ${player.playback.describe([player.snapshot, player.round])}`;
  return [title, caption.sentences.join(" ")].flatMap((text, at) => {
    const [lines, bold] = [[""], at === 0];
    for (const word of text.split(" ")) {
      if (pen.widthOf(lines.at(-1) + word, { ...WORDS, bold }) > player.camera.width - 24) lines.push("");
      lines[lines.length - 1] += `${word} `;
    }
    return lines.map((line) => ({ line, bold }));
  });
}

/** Paint each pane and its captions. `penFor(left, height)` gives a pen for a part, cut off at that height. */
function paintPanes(player, penFor) {
  const { theme } = player;
  for (const [at, stage] of player.allStages.entries()) {
    const { camera, scene } = stage.player;
    const left = at * (camera.width + 12);
    Object.assign(stage, { covered: [], hovered: null });
    new Painter(penFor(left, camera.height), stage).paint();
    stage.covered = null;
    const pen = penFor(left, sheetOf(player).height);
    const note = scene.note ?? stage.picture.note;
    if (note)
      pen.text(note, { x: 12, y: camera.height - 8 }, { ...WORDS, size: 11, fill: theme.faint, stroke: theme.panel });
    for (const [number, { line, bold }] of linesUnder(stage).entries()) {
      pen.text(line, { x: 12, y: camera.height + LINE * (number + 1) }, { ...WORDS, fill: theme.ink, bold });
    }
    stage.player.refresh();
  }
}

function sheetOf({ camera, allStages }) {
  const bottoms = allStages.map((stage) => stage.player.camera.height + LINE * (linesUnder(stage).length + 1));
  return { width: allStages.length * (camera.width + 12) - 12, height: Math.max(...bottoms) };
}

function download(player, blob, ending) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: `snapshot-${player.snapshot}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function savePng(player) {
  const { width, height } = sheetOf(player);
  const zoom = PNG_WIDTH / width;
  const canvas = element("canvas", { width: PNG_WIDTH, height: height * zoom });
  const context = canvas.getContext("2d");
  context.fillStyle = player.theme.panel;
  context.fillRect(0, 0, canvas.width, canvas.height);
  paintPanes(player, (left, bottom) => {
    context.restore();
    context.save();
    context.setTransform(zoom, 0, 0, zoom, left * zoom, 0);
    context.beginPath();
    context.rect(0, 0, player.camera.width, bottom);
    context.clip();
    return new CanvasPen(context, player.theme.font);
  });
  canvas.toBlob((blob) => download(player, blob, "png"));
}

function saveSvg(player) {
  const { width, height } = sheetOf(player);
  const style = { "font-family": player.theme.font, "stroke-linejoin": "round" };
  const sheet = svgElement("svg", { width, height, viewBox: `0 0 ${width} ${height}`, ...style });
  sheet.append(svgElement("rect", { width, height, fill: player.theme.panel }));
  paintPanes(player, (x, bottom) => {
    const part = svgElement("svg", { x, width: player.camera.width, height: bottom });
    return new SvgPen(sheet.appendChild(part), player.stages[0].pen);
  });
  download(player, new Blob([new XMLSerializer().serializeToString(sheet)], { type: "image/svg+xml" }), "svg");
}
