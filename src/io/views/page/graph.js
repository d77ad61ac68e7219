// The dependence graph in columns, left to right along the dependences within one iteration.
// A loop too large to label is shown as an overview, with a close-up of one part under it.

const MOST_LABELLED = 150;
const MOST_IN_CLOSE_UP = 48;
const MOST_EDGES = 20000;
const NODE_HEIGHT = 22;

// Longest-path columns. A circuit of distance 0 is cut wherever it is first met.
function assignColumns(nodes) {
  const forward = (links) => links.filter(({ edge }) => edge.distance === 0);
  const waiting = new Map([...nodes].map((node) => [node, forward(node.before).length]));
  const order = nodes.filter((node) => waiting.get(node) === 0);
  const queued = new Set(order);
  for (let next = 0, spare = 0; next < nodes.length; next += 1) {
    while (next === order.length) {
      if (!queued.has(nodes[spare])) queued.add(order[next] = nodes[spare]);
      spare += 1;
    }
    for (const { node } of forward(order[next].after).filter((link) => !queued.has(link.node))) {
      node.column = Math.max(node.column, order[next].column + 1);
      waiting.set(node, waiting.get(node) - 1);
      if (waiting.get(node) === 0 && !queued.has(node)) {
        queued.add(node);
        order.push(node);
      }
    }
  }
  for (const node of order.reverse()) {
    const after = forward(node.after);
    if (after.length > forward(node.before).length) {
      node.column = Math.max(node.column, -largest(after, (link) => -link.node.column, -Infinity) - 1);
    }
  }
}

// Moves each node as near to `wanted` as the others allow, one row apart (pooling adjacent runs).
function settleColumn(column) {
  column.sort((a, b) => a.wanted - b.wanted);
  const runs = [];
  column.forEach((node, place) => {
    const run = { total: node.wanted - place, size: 1 };
    while (runs.length > 0 && runs.at(-1).total / runs.at(-1).size > run.total / run.size) {
      const last = runs.pop();
      run.total += last.total;
      run.size += last.size;
    }
    runs.push(run);
  });
  runs.flatMap(({ total, size }) => Array(size).fill(total / size)).forEach((base, place) => {
    column[place].row = base + place;
  });
}

function layOut(ops) {
  const nodes = new Map(ops.map((op, place) => [op, { op, column: 0, row: place / ops.length, before: [], after: [] }]));
  const edges = ops.flatMap((op) => op.outputs.filter((edge) => nodes.has(edge.to)));
  for (const edge of edges.filter(({ from, to }) => from !== to)) {
    nodes.get(edge.from).after.push({ edge, node: nodes.get(edge.to) });
    nodes.get(edge.to).before.push({ edge, node: nodes.get(edge.from) });
  }
  assignColumns([...nodes.values()]);
  const columns = Array.from({ length: largest(nodes.values(), (node) => node.column) + 1 }, () => []);
  for (const node of nodes.values()) columns[node.column].push(node);
  const tallest = largest(columns, (column) => column.length);
  for (let sweep = 0; sweep < 12; sweep += 1) {
    for (const column of sweep % 2 === 0 ? columns : [...columns].reverse()) {
      for (const node of column) {
        const links = [...node.before, ...node.after];
        const pull = (link) => 1 / Math.max(Math.abs(link.node.column - node.column), 1) ** 2;
        node.wanted = links.length > 0 ? sum(links, (link) => pull(link) * link.node.row) / sum(links, pull) : node.row;
      }
      settleColumn(column);
      column.forEach((node, place) => {
        const reach = Math.max(tallest - 1, 4) / 2;
        node.row = clamp(node.row, place - reach, reach - (column.length - 1 - place));
      });
    }
  }
  const top = -largest(nodes.values(), (node) => -node.row, -Infinity);
  for (const node of nodes.values()) node.row -= top;
  return { nodes, edges, columns: columns.length, rows: largest(nodes.values(), (node) => node.row) + 1 };
}

