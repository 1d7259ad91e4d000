// The player's position in time, and the controls that change it.

const STEP_TIME = 1300; // milliseconds for one step at normal speed
const TRANSITION = 0.7; // the share of that in which nodes move

/** The timeline lists the positions [snapshot, round] that can be stepped to. */
class Playback {
  constructor(player) {
    Object.assign(this, { player, find: player.find, timer: null });
    this.find("play").onclick = () => this.setPlaying(!this.timer);
    this.find("back").onclick = () => this.stepBy(-1);
    this.find("forward").onclick = () => this.stepBy(1);
    this.find("scrubber").oninput = ({ target }) => this.jump(+target.value, 250);
    this.find("step-by").onchange = () => this.buildTimeline(player.snapshot, null);
  }

  buildTimeline(snapshot, round) {
    const { oneStep, spans, panes } = this.player.scene;
    const byIteration = oneStep || this.find("step-by").value === "iteration";
    const rounds = (at) => Math.max(...panes.map((pane) => pane.steps[at].frames.length));
    this.timeline = (oneStep ? [1] : [...spans.keys()]).flatMap((at) =>
      byIteration ? Array.from({ length: rounds(at) }, (_, each) => [at, each]) : [[at, null]],
    );
    this.find("scrubber").max = this.timeline.length - 1;
    this.find("involved").textContent = byIteration ? "involved: chooses next" : "involved";
    const longest = this.timeline.reduce((most, position) => Math.max(most, this.describe(position).length), 0);
    this.player.root.style.setProperty("--position-width", `${Math.min(longest, 50) * 0.95}ch`);
    this.markTurningPoints();
    this.goToSnapshot(snapshot, round, 0);
  }

  markTurningPoints() {
    const turningPoints = Object.entries(this.player.annotations).filter(([, { turningPoint }]) => turningPoint);
    const marks = turningPoints.map(([key, { turningPoint, lasting }]) => {
      const snapshot = Number(key);
      const kind = lasting ? "Turning point" : "Passing change";
      const title = `${kind} at ${momentOf(this.player.scene, snapshot)}: ${turningPoint}`;
      const style = `left: ${(100 * this.indexOf(snapshot, null)) / (this.timeline.length - 1)}%`;
      const onclick = () => this.goToSnapshot(snapshot);
      return element("button", { title, ariaLabel: title, style, onclick, className: lasting ? "" : "passing" });
    });
    this.find("markers").replaceChildren(...marks);
    this.find("legend-turning-point").hidden = !turningPoints.some(([, { lasting }]) => lasting);
    this.find("legend-passing").hidden = turningPoints.every(([, { lasting }]) => lasting);
  }

  describe([snapshot, round]) {
    const { oneStep, spans, timed } = this.player.scene;
    if (oneStep) return `Frame ${round} of ${this.timeline.length - 1}`;
    const span = timed ? ` · ${spans[snapshot]}` : "";
    return `Snapshot ${snapshot} of ${spans.length - 1}${round === null ? "" : `, frame ${round}`}${span}`;
  }

  /** The position nearest to a round of a snapshot, or to its end if `round` is null. */
  indexOf(snapshot, round) {
    const wanted = clamp(snapshot, this.timeline[0][0], this.timeline.at(-1)[0]);
    return this.timeline.findLastIndex(([at, each]) => at === wanted && each <= Math.max(round ?? Infinity, 0));
  }

  goToSnapshot(snapshot, round = null, duration = 400) {
    this.jump(this.indexOf(snapshot, round), duration);
  }

  stepBy(count) {
    this.jump(clamp(this.index + count, 0, this.timeline.length - 1), TRANSITION * this.stepTime());
  }

  jump(index, duration) {
    this.setPlaying(false);
    this.goTo(index, duration);
  }

  goTo(index, duration) {
    const [scrub, position] = [this.find("scrubber"), this.find("position")];
    this.index = scrub.value = index;
    scrub.ariaValueText = position.textContent = position.title = this.describe(this.timeline[index]);
    this.find("back").disabled = index === 0;
    this.find("forward").disabled = index === this.timeline.length - 1;
    this.player.show(...this.timeline[index], prefersReducedMotion() ? 0 : duration);
  }

  stepTime() {
    return STEP_TIME / this.find("speed").value;
  }

  setPlaying(playing) {
    clearTimeout(this.timer);
    this.timer = null;
    this.find("play").ariaLabel = playing ? "Pause" : "Play";
    if (!playing) return;
    const advance = () => {
      this.goTo((this.index + 1) % this.timeline.length, TRANSITION * this.stepTime());
      if (this.index === this.timeline.length - 1) this.setPlaying(false);
      else this.timer = setTimeout(advance, this.stepTime());
    };
    advance();
  }
}
