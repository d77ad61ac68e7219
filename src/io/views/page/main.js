// Follows the system's theme until the user picks one, and draws the charts that have data.

function enableThemes() {
  const root = document.documentElement;
  const system = window.matchMedia("(prefers-color-scheme: dark)");
  const setDark = (dark) => {
    root.dataset.theme = dark ? "dark" : "light";
  };
  setDark(system.matches);
  system.addEventListener("change", () => setDark(system.matches));
  document.getElementById("theme").addEventListener("click", () => setDark(root.dataset.theme !== "dark"));
}

function showPage() {
  enableThemes();
  const loop = readLoop(JSON.parse(document.getElementById("data").textContent));
  const charts = loop.ii
    ? { reservations: showReservations, timeline: showTimeline, graph: showGraph, registers: showRegisters }
    : { graph: showGraph };
  if (loop.ii && loop.files.some((file) => file.registers && file.holds.length > 0)) charts.assignment = showAssignment;
  if (loop.ii && loop.isOrdered) charts.issue = showIssueOrder;
  for (const [id, show] of loop.ops.length > 0 ? Object.entries(charts) : []) {
    const section = document.getElementById(id);
    section.hidden = false;
    show(section, loop);
  }
  linkNames(loop);
  enablePointing(loop);
  // The page may have gained a scroll bar since the first chart was measured.
  window.dispatchEvent(new Event("resize"));
}

showPage();
