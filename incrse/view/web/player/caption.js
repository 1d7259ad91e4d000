// The words under a pane. Sentences that find no room are left out whole, behind a button.

class Caption {
  constructor(box) {
    Object.assign(this, { box, text: box.querySelector(".incrse-text"), parts: [], whole: false });
    const onclick = () => {
      this.whole = !this.whole;
      this.fit();
    };
    this.more = element("button", { className: "incrse-link", onclick });
  }

  /** Who switched group says most, so it comes first. A lasting turning point is next, and a passing one last. */
  show({ turningPoint, lasting, switches = [] }, step) {
    const news = lasting ? ["Turning point.", ...switches, turningPoint] : switches;
    this.sentences = [...news, ...step, ...(turningPoint && !lasting ? [`Passing change. ${turningPoint}`] : [])];
    this.parts = this.sentences.map((sentence, at) => element(lasting && !at ? "b" : "span", {}, `${sentence} `));
    this.text.replaceChildren(...this.parts, this.more);
    requestAnimationFrame(() => this.fit()); // measuring now would lay the page out twice in a step
  }

  /** The box keeps its height, so that the map stays still, unless even the first sentence needs more. */
  fit() {
    const { box, text, parts, more, whole } = this;
    const overflows = () => text.offsetHeight > parseFloat(getComputedStyle(box).minHeight);
    for (const part of parts) part.hidden = false;
    Object.assign(more, { hidden: true, textContent: whole ? "less" : "more…", ariaExpanded: whole });
    if (parts.length < 2 || !overflows()) return;
    more.hidden = false;
    for (let at = parts.length - 1; at > 0 && !whole && overflows(); at--) parts[at].hidden = true;
  }
}
