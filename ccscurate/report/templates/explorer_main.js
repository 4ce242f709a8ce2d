// Joins the controls to the plot, the table and the class fits.

const CHOICES = ["superclass", "class", "adduct", "charge", "source", "platform", "gas"];
const LEVELS = ["superclass", "class", "subclass"];
const state = { ions: [], chosen: null, probe: null };
const offered = {};

// Values in different gases are never shown together, so gas alone has no "All".
function offer(name, ions) {
  const [list, counts] = [byId(name), countsOf(name, ions)];
  const before = offered[name]?.[list.selectedIndex];
  const order = name === "charge" ? (a, b) => Math.abs(a) - Math.abs(b) || b - a : collator.compare;
  const values = [...counts.keys()].sort(order);
  offered[name] = name === "gas" ? values : [null, ...values];
  const label = (value) => (name === "source" && /^\d+$/.test(value) ? `Source ${value}` : value || "Not stated");
  const texts = offered[name].map((value) => (value === null ? "All" : `${label(value)} (${counted(counts.get(value))})`));
  list.replaceChildren(...texts.map((text) => element("option", text)));
  list.selectedIndex = Math.max(offered[name].indexOf(before ?? (name === "gas" ? data.gas : null)), 0);
}

function chosenValues(names) {
  const pairs = names.map((name) => [name, offered[name][byId(name).selectedIndex]]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== null));
}

function offerAll() {
  const within = (...names) => select({ choices: chosenValues(names), spans: {}, text: "" });
  offer("gas", everyIon);
  const inGas = within("gas");
  for (const name of CHOICES.filter((name) => name !== "gas" && name !== "class")) offer(name, inGas);
  offer("class", within("gas", "superclass"));
}

// The largest groups one level below the class filter get a colour each.
function grouping(choices) {
  const below = LEVELS.slice("class" in choices ? 2 : "superclass" in choices ? 1 : 0);
  const named = (level) => [...countsOf(level, state.ions)].filter(([name]) => name !== "");
  const level = below.find((candidate) => named(candidate).length) ?? below[0];
  const largest = named(level).sort((a, b) => b[1] - a[1] || collator.compare(a[0], b[0])).slice(0, OTHER);
  const places = new Map(largest.map(([name], group) => [name, group]));
  const groups = columns[level].values.map((name) => places.get(name) ?? OTHER);
  return { level, largest, groupOf: (ion) => groups[columns[level].codes[ion]] };
}

function drawLegend(largest) {
  const rest = largest.reduce((left, [, count]) => left - count, state.ions.length);
  const entries = largest.map(([name, count], group) => [group, name, count]);
  if (rest) entries.push([OTHER, "Other or unclassified", rest]);
  byId("legend").replaceChildren(
    ...entries.map(([group, name, count]) => {
      const item = element("li", `${name} (${counted(count)})`);
      item.prepend(marker(group, 9));
      return item;
    }),
  );
}

function bandsFor(choices, level, largest) {
  const [commonest] = [...countsOf("charge", state.ions)].sort((a, b) => b[1] - a[1]);
  const charge = Math.abs(commonest?.[0] ?? 1) || 1;
  const wanted = byId("bands").checked && state.ions.length > 0;
  const band = (level, name, group) => ({ curve: curveOf(level, name, charge), group, name });
  let bands = wanted && choices.gas === data.trends.gas ? largest.map(([name], group) => band(level, name, group)) : [];
  bands = bands.filter(({ curve }) => curve);
  if (wanted && !bands.length && choices.gas === data.trends.gas) {
    bands = [band("class", choices.class, OTHER), band("superclass", choices.superclass, OTHER)].filter(({ curve }) => curve).slice(0, 1);
  }
  const note = `Bands: where ${data.trends.level} of ions of charge ${charge} are expected, for ${bands.map(({ name }) => name).join("; ")}.`;
  byId("band-note").textContent = bands.length ? note : wanted ? "There is no trend for this selection." : "";
  return bands;
}

function redraw() {
  const choices = chosenValues(CHOICES);
  const { level, largest, groupOf } = grouping(choices);
  const bands = bandsFor(choices, level, largest);
  drawLegend(largest);
  drawPlot({ ions: state.ions, groupOf, bands, logarithmic: byId("log").checked, probe: state.probe });
  drawMarks(state.chosen, state.probe);
  const unplotted = state.ions.length - scene.ions.length;
  byId("count").textContent =
    `${counted(state.ions.length)} of ${counted(everyIon.length)} ions` + (unplotted ? `, ${counted(unplotted)} without an m/z` : "");
}

