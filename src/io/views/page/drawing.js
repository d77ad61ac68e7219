// Building blocks of the charts. Users' names enter the page only as text nodes.

const STAGE_COLOURS = 8;
const CHARACTER_WIDTH = 0.61; // Of the monospaced font, in ems.

function build(element, parent, attributes, text) {
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  if (text !== undefined) element.textContent = text;
  parent.append(element);
  return element;
}

function html(parent, tag, attributes = {}, text) {
  return build(document.createElement(tag), parent, attributes, text);
}

function svg(parent, tag, attributes = {}, text) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), parent, attributes, text);
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const figure = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

function textWidth(text, size) {
  return sum([...text], (character) => (character > "\u2e7f" ? 1 : CHARACTER_WIDTH) * size);
}

// The name in the largest type that fits, or else cut short; nothing if too little would be left.
function fitLabel(name, width, height) {
  const sizes = [11, 10, 9, 8].filter((size) => size <= height + 1);
  const size = sizes.find((candidate) => textWidth(name, candidate) <= width - 1);
  if (size || sizes.length === 0) return size && { text: name, size };
  const kept = [...name].slice(0, Math.ceil(width / 4));
  while (kept.length > 0 && textWidth(`${kept.join("")}~`, 9) > width - 2) kept.pop();
  return kept.length >= 3 && { text: `${kept.join("")}\u2026`, size: 9 };
}

function drawOperation(parent, op, { x, y, width, height }, classes = "") {
  const stage = op.stage === undefined ? "" : `stage-${op.stage % STAGE_COLOURS}`;
  const group = svg(parent, "g", { class: `op ${stage} ${classes}`, "data-op": op.index });
  const shrunk = (length) => (length > 4 ? length - 1 : Math.max(length, 1.2));
  const rx = Math.min(width, height) > 8 ? 3 : 0;
  svg(group, "rect", { x, y, width: shrunk(width), height: shrunk(height), rx });
  const label = width > 6 && fitLabel(op.name, width - 1, height - 1);
  if (label) {
    const centre = { x: x + (width - 1) / 2, y: y + (height - 1) / 2 };
    svg(group, "text", { class: "label", ...centre, style: `font-size:${label.size}px` }, label.text);
  }
}

// `entries` pairs a caption with a function that draws its sample.
function drawLegend(section, entries) {
  const legend = html(section, "div", { class: "legend" });
  for (const [caption, drawSample] of entries) {
    const item = html(legend, "span");
    drawSample(svg(item, "svg", { width: 20, height: 10 }));
    item.append(caption);
  }
}

function stageLegend(stages = 0) {
  return Array.from({ length: Math.min(stages, STAGE_COLOURS) }, (_, stage) => [
    `stage ${stage}${stage + STAGE_COLOURS < stages ? `, ${stage + STAGE_COLOURS}\u2026` : ""}`,
    (sample) => svg(svg(sample, "g", { class: `stage-${stage}` }), "rect", { width: 20, height: 10, rx: 3 }),
  ]);
}

// Calls `draw(width)` now, when the window changes and when the user zooms.
function zoomable(section, scroller, widest, draw) {
  const controls = html(section, "span", { class: "zoom" });
  const out = html(controls, "button", { type: "button", "aria-label": "Zoom out" }, "\u2212");
  const closer = html(controls, "button", { type: "button", "aria-label": "Zoom in" }, "+");
  let zoom = 1;
  let drawnWidth = 0;
  const redraw = () => {
    const width = Math.max(scroller.clientWidth, 240) * zoom;
    if (width === drawnWidth) return;
    const centre = (scroller.scrollLeft + scroller.clientWidth / 2) / drawnWidth;
    scroller.replaceChildren();
    draw(width);
    if (drawnWidth > 0) scroller.scrollLeft = centre * width - scroller.clientWidth / 2;
    drawnWidth = width;
    out.disabled = zoom === 1;
    closer.disabled = width >= Math.min(widest, 200000);
    controls.hidden = out.disabled && closer.disabled;
    document.dispatchEvent(new Event("redrawn"));
  };
  const zoomBy = (factor) => () => {
    zoom *= factor;
    redraw();
  };
  out.addEventListener("click", zoomBy(0.5));
  closer.addEventListener("click", zoomBy(2));
  window.addEventListener("resize", redraw);
  redraw();
}
