// The trends, tabulated by ccscurate for each group and charge, and which of them hold a typed m/z and CCS.

const trendOf = (level, name) => data.trends.groups.find((group) => group.level === level && group.names.includes(name));
const curveOf = (level, name, charge) => trendOf(level, name)?.curves[charge];

// Trends are close to power laws, so the logarithms are interpolated. Outside the fitted range there is no answer.
function curveAt(curve, mz) {
  if (!curve || mz < curve.mz[0] || mz > curve.mz.at(-1)) return null;
  const upper = Math.max(curve.mz.findIndex((point) => point >= mz), 1);
  const share = Math.log(mz / curve.mz[upper - 1]) / Math.log(curve.mz[upper] / curve.mz[upper - 1]) || 0;
  const between = (values) => values[upper - 1] ** (1 - share) * values[upper] ** share;
  return { expected: between(curve.expected), low: between(curve.low), high: between(curve.high) };
}

// A normal density in all but its constant: a narrow trend that is hit ranks above a wide one.
function closeness({ expected, high }, ccs) {
  const spread = Math.log(high / expected) / data.trends.z;
  return -((Math.log(ccs / expected) / spread) ** 2) / 2 - Math.log(spread);
}

function fitRow({ group, at }, ccs) {
  const deviation = (100 * (ccs - at.expected)) / at.expected;
  const numbers = [
    at.expected.toFixed(1),
    `${at.low.toFixed(1)} to ${at.high.toFixed(1)}`,
    `${deviation < 0 ? "−" : "+"}${Math.abs(deviation).toFixed(1)} %`,
    counted(group.n),
  ];
  const row = element("tr");
  row.append(element("td", group.names[0]), ...numbers.map((text) => element("td", text, "number")));
  return row;
}

// Returns the typed point, or null if it cannot be used.
function showFits(gas) {
  const [mz, ccs, signed] = ["fit-mz", "fit-ccs", "fit-charge"].map((id) => numberIn(byId(id)));
  const answer = (text, rows = []) => {
    byId("fit-answer").textContent = text;
    byId("fit-table").tBodies[0].replaceChildren(...rows);
    byId("fit-table").hidden = !rows.length;
  };
  if (!(mz > 0 && ccs > 0 && Number.isInteger(signed) && signed !== 0)) {
    answer("Type an m/z and a CCS above 0, and a whole charge such as 1 or -2.");
    return null;
  }
  const charge = Math.abs(signed);
  const covering = data.trends.groups
    .filter((group) => group.level === data.trends.fit_level && gas === data.trends.gas)
    .map((group) => ({ group, at: curveAt(group.curves[charge], mz) }))
    .filter(({ at }) => at);
  const fits = covering.filter(({ at }) => at.low <= ccs && ccs <= at.high);
  fits.sort((a, b) => closeness(b.at, ccs) - closeness(a.at, ccs));
  const where = `m/z ${mz} at charge ${charge} in ${gas}`;
  if (!covering.length) answer(`No class has a trend that covers ${where}.`);
  else {
    const text = `${ccs} Å² fits ${fits.length} of the ${covering.length} classes whose trends cover ${where}`;
    answer(text + (fits.length > 1 ? "; the closest come first." : "."), fits.map((fit) => fitRow(fit, ccs)));
  }
  return { mz, ccs };
}
