// Two broods: the fate of each start in a square, and the orbit of one of them.

import { BOTH, BROOD_STEPS, broodFate, DIES, fillSquare, OPEN, SOME } from "./broods.js";
import { Chart, timeChart, timed } from "./chart.js";
import { fixedPoints } from "./fixed-points.js";
import { cycleWords, LATER, LONG_RUN, latePeriod } from "./long-run.js";
import { diagonal, EXTINCT, orbit, SURVIVES, span, UNDECIDED } from "./numerics.js";
import { linearise } from "./roots.js";
import { show, stability } from "./words.js";

const CELLS = 320; // a side of the square: about one to a pixel
// In the order of the fates in broods.js.
const BROOD_COLOURS = ["dies", "both", "even", "odd", "some", "open"];
const BROOD_WORDS = [
  "This start dies out",
  "Both broods live",
  "Only the even brood lives",
  "Only the odd brood lives",
  "This start survives, with one brood or both",
  `This start is undecided after ${BROOD_STEPS} steps`,
];

const VISIBLE_CELLS = 20;

function studyStages(maps, { scale, spec }) {
  const { min, max } = spec.sliders.at(-1);
  const centre = (i) => min + ((i + 0.5) / CELLS) * (max - min);
  const fates = new Uint8Array(CELLS * CELLS).fill(OPEN);
  const fateAt = (row, column) => broodFate(maps[0], centre(column), centre(CELLS - 1 - row));
  const { points } = fixedPoints(diagonal(maps[0]), scale);
  const equilibria = points.map((x) => linearise(maps[0], x, 1));
  const work = spec.panels.includes("fates") ? fillSquare(fates, CELLS, fateAt) : undefined;
  return { maps, square: [min, max], equilibria, fates, work };
}

const STAGE_PANELS = {
  fates: {
    square: true,
    legend: () => [
      ["dies out", "dies", "patch"],
      ["both live", "both", "patch"],
      ["even only", "even", "patch"],
      ["odd only", "odd", "patch"],
      ["undecided", "open", "patch"],
      ["equilibrium", "ink", "dot", ({ equilibria }) => equilibria.length],
      ["if it repels", "ink", "ring", ({ equilibria }) => equilibria.length],
    ],
    draw(canvas, { square, fates, equilibria }, _, xs) {
      const labels = { xLabel: "even brood, x₀", yLabel: "odd brood, x₁" };
      const chart = new Chart(canvas, { x: square, y: square, ...labels, square: true });
      chart.cells(fates, CELLS, BROOD_COLOURS);
      const pairs = xs.flatMap((x, t) => (t % 2 ? [[xs[t - 1], x]] : []));
      chart.line(pairs, "ink", 1);
      chart.dots(pairs, "ink", 0.8);
      for (const { x, radius } of equilibria) {
        chart.dots([[x, x]], "ink", 3, radius < 1 ? "ink" : "paper");
      }
      chart.dots(pairs.slice(0, 1), "ink", 4.5, "red");
      return (...pixel) => {
        const [x0, x1] = chart.point(...pixel).map((x) => Number(x.toPrecision(4)));
        return [x0, x1].every((x) => square[0] <= x && x <= square[1]) ? { x0, x1 } : {};
      };
    },
  },

  time: {
    legend: () => [
      ["even brood", "green", "dot"],
      ["odd brood", "purple", "ring"],
    ],
    draw(canvas, { steps }, axes, xs) {
      const chart = timeChart(canvas, steps, axes.size, "year, t");
      const brood = (parity) => timed(xs).filter(([t]) => t % 2 === parity);
      chart.line(timed(xs), "grey", 0.4);
      chart.dots(brood(1), "purple", 2, "paper");
      chart.dots(brood(0), "green", 1.5);
    },
  },
};

function squareLines({ fates, work }) {
  if (!work) return [];
  const counts = BROOD_WORDS.map(() => 0);
  for (const fate of fates) counts[fate]++;
  const percent = (100 * counts[DIES]) / fates.length;
  let share = `${Math.min(99.9, percent).toFixed(1)}% of the square`;
  if (percent < 0.1) share = "Under 0.1% of the square";
  if (percent === 100) share = "Every start drawn in the square";
  return [
    `${share} dies out.`,
    ...(counts[SOME] > VISIBLE_CELLS ? ["Pale blue starts survive, with one brood or both."] : []),
  ];
}

export const STAGES = {
  panels: STAGE_PANELS,
  firstStep: 1,
  study: studyStages,
  run: ({ maps }, values, steps) => orbit(maps, [values.x0, values.x1], steps - 1),
  needs: ({ xs }) => ({ size: [0, span(xs)[1]] }),
  report(scene) {
    const { maps, xs, equilibria, fates } = scene;
    const broods = broodFate(maps[0], xs[0], xs[1]);
    const long = orbit(maps, xs.slice(0, 2), broods === BOTH ? LONG_RUN : 0);
    const period = latePeriod(long, 1, 2);
    const listed = equilibria.map(({ x, radius }) => `${show(x)} ${stability(radius)}`);
    const count = listed.length === 1 ? "One equilibrium" : `${listed.length} equilibria`;
    const fate = { [DIES]: EXTINCT, [OPEN]: UNDECIDED }[broods] ?? SURVIVES;
    const unseen =
      broods === DIES && xs.at(-1) + xs.at(-2) > 0 && !(maps[0].regions[0](...xs.slice(-2)) < 0);
    const ending = period ? `: the population ${cycleWords(long, period)}` : "";
    return {
      headline: `${BROOD_WORDS[broods]}${unseen ? ` later, ${LATER}` : ending}.`,
      lines: [
        listed.length ? `${count}: ${listed.join(", ")}.` : "No positive equilibrium.",
        ...squareLines(scene),
      ],
      results: { orbit: xs, fate, broods, fates },
    };
  },
};
