// The panels of a first-order model. Each draws a scene, with `xs` the orbit as far as it is shown.

import { Chart, DASHED, timeChart, timed } from "./chart.js";
import { borderline } from "./words.js";

const SEASON_COLOURS = ["blue", "purple", "orange", "sky"];
const seasonColour = (n) => SEASON_COLOURS[n % SEASON_COLOURS.length];
const POPULATION_KEY = ["population", "red", "line"];
const MOST_LEVELS = 4; // more would fill the time panel
const anyCycle =
  (stable, most = Infinity) =>
  ({ cycles }) =>
    cycles.length <= most &&
    cycles.some((cycle) => cycle.stable === stable && !borderline(cycle.multiplier));
const anyBorderline = ({ cycles }) => cycles.some(({ multiplier }) => borderline(multiplier));
const START_KEY = ["start", "red", "ring"];
const hasMeans = ({ meanCycle, meanCapacity }) => meanCycle && meanCapacity;
const DOT_KEYS = [
  ["attracts", "blue", "dot", anyCycle(true)],
  ["repels", "blue", "ring", anyCycle(false)],
  ["borderline", "blue", "ring", anyBorderline],
];
const MEAN_KEYS = [
  ["cycle's mean", "green", "line", hasMeans],
  ["mean capacity", "ink", "dotted", hasMeans],
];

/** The graph of f up to `top`, with most points near 0, where an Allee effect bends it. */
export function graph(f, top) {
  return Array.from({ length: 301 }, (_, i) => top * (i / 300) ** 2).map((x) => [x, f(x)]);
}

export const fitnessOf = (map) => (x) => map.step(x) / x;

/** LambdaRicker is x exp(level - cost(x)), and the cost at x = 1 is 1. */
export function valleyOf(map) {
  const level = 1 + Math.log(map.step(1));
  return { level, cost: (x) => x - (map.params.lam - 1) * Math.log(x) };
}

function curveKeys(seasons, name) {
  if (seasons === 1) return [[name, "blue", "line"], ...DOT_KEYS];
  if (seasons > SEASON_COLOURS.length) return [["one curve a season", "blue", "line"]];
  return Array.from({ length: seasons }, (_, n) => [`season ${n + 1}`, seasonColour(n), "line"]);
}

function markFixedPoints(chart, cycles, height) {
  for (const { points, stable } of cycles) {
    chart.dots([[points[0], height(points[0])]], "blue", 4, stable ? "blue" : "paper");
  }
}

/** Dots for the orbit on each season's curve, the latest of them large. */
function markOrbit(chart, xs, curves) {
  const points = xs.map((x, t) => [x, curves[t % curves.length](x)]);
  chart.dots(points, "red", 1.5);
  chart.dots(points.slice(0, 1), "red", 2.5, "paper"); // small enough to sit inside a fixed point
  chart.dots(points.slice(-1), "red", 2.5);
}

function drawCobweb(canvas, curves, cycles, xs, range, yLabel) {
  const chart = new Chart(canvas, { x: range, y: range, xLabel: "population now", yLabel });
  chart.line(graph(Number, range[1]), "grey", 1);
  for (const [n, f] of curves.entries()) chart.line(graph(f, range[1]), seasonColour(n), 2);
  const corners = xs.flatMap((x) => [x, x]);
  const staircase = corners.slice(1).map((y, i) => [corners[i], y]);
  chart.line(staircase, "red", 1.2);
  if (curves.length === 1) markFixedPoints(chart, cycles, Number);
  chart.dots([staircase[0], staircase.at(-1)], "red", 2);
}

function drawMeans(chart, { meanCycle, meanCapacity }) {
  if (!meanCycle || !meanCapacity) return;
  chart.level(meanCycle, "green", 2);
  chart.level(meanCapacity, "ink", 2, [2, 3]);
}

/** Name the capacity, and the threshold on whichever side of its line there is room. */
function nameLevels(chart, cycles) {
  const level = (wanted) => cycles.find(({ name }) => name === wanted)?.points[0];
  const [threshold, capacity] = [level("Threshold"), level("Capacity")];
  const roomy = (low, high) => chart.pixel([0, low])[1] - chart.pixel([0, high])[1] > 18;
  if (capacity) chart.note("capacity", capacity, "blue");
  if (roomy(0, threshold)) chart.note("threshold", threshold, "blue", false);
  else if (roomy(threshold, capacity ?? Infinity)) chart.note("threshold", threshold, "blue");
}

