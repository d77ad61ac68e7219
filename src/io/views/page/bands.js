// The charts along a time axis. Each is a list of bands, and a band is a stack of boxes, so
// nothing is drawn per cycle and an II of thousands costs no more than one of two.

const AXIS_HEIGHT = 20;
const BAND_GAP = 8;
const WIDEST_CYCLE = 240;

// The least of 1, 2, 5, 10, 20... that is at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(least, 1)));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function drawAxis(canvas, span, scale, height, period) {
  const room = 14 + 7 * figure(span).length;
  const step = period * roundStep(room / scale / period);
  for (let time = 0; time < span; time += step) {
    const x = time * scale;
    svg(canvas, "line", { class: "rule", x1: x, x2: x, y1: 4, y2: height });
    if (x + room - 10 <= span * scale) svg(canvas, "text", { x: x + 4, y: 13 }, figure(time));
  }
}

// A band has a `name`, a `note`, perhaps a `share` for its meter, a `height`, and `draw`.
function drawBands(section, { bands, span, axis, period = 1, overlay }) {
  const chart = html(section, "div", { class: "chart" });
  const rows = html(chart, "div", { class: "rows" });
  const scroller = html(chart, "div", { class: "scroller" });
  html(rows, "div", { class: "row muted" }, axis);
  let height = AXIS_HEIGHT;
  for (const band of bands) {
    band.top = height;
    height += Math.max(band.height, band.note ? 36 : 16) + BAND_GAP;
    const row = html(rows, "div", { class: "row", style: `top:${band.top}px` });
    html(row, "div", { class: "name", title: band.name }, band.name);
    if (band.note) html(row, "div", { class: "muted" }, band.note);
    if (band.share !== undefined) {
      const meter = html(row, "div", { class: `meter ${band.share >= 1 ? "full" : ""}` });
      html(meter, "div", { style: `width:${100 * band.share}%` });
    }
  }
  zoomable(section, scroller, span * WIDEST_CYCLE * 0.4, (room) => {
    const scale = Math.min((room - 2) / span, WIDEST_CYCLE);
    const width = span * scale;
    const title = section.querySelector("h2").textContent;
    const canvas = svg(scroller, "svg", { width: width + 1, height, role: "img", "aria-label": title });
    for (const band of bands.filter(({ bare }) => !bare)) {
      svg(canvas, "rect", { class: "well", y: band.top, width, height: band.height, rx: 3 });
    }
    drawAxis(canvas, span, scale, height - BAND_GAP, period);
    for (const band of bands) band.draw(svg(canvas, "g", { transform: `translate(0 ${band.top})` }), scale);
    overlay?.(canvas, scale, height);
  });
}

function stackedBand(boxes, units, height, shift = 0) {
  const unit = height / units;
  const draw = (canvas, scale) => {
    for (const { op, first, end, low, high } of boxes) {
      drawOperation(canvas, op, {
        x: (first + shift) * scale, y: low * unit, width: (end - first) * scale, height: (high - low) * unit,
      });
    }
  };
  return { height, draw };
}

function showReservations(section, loop) {
  const bands = loop.resources.filter(({ holds }) => holds.length > 0).map(({ name, capacity, holds }) => {
    const { boxes } = stack(fold(holds, loop.ii));
    const share = sum(holds, (hold) => hold.amount * hold.cycles) / (capacity * loop.ii) || 0;
    const percent = share < 1 ? Math.min(Math.round(100 * share), 99) || "<1" : 100;
    const note = `${percent}% of ${counted(capacity, "unit")}`;
    return { name, note, share, ...stackedBand(boxes, capacity, clamp(20 * capacity, 36, 110)) };
  });
  if (bands.length === 0) {
    section.querySelector("p").textContent = "No operation uses a limited resource.";
    return;
  }
  const idle = loop.resources.filter(({ holds }) => holds.length === 0).map(({ name }) => name);
  if (idle.length > 0) section.querySelector("p").append(` Unused: ${abridged(idle)}.`);
  drawLegend(section, stageLegend(loop.stages));
  drawBands(section, { bands, span: loop.ii, axis: "slot" });
}

function showIssueOrder(section, loop) {
  const bands = Array.from({ length: loop.width }, (_, issueSlot) => {
    const holds = loop.ops.filter((op) => op.issueSlot === issueSlot)
      .map((op) => ({ op, start: op.start, cycles: 1, amount: 1 }));
    const note = `${figure(holds.length)} of ${counted(loop.ii, "slot")}`;
    const band = stackedBand(stack(fold(holds, loop.ii)).boxes, 1, 36);
    return { name: `issue ${issueSlot}`, note, share: holds.length / loop.ii, ...band };
  });
  drawLegend(section, stageLegend(loop.stages));
  drawBands(section, { bands, span: loop.ii, axis: "slot" });
}

function abridged(texts, most = 8) {
  return texts.slice(0, most).join(", ") + (texts.length > most ? ` and ${texts.length - most} more` : "");
}

