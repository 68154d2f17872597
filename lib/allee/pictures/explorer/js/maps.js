// First-order maps, with or without seasons: what is computed, and what the readout says.

import { fixedPoints } from "./fixed-points.js";
import { mapFate } from "./map-fate.js";
import { fitnessOf, graph, MAP_PANELS, valleyOf } from "./map-panels.js";
import { mean, orbit, span, wholeYear } from "./numerics.js";
import { borderline, show, showMultiplier, stability } from "./words.js";

const MOST_LISTED = 4;

/** As in allee.landmarks: the least fixed point if zero attracts, and the greatest. */
function landmarkName({ points, doom, complete }, x, multiplier) {
  if (x === doom && multiplier > 1 + 1e-6) return "Threshold";
  return complete && x === points.at(-1) && multiplier < 1 - 1e-6 ? "Capacity" : "Fixed point";
}

const CYCLE_NAMES = { Threshold: "Threshold cycle", Capacity: "Upper cycle" };

function capacityOf(map, scale) {
  const alone = wholeYear([map]);
  const last = fixedPoints(alone, scale).points.at(-1);
  return last && alone.slope(last) < 1 + 1e-6 ? last : Number.NaN;
}

/** All that depends on the parameters alone. */
export function studyMaps(maps, { scale }) {
  const year = wholeYear(maps);
  const scan = fixedPoints(year, scale);
  const seasonal = maps.length > 1;
  const cycles = scan.points.map((x) => {
    const multiplier = year.slope(x);
    const name = landmarkName(scan, x, multiplier);
    return {
      name: seasonal ? (scan.points.length > 1 && CYCLE_NAMES[name]) || "Seasonal cycle" : name,
      points: orbit(maps, [x], maps.length - 1),
      multiplier,
      stable: Math.abs(multiplier) < 1 && !borderline(multiplier),
    };
  });
  const capacities = seasonal ? maps.map((map) => capacityOf(map, scale)) : [];
  const top = seasonal && cycles.length <= MOST_LISTED && cycles.at(-1);
  const isUpper = top && landmarkName(scan, scan.points.at(-1), top.multiplier) === "Capacity";
  const meanCycle = isUpper ? mean(top.points) : Number.NaN;
  return { ...scan, maps, year, cycles, capacities, meanCycle, meanCapacity: mean(capacities) };
}

/** A multiplier is a slope, which means little with no graph in sight. */
function cycleLine({ name, points, multiplier }, withGraph) {
  const slope = withGraph ? `multiplier ${showMultiplier(multiplier)},` : "it";
  const verdict = `${slope} ${stability(multiplier)}`;
  if (points.length === 1) return `${name} ${show(points[0])}: ${verdict}.`;
  if (name === CYCLE_NAMES.Threshold) {
    return `${name}: ${show(points[0])} at the start of a year; ${verdict}.`;
  }
  const [low, high] = span(points).map((x) => show(x));
  const listed = points.map((x) => show(x)).join(" → ");
  const sizes = points.length > MOST_LISTED ? `lowest ${low}, highest ${high}` : listed;
  return `${name}: ${sizes}, mean ${show(mean(points))}; ${verdict}.`;
}

function cycleLines({ maps, cycles, complete, hiddenThreshold }, withGraph) {
  const noun = maps.length > 1 ? "seasonal cycle" : "fixed point";
  const many = cycles.length > MOST_LISTED;
  const listed = many ? cycles.filter(({ stable }) => stable).slice(0, 2) : cycles;
  const lines = listed.map((cycle) => cycleLine(cycle, withGraph));
  if (hiddenThreshold) lines.unshift("Zero attracts, but the threshold is too small to compute.");
  if (many || !complete) {
    const found = many
      ? `There are at least ${cycles.length} ${noun}s.`
      : `Some ${noun}s are missed.`;
    lines.push(`${found} This list is incomplete: allee.cycles makes a full search.`);
  }
  return lines.length ? lines : [`No positive ${noun}.`];
}

function meanLines({ capacities, meanCycle, meanCapacity }) {
  const barren = capacities.findIndex(Number.isNaN);
  if (barren >= 0) return [`Season ${barren + 1} has no capacity of its own.`];
  if (!capacities.length) return [];
  const opening = `Mean capacity ${show(meanCapacity)}`;
  if (!meanCycle) return [`${opening}.`];
  const gain = meanCycle - meanCapacity;
  const side = `${show(Math.abs(gain), 3)} ${gain > 0 ? "above" : "below"} it`;
  return [
    `${opening}: the cycle's mean is ${Math.abs(gain) < 1e-9 * meanCycle ? "the same" : side}.`,
  ];
}

/** The ranges that the axes need to show this scene; `whole` even if the orbit runs away. */
function mapNeeds({ maps, cycles, capacities, meanCycle, xs }, panels, whole) {
  const marks = [xs[0], ...cycles.slice(0, MOST_LISTED).flatMap(({ points }) => points)];
  const highest = span([...marks, ...xs])[1];
  const runsAway = xs[0] > 0 && xs.at(-1) >= highest && !whole;
  const top = runsAway ? Math.min(highest, 20 * span(marks)[1]) : highest;
  const heights = (f) => graph(f, top).map(([, y]) => y);
  const needs = { size: [0, top] };
  if (panels.includes("cobweb") && maps.length <= MOST_LISTED) {
    const hump = span(maps.flatMap((map) => heights(map.step)))[1];
    needs.size[1] = Math.max(top, Math.min(hump, 2 * top));
  }
  if (panels.includes("fitness")) {
    // Fitness may be unbounded at 0, so the first few sizes are left out.
    needs.fitness = [0, span([1, ...maps.flatMap((map) => heights(fitnessOf(map)).slice(15))])[1]];
  }
  if (panels.includes("valley")) {
    const floor = (map) => valleyOf(map).cost(Math.max(map.params.lam - 1, 1e-300));
    const [low, high] = span(maps.flatMap((map) => [floor(map), valleyOf(map).level]));
    needs.cost = [low, high + 0.4];
  }
  if (panels.includes("means")) {
    needs.means = span([...capacities, ...(meanCycle ? cycles.at(-1).points : [])]);
  }
  return needs;
}

export const MAPS = {
  panels: MAP_PANELS,
  study: studyMaps,
  run: ({ maps }, values, steps) => orbit(maps, [values.start], steps),
  needs: mapNeeds,
  report(scene, panels) {
    const { fate, words } = mapFate(scene, scene.xs[0]);
    const { xs, cycles, complete } = scene;
    return {
      headline: words,
      lines: [...cycleLines(scene, panels.join() !== "time"), ...meanLines(scene)],
      results: { orbit: xs, cycles, complete, fate },
    };
  },
};
