// A small chart on a canvas. Colours are named, and explorer.css gives them for each theme.

import { powerOfTen } from "./words.js";

export const DASHED = [5, 4];

const MARGIN = { left: 46, right: 12, top: 8, bottom: 34 };
const FAR = 1e5; // pixels: a canvas drops a line that ends much further away

export function roundUp(x, stops) {
  const decade = 10 ** Math.floor(Math.log10(x));
  return decade * stops.find((stop) => stop * decade >= x * (1 - 1e-9));
}

/** Round values along an axis, with their texts. A common power of ten goes into the title. */
function ticks([low, high], pixels, title, whole) {
  const rough = (high - low) / Math.min(6, Math.max(3, pixels / 36));
  const round = (step) => roundUp(whole ? Math.max(1, step) : step, [1, 2, 5, 10]);
  const shows = (step) => Math.floor(high / step + 1e-9) - Math.ceil(low / step - 1e-9) + 1;
  const gap = round(shows(round(rough)) < 2 ? rough / 2 : rough); // one mark gives no scale
  const size = Math.max(Math.abs(low), Math.abs(high));
  const exponent = size >= 1e4 || size < 0.01 ? Math.floor(Math.log10(size)) : 0;
  const first = Math.ceil(low / gap - 1e-9);
  const marks = Array.from({ length: shows(gap) }, (_, i) => {
    const value = (first + i) * gap;
    return [value, `${Number((value / 10 ** exponent).toPrecision(6))}`];
  });
  return { marks, title: exponent ? `${title} (× ${powerOfTen(exponent)})` : title };
}

export class Chart {
  /** `x` and `y` are ranges. `square` gives them equal lengths; `whole` keeps x's ticks whole. */
  constructor(canvas, { x, y, xLabel, yLabel, square = false, whole = false }) {
    const ratio = window.devicePixelRatio || 1;
    // A hidden canvas keeps its last size.
    const across = canvas.clientWidth || canvas.width / ratio;
    const down = canvas.clientHeight || canvas.height / ratio;
    canvas.width = Math.round(across * ratio);
    canvas.height = Math.round(down * ratio);
    Object.assign(this, { x, y, pen: canvas.getContext("2d"), style: getComputedStyle(canvas) });
    this.pen.scale(ratio, ratio);
    const room = Math.max(1, across - MARGIN.left - MARGIN.right);
    this.height = Math.max(1, down - MARGIN.top - MARGIN.bottom);
    this.width = square ? Math.min(room, this.height) : room;
    if (square) this.height = this.width;
    this.left = MARGIN.left + (room - this.width) / 2;
    this.axes(ticks(x, this.width, xLabel, whole), ticks(y, this.height, yLabel));
    this.pen.beginPath();
    this.pen.rect(this.left - 5, MARGIN.top - 5, this.width + 10, this.height + 10);
    this.pen.clip();
  }

  colour(name) {
    return this.style.getPropertyValue(`--allee-${name}`).trim();
  }

  pixel([x, y]) {
    return [
      this.left + ((x - this.x[0]) / (this.x[1] - this.x[0])) * this.width,
      MARGIN.top + ((this.y[1] - y) / (this.y[1] - this.y[0])) * this.height,
    ].map((position) => Math.min(Math.max(position, -FAR), FAR));
  }

  /** The point under a pixel. */
  point(left, top) {
    return [
      this.x[0] + ((left - this.left) / this.width) * (this.x[1] - this.x[0]),
      this.y[1] - ((top - MARGIN.top) / this.height) * (this.y[1] - this.y[0]),
    ];
  }

  axes(across, up) {
    const { pen, x, y, left } = this;
    const corners = [x[0], x[0], x[1]].map((value, i) => [value, y[i ? 0 : 1]]);
    this.line(corners, "grey", 1);
    const bottom = MARGIN.top + this.height;
    pen.fillStyle = this.colour("ink");
    Object.assign(pen, { font: "12px sans-serif", textBaseline: "middle", textAlign: "right" });
    for (const [value, text] of up.marks) pen.fillText(text, left - 5, this.pixel([0, value])[1]);
    pen.textAlign = "center";
    for (const [at, text] of across.marks) {
      const farthest = left + this.width + MARGIN.right - pen.measureText(text).width / 2;
      pen.fillText(text, Math.min(this.pixel([at, 0])[0], farthest), bottom + 11);
    }
    pen.fillText(across.title, left + this.width / 2, bottom + 26);
    pen.save();
    pen.rotate(-Math.PI / 2);
    pen.fillText(up.title, this.height / 2 - bottom - 4, left - 38);
    pen.restore();
  }

  /** A path with a gap at each point that is undefined. */
  trace(points) {
    this.pen.beginPath();
    let joined = false;
    for (const point of points) {
      const [left, top] = this.pixel(point);
      if (joined) this.pen.lineTo(left, top);
      else this.pen.moveTo(left, top);
      joined = !Number.isNaN(left + top);
    }
  }

  line(points, colour, width = 1.5, dashes = []) {
    this.pen.strokeStyle = this.colour(colour);
    Object.assign(this.pen, { lineWidth: width, lineJoin: "round" });
    this.pen.setLineDash(dashes);
    this.trace(points);
    this.pen.stroke();
  }

  area(points, colour) {
    this.pen.fillStyle = this.colour(colour);
    this.trace(points);
    this.pen.fill();
  }

  level(y, colour, width = 1.3, dashes = []) {
    const ends = this.x.map((x) => [x, y]);
    this.line(ends, colour, width, dashes);
  }

  /** Words at the right end of a level, above it or below. */
  note(words, y, colour, above = true) {
    const [right, top] = this.pixel([this.x[1], y]);
    const place = [words, right - 2, top + (above ? -9 : 10)];
    this.pen.setLineDash([]);
    Object.assign(this.pen, { textAlign: "right", lineWidth: 4, fillStyle: this.colour(colour) });
    this.pen.strokeStyle = this.colour("paper");
    this.pen.strokeText(...place);
    this.pen.fillText(...place);
  }

  dots(points, colour, radius = 2, fill = colour) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: this.colour(colour), fillStyle: this.colour(fill) });
    pen.lineWidth = 1.5;
    pen.setLineDash([]);
    for (const point of points) {
      pen.beginPath();
      pen.arc(...this.pixel(point), radius, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** Fill the plot with a square of cells, top row first. Each cell is an index into `colours`. */
  cells(cells, side, colours) {
    const sheet = new OffscreenCanvas(side, side).getContext("2d");
    const pixels = sheet.createImageData(side, side);
    const channels = (hex) => [1, 3, 5].map((i) => Number.parseInt(hex.slice(i, i + 2), 16));
    const bytes = colours.flatMap((name) => [...channels(this.colour(name)), 255]);
    const palette = new Uint32Array(Uint8Array.from(bytes).buffer);
    const words = new Uint32Array(pixels.data.buffer);
    for (let i = 0; i < cells.length; i++) words[i] = palette[cells[i]];
    sheet.putImageData(pixels, 0, 0);
    this.pen.drawImage(sheet.canvas, this.left, MARGIN.top, this.width, this.height);
  }
}

export const timed = (xs) => xs.map((x, t) => [t, x]);

export function timeChart(canvas, steps, y, xLabel = "time, t") {
  return new Chart(canvas, { x: [0, steps], y, xLabel, yLabel: "population", whole: true });
}
