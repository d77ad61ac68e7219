// Highlights one operation in every chart: the one under the pointer, or else the one kept.

function describeOperation(inspector, op, loop) {
  inspector.replaceChildren();
  html(inspector, "div", { class: "name" }, op.name);
  const line = (title, text) => {
    if (text) html(inspector, "div", { class: "muted" }, `${title} `).append(html(inspector, "b", {}, text));
  };
  const link = (other, edge) => `${other.name} (${edgeWeight(edge)})`;
  const use = ({ resource, amount = 1, offset = 0, cycles = 1 }) => resource
    + (amount === 1 ? "" : ` \u00d7${amount}`) + (cycles === 1 ? "" : ` for ${cycles}`) + (offset ? ` at +${offset}` : "");
  if (loop.ii) line("starts at", `${figure(op.start)}: stage ${figure(op.stage)}, slot ${figure(op.start % loop.ii)}`);
  line("issue slot", op.issueSlot?.toString());
  line("lasts", counted(op.duration, "cycle"));
  line("holds", abridged(op.uses.map(use)));
  const lifetime = ({ start, cycles, register }) => counted(cycles, loop.isOrdered ? "position" : "cycle")
    + (start > op.position ? ` from +${start - op.position}` : "") + (register ? ` in ${register}` : "");
  line("is live for", op.values.some(({ cycles }) => cycles > 0) && abridged(op.values.map(lifetime)));
  line("stage at least", op.min_stage?.toString());
  line("stage at most", op.max_stage?.toString());
  line("shares its stage with", abridged([...new Set(op.peers.flat())].filter((name) => name !== op.name), 5));
  line("home stage", op.home_stage?.toString());
  line("slot at least", op.min_slot?.toString());
  line("slot at most", op.max_slot?.toString());
  line("may take issue slots", op.issue_slots?.join(", "));
  line("hazards", abridged(op.hazards, 5));
  line("delays", (op.delay_in || op.delay_out) && `${op.delay_in ?? 0} in, ${op.delay_out ?? 0} out`);
  line("operands arrive at", op.arrival && `${op.arrival}`);
  line("after", abridged(op.inputs.map((edge) => link(edge.from, edge)), 5));
  line("before", abridged(op.outputs.map((edge) => link(edge.to, edge)), 5));
}

// Names in the explanation become operations to point at, unless something else has that name.
function linkNames(loop) {
  const others = new Set([...loop.resources, ...loop.files].map(({ name }) => name));
  for (const name of loop.ops.flatMap((op) => op.hazards)) others.add(name);
  for (const code of document.querySelectorAll("#explanation code")) {
    const name = code.textContent;
    const ends = name.split(" -> ").map((end) => loop.opsByName.get(end));
    if (loop.opsByName.has(name) && !others.has(name)) {
      code.dataset.op = loop.opsByName.get(name).index;
    } else if (ends.length === 2 && ends.every(Boolean)) {
      [code.dataset.op, code.dataset.to] = ends.map((end) => end.index);
    }
  }
}

function enablePointing(loop) {
  const inspector = document.getElementById("inspector");
  const find = document.getElementById("find");
  let hovered = null;
  let pinned = null;

  const light = () => {
    const op = hovered ?? pinned;
    for (const element of document.querySelectorAll(".lit")) element.classList.remove("lit");
    document.body.classList.toggle("pointing", op !== null);
    inspector.hidden = op === null;
    if (op === null) return;
    const selector = ["op", "from", "to"].map((key) => `[data-${key}="${op.index}"]`).join();
    for (const element of document.querySelectorAll(selector)) element.classList.add("lit");
    describeOperation(inspector, op, loop);
  };
  const pin = (op) => {
    if (op === pinned) return;
    pinned = op;
    document.dispatchEvent(new CustomEvent("pinned", { detail: op }));
    light();
  };
  const operationAt = (event) => loop.ops[event.target.closest("[data-op]")?.dataset.op] ?? null;

  document.addEventListener("pointerover", (event) => {
    if (operationAt(event) === hovered) return;
    hovered = operationAt(event);
    inspector.classList.toggle("left", event.clientX > window.innerWidth / 2);
    light();
  });
  document.addEventListener("click", (event) => {
    if (event.target.closest("button, input, summary")) return;
    const op = operationAt(event) === pinned ? null : operationAt(event);
    find.value = op?.name ?? "";
    pin(op);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") {
      find.value = "";
      pin(null);
    }
  });
  document.addEventListener("redrawn", light);
  find.addEventListener("input", () => pin(loop.opsByName.get(find.value) ?? null));
  const names = document.getElementById("names");
  for (const op of loop.ops.slice(0, 5000)) html(names, "option", { value: op.name });
}
