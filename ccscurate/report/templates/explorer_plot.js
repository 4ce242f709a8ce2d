// CCS against m/z on a canvas. Groups differ in shape as well as in colour.

const MARGIN = { left: 58, right: 12, top: 10, bottom: 42 };
const INK = "#1c2430";
const canvas = byId("plot");
const scene = { ions: [], x: null, y: null, picture: null };

const polygon = (sides, turn, reach = 1) =>
  Array.from({ length: sides }, (_, at) => {
    const angle = 2 * Math.PI * (at / sides + turn);
    return [reach * Math.sin(angle), -reach * Math.cos(angle)];
  });
const star = (turn) => polygon(8, turn, 1.45).map(([x, y], at) => (at % 2 ? [x * 0.4, y * 0.4] : [x, y]));
const SHAPES = [polygon(16, 0), polygon(3, 0, 1.35), polygon(4, 1 / 8, 1.2), polygon(4, 0, 1.3), polygon(3, 1 / 2, 1.35), star(0), star(1 / 8)];
const OTHER = SHAPES.length;
const colourOf = (group) => data.colours[group];

function marker(group, radius) {
  const side = 2 * Math.ceil(radius * 1.5) + 1;
  const sprite = Object.assign(element("canvas"), { width: side, height: side });
  const pen = sprite.getContext("2d");
  const corners = group === OTHER ? polygon(16, 0, 0.7) : SHAPES[group];
  for (const [x, y] of corners) pen.lineTo(side / 2 + x * radius, side / 2 + y * radius);
  pen.fillStyle = colourOf(group);
  pen.fill();
  return sprite;
}

function axis(numbers, ions, extra, from, to, logarithmic) {
  let [low, high] = extra === undefined ? [Infinity, -Infinity] : [extra, extra];
  for (const ion of ions) [low, high] = [Math.min(low, numbers[ion]), Math.max(high, numbers[ion])];
  if (low > high) [low, high] = [100, 1000];
  const [forth, back] = logarithmic ? [Math.log, Math.exp] : [Number, Number];
  const room = 0.04 * (forth(high) - forth(low)) || forth(high * 1.05) - forth(high);
  const [start, end] = [forth(low) - room, forth(high) + room];
  return {
    pixel: (value) => from + ((forth(value) - start) / (end - start)) * (to - from),
    value: (pixel) => back(start + ((pixel - from) / (to - from)) * (end - start)),
    ticks: ticksBetween(back(start), back(end), logarithmic),
  };
}

function ticksBetween(low, high, logarithmic) {
  const round = (powers) => powers.flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power));
  if (logarithmic && high / low > 6) return round([0, 1, 2, 3, 4, 5, 6]).filter((tick) => tick >= low && tick <= high);
  const power = Math.floor(Math.log10((high - low) / 8));
  const step = round([power, power + 1]).find((size) => (high - low) / size <= 8);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) => +((first + at) * step).toPrecision(10));
}

function drawAxes(pen, width, height) {
  const [bottom, right] = [height - MARGIN.bottom, width - MARGIN.right];
  const gridLine = (...box) => Object.assign(pen, { fillStyle: "#e5e7eb" }).fillRect(...box);
  const write = (text, x, y, textAlign) => Object.assign(pen, { fillStyle: INK, textAlign }).fillText(text, x, y);
  pen.font = '12px "Segoe UI", system-ui, sans-serif';
  for (const tick of scene.x.ticks) {
    gridLine(Math.round(scene.x.pixel(tick)), MARGIN.top, 1, bottom - MARGIN.top);
    write(tick, scene.x.pixel(tick), bottom + 16, "center");
  }
  for (const tick of scene.y.ticks) {
    gridLine(MARGIN.left, Math.round(scene.y.pixel(tick)), right - MARGIN.left, 1);
    write(tick, MARGIN.left - 6, scene.y.pixel(tick) + 4, "right");
  }
  write("m/z", (MARGIN.left + right) / 2, height - 6, "center");
  pen.save();
  pen.rotate(-Math.PI / 2);
  write("CCS (Å²)", -(MARGIN.top + bottom) / 2, 13, "center");
  pen.restore();
  pen.beginPath();
  pen.rect(MARGIN.left, MARGIN.top, right - MARGIN.left, bottom - MARGIN.top);
  pen.strokeStyle = "#8792a2";
  pen.stroke();
  pen.clip();
}