// Four points of a Bezier curve. Edges that skip columns bow up, and those that lead back bow down.
function curve(from, to, size, columns) {
  const [dx, dy] = [size.width / 2, size.height / 2];
  if (from === to) {
    return [[from.x + 6, from.y - dy], [from.x + 16, from.y - dy - 17], [from.x - 16, from.y - dy - 17], [from.x - 6, from.y - dy]];
  }
  if (columns === 0) {
    return [[from.x + dx, from.y], [from.x + dx + 22, from.y], [to.x + dx + 22, to.y], [to.x + dx, to.y]];
  }
  if (columns < 0) {
    const low = Math.max(from.y, to.y) + dy + Math.min(14 - 5 * columns, 40);
    return [[from.x, from.y + dy], [from.x, low], [to.x, low], [to.x, to.y + dy]];
  }
  const bow = columns > 1 && Math.abs(from.y - to.y) < size.height ? 1.3 * size.height : 0;
  const reach = (to.x - from.x - size.width) * 0.45;
  return [[from.x + dx, from.y], [from.x + dx + reach, from.y - bow], [to.x - dx - reach, to.y - bow], [to.x - dx, to.y]];
}

function drawEdge(canvas, edge, points, { faint, arrow }) {
  const classes = ["edge", edge.mark, edge.distance > 0 && "carried", faint && "faint"];
  const path = svg(canvas, "path", {
    class: classes.filter(Boolean).join(" "),
    d: `M${points[0]}C${points.slice(1).join(" ")}`,
    "data-from": edge.from.index,
    "data-to": edge.to.index,
  });
  if (arrow) path.setAttribute("marker-end", `url(#arrow-${edge.mark ?? "plain"})`);
}

function edgeWeight({ latency, distance, forwarded_at: forwardedAt }) {
  return `${latency}${forwardedAt ? ` or @${forwardedAt}` : ""}${distance > 0 ? `, ${distance}` : ""}`;
}

function drawWeight(canvas, edge, points) {
  const [x, y] = [0, 1].map((axis) => sum([0, 1, 2, 3], (k) => [1, 3, 3, 1][k] * points[k][axis]) / 8);
  const text = edgeWeight(edge);
  const width = textWidth(text, 10) + 3;
  svg(canvas, "rect", { class: "backing", x: x - width / 2, y: y - 5, width, height: 10, rx: 4 });
  svg(canvas, "text", { class: `weight ${edge.mark ?? ""}`, x, y }, text);
}

function defineArrows(parent) {
  const definitions = svg(svg(parent, "svg", { width: 0, height: 0 }), "defs");
  for (const mark of ["plain", "core", "critical"]) {
    const marker = svg(definitions, "marker", {
      id: `arrow-${mark}`, class: mark, markerUnits: "userSpaceOnUse",
      markerWidth: 7, markerHeight: 7, refX: 6, refY: 3.5, orient: "auto",
    });
    svg(marker, "path", { d: "M0 0L7 3.5L0 7Z" });
  }
}

const labelledWidth = ({ nodes }) => clamp(largest(nodes.keys(), (op) => textWidth(op.name, 11)) + 12, 24, 150);

// `pitch` is the room for one node, and `size` the node itself.
function drawGraph(parent, { nodes, edges, columns, rows }, pitch, size, scale = 1) {
  const labelled = size.height >= 10;
  const [width, height] = [columns * pitch.width, rows * pitch.height + 52];
  const canvas = svg(parent, "svg", {
    width: width * scale, height: height * scale, viewBox: `0 0 ${width} ${height}`,
    class: labelled && edges.length > 200 ? "dense" : "", role: "img", "aria-label": "Dependence graph",
  });
  const [lines, weights] = [svg(canvas, "g"), svg(canvas, "g")];
  for (const node of nodes.values()) {
    node.x = (node.column + 0.5) * pitch.width;
    node.y = (node.row + 0.5) * pitch.height + 20;
  }
  const plain = edges.filter((edge) => !edge.mark).slice(0, MOST_EDGES);
  for (const edge of [...plain, ...edges.filter(({ mark }) => mark)]) {
    const [from, to] = [nodes.get(edge.from), nodes.get(edge.to)];
    const faint = edges.length > 40 && (!labelled || Math.abs(to.column - from.column) > 2);
    const points = curve(from, to, size, to.column - from.column);
    drawEdge(lines, edge, points, { faint, arrow: labelled && (!faint || edge.mark) });
    const hasRoom = pitch.width - size.width >= 26 || edge.distance > 0;
    if (labelled && hasRoom && (edges.length <= 40 || edge.mark)) drawWeight(weights, edge, points);
  }
  for (const { op, x, y } of nodes.values()) {
    drawOperation(canvas, op, { x: x - size.width / 2, y: y - size.height / 2, ...size }, op.mark);
  }
}