function iterationName(kernel, unroll) {
  return unroll === 1 ? `iteration ${kernel}` : `iterations ${kernel * unroll}\u2013${(kernel + 1) * unroll - 1}`;
}

function showTimeline(section, loop) {
  const { ii, stages, ops } = loop;
  const iterations = clamp(Math.min(stages + 1, Math.floor(12000 / ops.length)), 2, 10);
  const length = largest(ops, (op) => op.start + Math.max(op.duration, 1));
  const span = length + (iterations - 1) * ii;
  const briefest = Math.ceil(span / 400); // Keeps the shortest operations in sight.
  const { boxes, peak } = stack(ops.map((op) => (
    { op, first: op.start, end: op.start + Math.max(op.duration, briefest), amount: 1 })));
  const height = Math.min(16 * peak, Math.max(440 / iterations, Math.min(2 * peak, 160)));
  const bands = Array.from({ length: iterations }, (_, iteration) => (
    { name: iterationName(iteration, loop.unroll), bare: true, ...stackedBand(boxes, peak, height, iteration * ii) }));

  const reachesKernel = iterations >= stages;
  const overlay = (canvas, scale, bottom) => {
    const x = (stages - 1) * ii * scale;
    const frame = { x, y: AXIS_HEIGHT - 2, width: ii * scale, height: bottom - AXIS_HEIGHT + 1, rx: 3 };
    svg(canvas, "rect", { class: "window", ...frame });
  };
  const newcomers = loop.unroll === 1 ? "A new iteration starts" : `${loop.unroll} new iterations start`;
  section.querySelector("p").textContent = `${newcomers} every ${counted(ii, "cycle")}; `
    + "a bar runs for its operation's duration. "
    + (reachesKernel ? "The frame is the kernel, where every stage is at work."
      : `These are the first ${iterations} of the ${figure(stages)} that overlap in the kernel.`);
  const period = span / ii < 4 ? 1 : ii;
  drawBands(section, { bands, span: span + briefest - 1, axis: "cycle", period, overlay: reachesKernel ? overlay : null });
}

function pressureBand({ name, capacity }, { levels, peak }, ii) {
  const height = 56;
  const showsCapacity = capacity !== undefined && capacity <= 4 * peak;
  const y = (level) => height - (level / (showsCapacity ? capacity : peak)) * (height - 4);
  const draw = (canvas, scale) => {
    const steps = [...levels].filter(([time]) => time < ii).map(([time, level]) => `H${time * scale}V${y(level)}`);
    svg(canvas, "path", { class: "pressure", d: `M0 ${height}${steps.join("")}H${ii * scale}V${height}Z` });
    if (showsCapacity) svg(canvas, "line", { class: "capacity", x2: ii * scale, y1: y(capacity), y2: y(capacity) });
    for (const [time, level] of scale >= 18 ? levels : []) {
      if (time < ii) svg(canvas, "text", { x: time * scale + 4, y: height - 5 }, level);
    }
  };
  const note = `peak ${figure(peak)}${capacity === undefined ? "" : ` of ${figure(capacity)}`}`;
  return { name, note, share: capacity && peak / capacity, height, draw };
}

function valueAxis(loop) {
  return { span: loop.positions, axis: loop.isOrdered ? "position" : "slot", period: loop.width };
}

function showRegisters(section, loop) {
  const bands = loop.files.flatMap((file) => {
    const values = stack(fold(file.holds, loop.positions));
    return values.peak === 0 ? [] : [
      pressureBand(file, values, loop.positions),
      { name: "", ...stackedBand(values.boxes, values.peak, clamp(16 * values.peak, 16, 200)) },
    ];
  });
  const caption = loop.valuesAreAssumed
    ? "An estimate, as the problem has no register files: each operation counts as one value, live until its last data dependence."
    : `Live registers in each ${valueAxis(loop).axis} of the kernel, and below them whose results they hold.`;
  section.querySelector("p").textContent = bands.length > 0 ? caption : "No value is live in any slot.";
  if (bands.length > 0) drawBands(section, { bands, ...valueAxis(loop) });
}

function showAssignment(section, loop) {
  section.querySelector("p").textContent = `Whose result each register holds in each ${valueAxis(loop).axis} of the kernel.`;
  const idle = [];
  const bands = loop.files.flatMap(({ registers = [], holds }) => {
    const byRegister = new Map(registers.map((name) => [name, []]));
    for (const hold of holds) byRegister.get(hold.register)?.push(hold);
    return [...byRegister].flatMap(([name, held]) => {
      if (held.length === 0) idle.push(name);
      return held.length === 0 ? [] : [{ name, ...stackedBand(stack(fold(held, loop.positions)).boxes, 1, 18) }];
    });
  });
  if (idle.length > 0) section.querySelector("p").append(` Unused: ${abridged(idle)}.`);
  drawBands(section, { bands, ...valueAxis(loop) });
}