export const MAP_PANELS = {
  cobweb: {
    legend: (seasons) => [...curveKeys(seasons, "the map"), ["no change", "grey", "line"]],
    draw(canvas, { maps, cycles }, axes, xs) {
      const curves = maps.map((map) => map.step);
      drawCobweb(canvas, curves, cycles, xs, axes.size, "next population");
    },
  },

  year: {
    legend: () => [...curveKeys(1, "a whole year"), ["no change", "grey", "line"]],
    draw(canvas, { maps, year, cycles }, axes, xs) {
      const starts = xs.filter((_, t) => t % maps.length === 0);
      drawCobweb(canvas, [year.step], cycles, starts, axes.size, "a year later");
    },
  },

  fitness: {
    legend: (seasons) => [
      ...curveKeys(seasons, "fitness"),
      ["no change", "grey", "line"],
      START_KEY,
    ],
    draw(canvas, { maps, cycles }, axes, xs) {
      const labels = { xLabel: "population, x", yLabel: "fitness, f(x)/x" };
      const chart = new Chart(canvas, { x: axes.size, y: axes.fitness, ...labels });
      const curves = maps.map(fitnessOf);
      chart.level(1, "grey", 1);
      for (const [n, f] of curves.entries()) chart.line(graph(f, axes.size[1]), seasonColour(n), 2);
      if (maps.length === 1) markFixedPoints(chart, cycles, () => 1);
      markOrbit(chart, xs, curves);
    },
  },

  valley: {
    legend: (seasons) => [["cost", "ink", "line"], ...curveKeys(seasons, "level ρ"), START_KEY],
    draw(canvas, { maps, cycles }, axes, xs) {
      const labels = { xLabel: "population, x", yLabel: "cost of living, u" };
      const chart = new Chart(canvas, { x: axes.size, y: axes.cost, ...labels });
      const valleys = maps.map(valleyOf);
      const top = axes.size[1];
      const { cost, level } = valleys[(xs.length - 1) % maps.length];
      const bed = graph((x) => Math.min(cost(x), level), top).slice(1);
      chart.area([[0, level], ...bed, [top, level]], "water");
      for (const [n, valley] of valleys.entries()) {
        chart.level(valley.level, seasonColour(n), 1.5);
        chart.line(graph(valley.cost, top), "ink", 1.5);
      }
      if (maps.length === 1) markFixedPoints(chart, cycles, () => level);
      const costs = valleys.map((valley) => valley.cost);
      markOrbit(chart, xs, costs);
    },
  },

  means: {
    legend: () => [
      ["upper cycle", "green", "dot", ({ meanCycle, cycles }) => meanCycle && cycles.length > 1],
      ["the cycle", "green", "dot", ({ meanCycle, cycles }) => meanCycle && cycles.length === 1],
      ["seasons' capacities", "ink", "ring", ({ capacities }) => capacities.some(Boolean)],
    ],
    draw(canvas, scene, axes) {
      const { maps, cycles, capacities, meanCycle, meanCapacity } = scene;
      const labels = { xLabel: "season (1 is the first)", yLabel: "population", whole: true };
      // The room on the right is for the names of the means.
      const chart = new Chart(canvas, { x: [0.6, 1.45 * maps.length], y: axes.means, ...labels });
      const bySeason = (sizes) => sizes.map((x, n) => [n + 1, x]);
      const radius = maps.length > 12 ? 1.5 : 4;
      drawMeans(chart, scene);
      chart.dots(bySeason(capacities), "ink", radius + 1, "paper");
      if (meanCycle) chart.dots(bySeason(cycles.at(-1).points), "green", radius - 0.5);
      if (!meanCycle || !meanCapacity) return;
      chart.note("cycle's mean", meanCycle, "green", meanCycle >= meanCapacity);
      chart.note("mean capacity", meanCapacity, "ink", meanCycle < meanCapacity);
    },
  },

  time: {
    legend: (seasons) => [
      POPULATION_KEY,
      ...(seasons > 1
        ? MEAN_KEYS
        : [["attracting size", "blue", "line", anyCycle(true, MOST_LEVELS)]]),
      [
        seasons > 1 ? "repelling cycle" : "repelling size",
        "blue",
        "dashed",
        anyCycle(false, MOST_LEVELS),
      ],
      ["borderline", "blue", "dashed", anyBorderline],
    ],
    draw(canvas, scene, axes, xs) {
      const { maps, cycles, steps } = scene;
      const seasonal = maps.length > 1;
      const chart = timeChart(canvas, steps, axes.size, seasonal ? "time in seasons" : undefined);
      for (const { points, stable } of cycles.length > MOST_LEVELS ? [] : cycles) {
        if (seasonal && stable) continue; // the orbit itself traces it
        const repeated = Array.from({ length: steps + 1 }, (_, t) => [t, points[t % maps.length]]);
        chart.line(repeated, "blue", seasonal ? 1 : 1.3, stable ? [] : DASHED);
      }
      chart.line(timed(xs), seasonal ? "faint-red" : "red", 1.2);
      if (steps <= 100) chart.dots(timed(xs), "red", 1.3);
      if (seasonal) drawMeans(chart, scene);
      else nameLevels(chart, cycles);
    },
  },
};