function drawLabelled(parent, layout, room) {
  const width = labelledWidth(layout);
  const gap = clamp(room / layout.columns - width, 16, 90);
  const height = clamp(560 / layout.rows, NODE_HEIGHT + 4, NODE_HEIGHT + 20);
  const fit = room / (layout.columns * (width + gap));
  const scale = fit < 0.75 ? 1 : Math.min(fit, 1); // Shrinks a little rather than scrolls.
  drawGraph(parent, layout, { width: width + gap, height }, { width, height: NODE_HEIGHT }, scale);
}

function drawOverview(parent, layout, room, zoom) {
  const pitch = { width: room / layout.columns, height: Math.min((380 * zoom) / layout.rows, 28) };
  const height = clamp(pitch.height - 2, 3, NODE_HEIGHT);
  const width = clamp(pitch.width * 0.6, 3, labelledWidth(layout));
  drawGraph(parent, layout, pitch, { width, height: width < 20 ? Math.min(height, 8) : height });
}

// The seeds, then their neighbours up to `depth` steps away while there is room.
function neighbourhood(seeds, depth) {
  const chosen = new Set(seeds.slice(0, MOST_LABELLED));
  for (let step = 0; step < depth; step += 1) {
    for (const edge of [...chosen].flatMap((op) => [...op.inputs, ...op.outputs])) {
      if (chosen.size < MOST_IN_CLOSE_UP) chosen.add(edge.from).add(edge.to);
    }
  }
  return [...chosen];
}

function showCloseUp(section, loop) {
  const heading = html(section, "h3");
  const scroller = html(section, "div", { id: "close-up", class: "scroller drawing" });
  const critical = loop.circuit.dependences.map((index) => loop.edges[index].from);
  const show = (op) => {
    const centre = op ?? (critical.length > 0 ? null : loop.ops[0]);
    heading.textContent = `${centre ? `Around ${centre.name}` : "The critical circuit"} (click any operation to look around it)`;
    scroller.replaceChildren();
    const ops = centre ? neighbourhood([centre], 2) : neighbourhood(critical, critical.length < 8 ? 1 : 0);
    drawLabelled(scroller, layOut(ops), scroller.clientWidth - 2);
    document.dispatchEvent(new Event("redrawn"));
  };
  document.addEventListener("pinned", (event) => show(event.detail));
  show(null);
}

function showGraph(section, loop) {
  const { circuit, core } = loop;
  const line = (classes) => (sample) => svg(sample, "path", { class: `edge ${classes}`, d: "M0 5H20" });
  const needs = circuit.ii_bound ? `needs II ${figure(circuit.ii_bound)}` : "fits no II";
  section.querySelector("p").textContent = "An edge's label is its latency, then its distance if it is carried. "
    + (loop.edges.some((edge) => edge.forwarded_at) ? "@k is a forwarding path at k positions. " : "")
    + (circuit.dependences.length > 0 ? `The critical circuit ${needs}.` : "No circuit bounds the II.")
    + (loop.edges.length > MOST_EDGES ? ` Only the first ${figure(MOST_EDGES)} edges are drawn.` : "");
  drawLegend(section, [
    ["within an iteration", line("")],
    ["carried", line("carried")],
    ...(circuit.dependences.length > 0 ? [["critical circuit", line("critical")]] : []),
    ...(core.operations.length > 0 ? [["infeasible core", line("core")]] : []),
    ...stageLegend(loop.stages),
  ]);
  defineArrows(section);
  const layout = layOut(loop.ops);
  const scroller = html(section, "div", { class: "scroller drawing" });
  if (loop.ops.length <= MOST_LABELLED) {
    zoomable(section, scroller, 0, (room) => drawLabelled(scroller, layout, room - 2));
    return;
  }
  const widest = Math.max(layout.columns * 2 * labelledWidth(layout), layout.rows * 60);
  zoomable(section, scroller, widest, (room) => drawOverview(scroller, layout, room - 2, room / scroller.clientWidth));
  showCloseUp(section, loop);
}