function drawBand(pen, { curve, group }, strength) {
  const points = (name) => curve.mz.map((mz, at) => [scene.x.pixel(mz), scene.y.pixel(Math.max(curve[name][at], 1))]);
  const trace = (path) => {
    pen.beginPath();
    for (const point of path) pen.lineTo(...point);
  };
  pen.fillStyle = pen.strokeStyle = colourOf(group);
  trace([...points("low"), ...points("high").reverse()]);
  Object.assign(pen, { globalAlpha: strength }).fill();
  trace(points("expected"));
  Object.assign(pen, { globalAlpha: 0.9, lineWidth: 1.2 }).stroke();
  pen.globalAlpha = 1;
}

// Blending the markers' pixels by hand is many times faster than a canvas call for each of 50,000 points.
function drawPoints(picture, groupOf, scale) {
  const radius = scale * (scene.ions.length > 10000 ? 1.8 : scene.ions.length > 600 ? 2.8 : 4);
  const pixels = picture.data;
  const stamps = data.colours.map((_, group) => {
    const sprite = marker(group, radius);
    const [side, dots] = [sprite.width, []];
    const source = sprite.getContext("2d").getImageData(0, 0, side, side).data;
    for (let at = 0; at < side * side; at++) {
      const offset = 4 * ((Math.floor(at / side) - (side >> 1)) * picture.width + (at % side) - (side >> 1));
      if (source[4 * at + 3] > 20) dots.push(offset, (0.85 * source[4 * at + 3]) / 255);
    }
    return { dots, colour: source.slice(4 * ((side * side) >> 1)) };
  });
  for (const ion of scene.ions) {
    const { dots, colour } = stamps[groupOf(ion)];
    const row = Math.floor(scale * scene.y.pixel(columns.ccs[ion]));
    const centre = 4 * (row * picture.width + Math.floor(scale * scene.x.pixel(columns.mz[ion])));
    for (let dot = 0; dot < dots.length; dot += 2) {
      const at = centre + dots[dot];
      for (let part = 0; part < 3; part++) pixels[at + part] += (colour[part] - pixels[at + part]) * dots[dot + 1];
    }
  }
}

function drawPlot({ ions, groupOf, bands, logarithmic, probe }) {
  const [width, height, scale] = [canvas.clientWidth || 800, canvas.clientHeight || 500, devicePixelRatio];
  Object.assign(canvas, { width: width * scale, height: height * scale });
  scene.ions = ions.filter((ion) => columns.mz[ion] !== null);
  scene.x = axis(columns.mz, scene.ions, probe?.mz, MARGIN.left, width - MARGIN.right, logarithmic);
  scene.y = axis(columns.ccs, scene.ions, probe?.ccs, height - MARGIN.bottom, MARGIN.top, logarithmic);
  const pen = canvas.getContext("2d", { willReadFrequently: true });
  pen.scale(scale, scale);
  Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, width, height);
  drawAxes(pen, width, height);
  for (const band of bands) drawBand(pen, band, bands.length > 2 ? 0.07 : 0.15);
  scene.picture = pen.getImageData(0, 0, canvas.width, canvas.height);
  drawPoints(scene.picture, groupOf, scale);
}

// A ring around the chosen ion, and cross hairs at the typed m/z and CCS.
function drawMarks(chosen, probe) {
  const pen = canvas.getContext("2d");
  pen.putImageData(scene.picture, 0, 0);
  Object.assign(pen, { strokeStyle: INK, fillStyle: INK, lineWidth: 2 }).beginPath();
  if (scene.ions.includes(chosen)) {
    pen.arc(scene.x.pixel(columns.mz[chosen]), scene.y.pixel(columns.ccs[chosen]), 8, 0, 2 * Math.PI);
    pen.stroke();
  }
  if (probe) {
    pen.fillRect(scene.x.pixel(probe.mz) - 0.5, 0, 1, canvas.clientHeight);
    pen.fillRect(0, scene.y.pixel(probe.ccs) - 0.5, canvas.clientWidth, 1);
  }
}

function ionNear(x, y) {
  const [low, high] = [scene.x.value(x - 12), scene.x.value(x + 12)];
  let [nearest, least] = [null, 12];
  for (const ion of scene.ions) {
    if (columns.mz[ion] < low || columns.mz[ion] > high) continue;
    const distance = Math.hypot(scene.x.pixel(columns.mz[ion]) - x, scene.y.pixel(columns.ccs[ion]) - y);
    if (distance < least) [nearest, least] = [ion, distance];
  }
  return nearest;
}
