// The embedded problem and result files, with names resolved and defaults filled in.

function readLoop({ problem, result, circuit, core, unroll, arrivals }) {
  const byName = (list) => new Map(list.map((element) => [element.name, element]));
  const resources = (problem.resources ?? []).map((resource) => ({ ...resource, holds: [] }));
  const files = (problem.register_files ?? []).map((file) => (
    { capacity: file.registers?.length, ...file, holds: [] }));
  const ops = (problem.operations ?? []).map((op, index) => (
    { duration: 1, uses: [], ...op, index, arrival: arrivals[index], values: [], peers: [], hazards: [], inputs: [], outputs: [] }));
  const opsByName = byName(ops);
  const edges = (problem.dependences ?? []).map((dependence) => {
    const edge = { distance: 0, kind: "data", result: 0, ...dependence };
    edge.from = opsByName.get(dependence.from);
    edge.to = opsByName.get(dependence.to);
    edge.from.outputs.push(edge);
    edge.to.inputs.push(edge);
    return edge;
  });
  for (const list of problem.same_stage ?? []) {
    for (const name of list) opsByName.get(name).peers.push(list);
  }
  for (const [index, { name, operations, followed_by: followers }] of (problem.hazards ?? []).entries()) {
    const members = new Set([...operations, ...followers.flatMap((follower) => follower.operations)]);
    for (const member of members) opsByName.get(member).hazards.push(name ?? `index ${index}`);
  }
  for (const index of core.operations) ops[index].mark = "core";
  for (const index of core.dependences) edges[index].mark = "core";
  for (const index of circuit.dependences) edges[index].mark = edges[index].from.mark = "critical";

  const loop = { ops, opsByName, edges, resources, files, circuit, core, unroll, ii: result.ii };
  // Values are live from position to position. Without an issue order, a position is a cycle.
  loop.isOrdered = problem.issue_width !== undefined;
  loop.width = problem.issue_width ?? 1;
  if (loop.ii) {
    loop.positions = loop.ii * loop.width;
    placeOperations(loop, result.schedule, byName(resources));
    placeValues(loop, byName(files));
  }
  return loop;
}

function placeOperations(loop, schedule, resources) {
  for (const entry of schedule) {
    const op = loop.opsByName.get(entry.operation);
    op.start = entry.start;
    op.issueSlot = entry.issue_slot;
    op.position = op.start * loop.width + (op.issueSlot ?? 0);
    op.registers = entry.registers ?? [];
    op.stage = Math.floor(op.start / loop.ii);
    op.uses = [...op.uses, ...(op.alternatives?.[entry.alternative ?? 0] ?? [])];
    for (const { resource, amount = 1, offset = 0, cycles = 1 } of op.uses) {
      resources.get(resource).holds.push({ op, start: op.start + offset, cycles, amount });
    }
  }
  loop.stages = largest(loop.ops, (op) => op.stage) + 1;
}

// Where the problem has no register file, every operation with a reader counts as one value.
function placeValues(loop, files) {
  loop.valuesAreAssumed = files.size === 0;
  if (loop.valuesAreAssumed) loop.files.push({ name: "values", holds: [] });
  for (const op of loop.ops) {
    const results = loop.valuesAreAssumed ? [{}] : op.results ?? (op.result ? [op.result] : []);
    op.values = results.map(({ register_file: fileName, size = 1, offset = 0 }, result) => {
      const file = files.get(fileName) ?? loop.files[0];
      const start = op.position + offset;
      const readers = op.outputs.filter((edge) => edge.kind === "data" && edge.result === result);
      const cycles = largest(readers, (edge) => edge.to.position + edge.distance * loop.positions - start, file.registers ? 1 : 0);
      const value = { op, start, cycles, amount: size, register: op.registers[result] };
      if (cycles > 0) file.holds.push(value);
      return value;
    });
  }
}

// Holds wrapped around the kernel: pieces that each lie within the slots 0 to II.
function fold(holds, ii) {
  return holds.flatMap(({ op, start, cycles, amount }) => {
    const first = start % ii;
    const end = first + (cycles % ii);
    return [
      { op, first: 0, end: ii, amount: amount * Math.floor(cycles / ii) },
      { op, first, end: Math.min(end, ii), amount },
      { op, first: 0, end: end - ii, amount },
    ].filter((piece) => piece.end > piece.first && piece.amount > 0);
  });
}

// Gives each piece the lowest units that are free when it begins, so the stack is never higher
// than the peak. Returns the boxes and the height in use after each change.
function stack(pieces) {
  const events = pieces.flatMap((piece) => [[piece.first, 1, piece], [piece.end, 0, piece]]);
  events.sort((a, b) => a[0] - b[0] || a[1] - b[1] || b[2].end - a[2].end);
  const free = [{ low: 0, high: Infinity }];
  const taken = new Map();
  const levels = new Map([[0, 0]]);
  let level = 0;
  for (const [time, begins, piece] of events) {
    if (begins) taken.set(piece, takeUnits(free, piece));
    else for (const box of taken.get(piece)) releaseUnits(free, box);
    level += begins ? piece.amount : -piece.amount;
    levels.set(time, level);
  }
  return { boxes: [...taken.values()].flat(), levels, peak: largest(levels.values(), (n) => n) };
}

function takeUnits(free, piece) {
  const boxes = [];
  for (let wanted = piece.amount; wanted > 0;) {
    const run = free[0];
    const size = Math.min(wanted, run.high - run.low);
    boxes.push({ ...piece, low: run.low, high: run.low + size });
    wanted -= size;
    run.low += size;
    if (run.low >= run.high) free.shift();
  }
  return boxes;
}

function releaseUnits(free, { low, high }) {
  const next = free.findIndex((run) => run.low >= high);
  if (free[next].low === high) free[next].low = low;
  else free.splice(next, 0, { low, high });
  if (free[next - 1]?.high === low) free[next - 1].high = free.splice(next, 1)[0].high;
}

function largest(items, measure, least = 0) {
  let best = least;
  for (const item of items) best = Math.max(best, measure(item));
  return best;
}

function sum(items, measure) {
  return items.reduce((total, item) => total + measure(item), 0);
}