function refreshTable() {
  drawTable((ion) => {
    choose(ion);
    byId("details").scrollIntoView({ block: "nearest" });
  });
  markRow(state.chosen);
}

function refresh() {
  const span = (name) => [name, ["min", "max"].map((end) => numberIn(byId(`${name}-${end}`)))];
  const spans = Object.fromEntries(["mz", "ccs"].map(span));
  state.ions = select({ choices: chosenValues(CHOICES), spans, text: byId("search").value });
  redraw();
  sortTable(state.ions);
  refreshTable();
}

function choose(ion) {
  state.chosen = ion;
  showDetails(ion);
  markRow(ion);
  drawMarks(ion, state.probe);
}

function zoom(limits) {
  ["mz-min", "mz-max", "ccs-min", "ccs-max"].forEach((id, at) => (byId(id).value = limits[at]?.toFixed(at < 2 ? 4 : 2) ?? ""));
  refresh();
}

function place(box, left, top, size = {}) {
  const lengths = Object.entries({ left, top, ...size }).map(([name, pixels]) => [name, `${pixels}px`]);
  Object.assign(box.style, Object.fromEntries(lengths));
  box.hidden = false;
}

function followPointer() {
  let start = null;
  const dragged = ({ offsetX, offsetY }) => start && Math.abs(offsetX - start.x) > 6 && Math.abs(offsetY - start.y) > 6;
  const corners = ({ offsetX, offsetY }) => [[start.x, offsetX], [start.y, offsetY]].flatMap((ends) => ends.sort((a, b) => a - b));
  const rest = () => {
    start = null;
    byId("box").hidden = byId("tip").hidden = true;
  };
  canvas.addEventListener("pointerdown", (event) => {
    start = { x: event.offsetX, y: event.offsetY };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    const ion = start ? null : ionNear(event.offsetX, event.offsetY);
    byId("tip").hidden = true;
    if (dragged(event)) {
      const [left, right, top, bottom] = corners(event);
      place(byId("box"), left, top, { width: right - left, height: bottom - top });
    } else if (ion !== null) {
      byId("tip").textContent = `${shown("name", ion)} ${shown("adduct", ion)}: m/z ${shown("mz", ion)}, ${shown("ccs", ion)} Å²`;
      place(byId("tip"), Math.min(event.offsetX + 12, canvas.clientWidth - 260), event.offsetY + 14);
    }
  });
  canvas.addEventListener("pointerup", (event) => {
    const ion = ionNear(event.offsetX, event.offsetY);
    if (dragged(event)) {
      const [left, right, top, bottom] = corners(event);
      zoom([scene.x.value(left), scene.x.value(right), scene.y.value(bottom), scene.y.value(top)]);
    } else if (ion !== null) choose(ion);
    rest();
  });
  for (const type of ["pointerleave", "pointercancel"]) canvas.addEventListener(type, rest);
}

function followKeys(event) {
  const [at, last] = [scene.ions.indexOf(state.chosen), scene.ions.length - 1];
  const leap = Math.ceil(last / 20);
  const steps = { ArrowRight: 1, ArrowLeft: -1, ArrowUp: leap, ArrowDown: -leap, End: last + 1, Home: -last };
  if (event.key === "Escape") zoom([]);
  if (!(event.key in steps) || last < 0 || event.altKey) return;
  event.preventDefault();
  choose(scene.ions[Math.min(Math.max(at + steps[event.key], 0), last)]);
}

function onFit(event) {
  event?.preventDefault();
  state.probe = showFits(chosenValues(["gas"]).gas);
  redraw();
}

function turnPage(by) {
  table.page += by;
  refreshTable();
}

byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("filters").addEventListener("input", ({ target }) => {
  if (target.id === "gas" || target.id === "superclass") offerAll();
  refresh();
  if (target.id === "gas" && byId("fit-answer").textContent) onFit();
});
byId("clear").addEventListener("click", () => {
  const gas = byId("gas").selectedIndex;
  byId("filters").reset();
  byId("gas").selectedIndex = gas;
  offerAll();
  refresh();
});
byId("fit").addEventListener("submit", onFit);
byId("previous").addEventListener("click", () => turnPage(-1));
byId("next").addEventListener("click", () => turnPage(1));
byId("download").addEventListener("click", () => download(table.ions));
for (const id of ["bands", "log"]) byId(id).addEventListener("change", redraw);
addEventListener("resize", redraw);
canvas.addEventListener("keydown", followKeys);
followPointer();
buildHeadings(refreshTable);
byId("log").checked = data.logarithmic;
offerAll();
refresh();
