// Numbers and names as text.

const NUMBERS = new Intl.NumberFormat("en");
const countOf = (count, noun) => `${NUMBERS.format(count)} ${noun}${count === 1 ? "" : "s"}`;
const rounded = (value) =>
  value >= 1000 && value < 1e12 ? NUMBERS.format(Math.round(value)) : `${+value.toPrecision(4)}`;
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1).trimEnd()}…` : text);
const momentOf = ({ timed, spans }, snapshot) => (timed ? spans[snapshot] : `snapshot ${snapshot}`);
