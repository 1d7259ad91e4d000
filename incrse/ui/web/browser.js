// What every page needs of the browser: to hold a cookie, to say when it is narrow, and to look
// after the Play and Pause of an animated Plotly chart.

const NARROW = matchMedia("(max-width: 640px)");
const CHART_BUTTON = ".updatemenu-button";

const press = (button) => button?.dispatchEvent(new MouseEvent("click"));

/** A chart that is removed while it plays throws errors without end, so whatever might remove it pauses it first. */
function pauseChart({ target }) {
  if (!target.closest?.(".js-plotly-plot")) press(document.querySelector(`${CHART_BUTTON} + ${CHART_BUTTON}`));
}

/** Plotly's buttons answer only to a mouse. This puts them in reach of Tab, and presses them. */
function onKey(event) {
  for (const button of document.querySelectorAll(CHART_BUTTON)) Object.assign(button, { tabIndex: 0, role: "button" });
  if (!["Enter", " "].includes(event.key) || !event.target.matches(CHART_BUTTON)) return pauseChart(event);
  event.preventDefault();
  press(event.target);
}

/** The cookie holds the secret under which the server keeps this visitor's uploads, until the browser closes. */
function keepCookie({ name, secret, hasUpload }, setStateValue) {
  const held = document.cookie.match(new RegExp(`(?:^|; )${name}=([0-9a-f]{48})-[01](?:;|$)`))?.[1];
  if (held && held !== secret) return setStateValue("secret", held); // another tab was quicker
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${name}=${secret}-${Number(hasUpload)}; Path=/; SameSite=Lax${secure}`;
}

export default function ({ data, setStateValue }) {
  keepCookie(data.cookie, setStateValue);
  Object.assign(document, { onkeydown: onKey, onpointerdown: pauseChart });
  NARROW.onchange = (event) => {
    pauseChart(event);
    setStateValue("narrow", NARROW.matches);
  };
  if (NARROW.matches !== data.narrow) setStateValue("narrow", NARROW.matches);
}
