// SVG charts. Floats are good enough here: they only place the ink.

import { grouped, s, timeOfDay } from "./dom.js";
import { t } from "./language.js";

const WIDTH = 620, HEIGHT = 230, LEFT = 66, RIGHT = WIDTH - 28, TOP = 22, BOTTOM = HEIGHT - 24;

function scale(values, from, to, margin = 0) {
  let low = Math.min(...values), high = Math.max(...values);
  const padding = (high - low) * margin || (low === high ? Math.abs(low) / 1000 || 1 : 0);
  [low, high] = [low - padding, high + padding];
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  return Object.assign(place, { low, high });
}

function roundValues({ low, high }) {
  const rough = (high - low) / 5, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((multiple) => multiple * power >= rough);
  const values = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) values.push(Number((count * step).toFixed(4)));
  return values;
}

function frame(label, y, xLabels, ...marks) {
  const rules = roundValues(y).flatMap((value) => [
    s("line", { class: "grid", x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) }),
    s("text", { x: LEFT - 8, y: y(value) + 4, "text-anchor": "end" }, grouped(value))]);
  const labels = xLabels.map(([x, text]) => s("text", { x, y: HEIGHT - 6, "text-anchor": "middle" }, text));
  return s("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label }, rules, labels, ...marks);
}

export function priceChart(trades, reference) {
  const y = scale([Number(reference), ...trades.map(({ price }) => Number(price))], BOTTOM, TOP, 0.1);
  const x = scale([0, trades.length - 1], LEFT + 6, RIGHT);
  const points = trades.map(({ price }, index) => [x(index), y(price)]);
  const labelled = [...new Set([0, trades.length >> 1, trades.length - 1])];
  return frame(t("Price, trade by trade"), y, labelled.map((index) => [x(index), timeOfDay(trades[index].time).slice(0, 8)]),
    s("path", { class: "mark", d: `M${LEFT} ${y(reference)}H${RIGHT}` }),
    s("text", { class: "mark", x: RIGHT, y: TOP - 9, "text-anchor": "end" }, t("base price {0}", grouped(reference))),
    s("path", { class: "price", d: `M${points[0]}` + points.map(([px, py]) => `H${px}V${py}`).join("") }),
    s("circle", { cx: points.at(-1)[0], cy: points.at(-1)[1], r: 3.5 }));
}

export function auctionCurves({ bids, asks }, indicative) {
  const total = (levels) => levels.reduce((sum, { quantity }) => sum + quantity, 0);
  const prices = [...bids, ...asks, { price: indicative }].filter(({ price }) => price).map(({ price }) => Number(price));
  const x = scale(prices, LEFT, RIGHT, 0.08), y = scale([0, total(bids), total(asks)], BOTTOM, TOP);

  function curve(levels, start, end, style) {
    let sum = 0;
    const steps = levels.map(({ price, quantity }) => `H${price ? x(price) : start}V${y((sum += quantity))}`);
    return s("path", { class: style, d: `M${start} ${y(0)}${steps.join("")}H${end}` });
  }

  return frame(t("Supply and demand"), y, roundValues(x).map((price) => [x(price), grouped(price)]),
    curve(bids, RIGHT, LEFT, "buy"), curve(asks, LEFT, RIGHT, "sell"),
    s("text", { class: "buy", x: LEFT, y: TOP - 9 }, t("demand")),
    s("text", { class: "sell", x: RIGHT, y: TOP - 9, "text-anchor": "end" }, t("supply")),
    indicative && s("path", { class: "mark", d: `M${x(indicative)} ${TOP}V${BOTTOM}` }),
    indicative && s("text", { class: "mark", x: WIDTH / 2, y: TOP - 9, "text-anchor": "middle" }, t("indicative {0}", grouped(indicative))));
}
