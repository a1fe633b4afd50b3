"use strict";
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("explorer-data").textContent);
  const { axes, cells, colours } = data;
  const TOP_SHARE = 0.995; // of the sea's area lies within the colour scale

  for (const layer of Object.values(data.layers)) {
    const text = atob(layer.values);
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    layer.values = new Float32Array(bytes.buffer);
  }

  // The cells' values in a layer, at an index on each of its axes.
  function slice(name, at) {
    const layer = data.layers[name];
    const start = layer.axes.reduce((offset, axis) => offset * axes[axis].length + at[axis], 0) * cells.length;
    return Array.from(layer.values.subarray(start, start + cells.length));
  }

  function rateChange(at, reference) {
    const before = slice("rate", { ...at, ...reference });
    const least = data.leastRates[at.species] * before.reduce((most, rate) => Math.max(most, rate), 0);
    return slice("rate", at).map((rate, cell) => (before[cell] > least ? 100 * (rate / before[cell] - 1) : NaN));
  }

  const density = (name) => (at) => slice(name, at).map((value, cell) => (1000 * value) / cells[cell].area);
  const change = (label, reference) => ({
    label, layer: "rate", unit: "% change", isChange: true, values: (at) => rateChange(at, reference),
  });
  const measures = [
    ...(axes.scenario.length > 1 ? [change("Catch rate against the baseline", { scenario: 0 })] : []),
    change(`Catch rate against ${axes.year[0]}`, { year: 0 }),
    { label: "Catch rate", layer: "rate", unit: "t per day", values: (at) => slice("rate", at) },
    { label: "Effort", layer: "effort", unit: "days per 1,000 km²", values: density("effort") },
    { label: "Biomass", layer: "biomass", unit: "t per 1,000 km²", values: density("biomass") },
    { label: "Discards", layer: "discards", unit: "t per 1,000 km²", values: density("discards") },
  ];

  const tops = new Map();
  function scaleTop(at) {
    const key = [at.measure, at.fleet, at.species].join();
    if (!tops.has(key)) {
      let top = 0;
      axes.scenario.forEach((_, scenario) => axes.year.forEach((_, year) => {
        top = Math.max(top, upperValue(measures[at.measure].values({ ...at, scenario, year })));
      }));
      tops.set(key, Math.min(top || 1, measures[at.measure].isChange ? 100 : Infinity));
    }
    return tops.get(key);
  }

  function upperValue(values) {
    const sizes = values.map((value, cell) => [Math.abs(value) || 0, cells[cell].area]).sort((a, b) => b[0] - a[0]);
    let spare = (1 - TOP_SHARE) * sizes.reduce((sum, [, area]) => sum + area, 0);
    return sizes.find(([, area]) => (spare -= area) < 0)[0] || sizes[0][0];
  }

  function format(value, signed) {
    const options = { maximumSignificantDigits: 3, signDisplay: signed ? "exceptZero" : "auto" };
    return (Math.abs(value) < 1e-6 ? 0 : value).toLocaleString("en", options).replace("-", "−");
  }

  const map = byId("map");
  map.setAttribute("viewBox", `0 0 ${data.size.join(" ")}`);
  function addPath(outline, className) {
    const path = map.appendChild(document.createElementNS(map.namespaceURI, "path"));
    path.setAttribute("d", outline);
    path.setAttribute("class", className);
    return path;
  }
  const paths = cells.map((cell, index) => {
    const path = addPath(cell.outline, "cell");
    path.dataset.cell = index;
    return path;
  });
  addPath(data.land, "land");
  const outlines = { inUse: addPath("", "zone"), atIssue: addPath("", "zone at-issue") };
  const pointed = addPath("", "pointed");

  const choices = { ...axes, measure: measures.map((measure) => measure.label) };
  for (const id of ["measure", "scenario", "fleet", "species"]) {
    choices[id].forEach((label, index) => byId(id).add(new Option(label, index)));
  }
  byId("scenario").value = Math.min(1, axes.scenario.length - 1);
  byId("year").max = axes.year.length - 1;
  byId("year").value = axes.year.length - 1;

  let shown;
  function draw() {
    const at = Object.fromEntries(Object.keys(choices).map((id) => [id, Number(byId(id).value)]));
    const measure = measures[at.measure];
    const top = scaleTop(at);
    const palette = measure.isChange ? colours.change : colours.amount;
    shown = { measure, values: measure.values(at) };
    shown.values.forEach((value, cell) => {
      const position = measure.isChange ? (1 + value / top) / 2 : Math.sqrt(value / top);
      const colour = palette[Math.round(Math.min(1, Math.max(0, position)) * (palette.length - 1))] ?? colours.none;
      paths[cell].setAttribute("fill", colour);
      paths[cell].setAttribute("stroke", colour);
    });
    for (const [kind, path] of Object.entries(outlines)) {
      path.setAttribute("d", data[kind][at.scenario].map((name) => data.zones[name]).join(""));
    }
    for (const axis of ["fleet", "species"]) byId(axis).disabled = !data.layers[measure.layer].axes.includes(axis);
    byId("year-shown").textContent = axes.year[at.year];
    byId("legend-unit").textContent = measure.unit;
    byId("legend-bar").style.background = `linear-gradient(to right, ${palette.join()})`;
    byId("legend-ticks").replaceChildren(...(measure.isChange ? [-top, 0, top] : [0, top / 4, top]).map((tick) =>
      Object.assign(document.createElement("span"), { textContent: format(tick, measure.isChange) })));
  }

  const tooltip = byId("tooltip");
  function point(event) {
    const index = event.type === "pointerleave" ? undefined : event.target.dataset.cell;
    const cell = cells[index];
    tooltip.hidden = !cell;
    pointed.setAttribute("d", cell ? cell.outline : "");
    if (!cell) return;
    const value = shown.values[index];
    const reading = Number.isNaN(value) ? "no value" : `${format(value, shown.measure.isChange)} ${shown.measure.unit}`;
    tooltip.textContent = `${reading}\n${cell.name}${cell.zones ? ` (${cell.zones})` : ""}, ${format(cell.area)} km²`;
    const frame = map.parentElement.getBoundingClientRect();
    tooltip.style.left = `${Math.max(0, Math.min(event.clientX - frame.left + 14, frame.width - tooltip.offsetWidth))}px`;
    tooltip.style.top = `${event.clientY - frame.top + 14}px`;
  }

  for (const type of ["pointermove", "pointerdown", "pointerleave"]) map.addEventListener(type, point);
  byId("measure").form.addEventListener("input", draw);
  draw();
})();
