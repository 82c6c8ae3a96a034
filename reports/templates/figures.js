// Reading values: the pointer, or the arrow keys, moves a rule across a panel, and each line's
// value there appears beside its switch. The switches themselves need no script.
for (const figure of document.querySelectorAll("figure.live")) {
  const panels = JSON.parse(figure.dataset.panels);
  if (!panels.length) continue;
  const drawing = figure.querySelector(".drawing");
  const svg = drawing.querySelector("svg");
  const rule = svg.appendChild(document.createElementNS(svg.namespaceURI, "path"));
  rule.setAttribute("stroke", "#d55e00");
  const where = document.createElement("output");
  const spoken = figure.appendChild(document.createElement("output"));
  where.className = "where";
  where.setAttribute("aria-live", "off");
  spoken.className = "spoken";
  figure.querySelector("legend").after(where);
  const STEPS = 50;
  // The rule's panel, and its place there as a share of the way down or across.
  let current = 0;
  let share = 0.5;

  const shown = (number) => String(Number(number.toPrecision(4))).replace("-", "−");
  const between = ([from, to], part) => from + part * (to - from);
  const ordered = (panel, ends) => (panel.along === "y" ? [...ends].reverse() : ends);

  function interpolate(places, values, place) {
    for (let i = 1; i < places.length; i++) {
      const [a, b] = [places[i - 1], places[i]];
      if (a <= place && place <= b && a < b && values[i - 1] !== null && values[i] !== null) {
        return between([values[i - 1], values[i]], (place - a) / (b - a));
      }
    }
    return null;
  }

  function nearest(panel, place, along, across) {
    let best = null;
    for (const points of panel.points) {
      points[along].forEach((own, i) => {
        if (best && Math.abs(own - place) >= Math.abs(best.place - place)) return;
        best = { place: own, value: points[across][i], spread: points.spread[i] };
      });
    }
    if (!best) return "";
    const spread = best.spread === null ? "" : ` ± ${shown(best.spread)}`;
    return `${shown(best.value)}${spread} at ${shown(best.place)}`;
  }

  function clear() {
    for (const output of figure.querySelectorAll("output")) output.textContent = "";
    rule.removeAttribute("d");
    where.textContent = "Point at the figure to read values, or focus it and use the arrow keys.";
  }

  function read() {
    clear();
    const panel = panels[current];
    const [along, across] = panel.along === "y" ? ["y", "x"] : ["x", "y"];
    const place = between(ordered(panel, panel[along].values), share);
    const at = between(ordered(panel, panel[along].places), share);
    const [from, to] = panel[across].places;
    rule.setAttribute("d", along === "y" ? `M${from} ${at}H${to}` : `M${at} ${from}V${to}`);
    const title = panel.title ? `${panel.title}: ` : "";
    where.textContent = `${title}${panel[across].label} at ${panel[along].label} = ${shown(place)}`;
    const said = [where.textContent];
    for (const line of panel.lines) {
      const input = figure.querySelector(`input[value="${line.series}"]`);
      const value = interpolate(line[along], line[across], place);
      if (!input.checked || value === null) continue;
      input.parentElement.querySelector("output").textContent = shown(value);
      said.push(input.parentElement.innerText);
    }
    const measured = figure.querySelector("output.measured");
    if (measured) measured.textContent = nearest(panel, place, along, across);
    return said.join("; ");
  }

  function point(event) {
    const spot = new DOMPoint(event.clientX, event.clientY).matrixTransform(
      svg.getScreenCTM().inverse(),
    );
    const part = (panel, axis) => {
      const [from, to] = ordered(panel, panel[axis].places);
      return (spot[axis] - from) / (to - from);
    };
    const inside = (panel) => ["x", "y"].every((axis) => Math.abs(part(panel, axis) - 0.5) <= 0.5);
    const found = panels.findIndex(inside);
    if (found < 0) return;
    current = found;
    share = part(panels[found], panels[found].along);
    read();
  }

  // The rule stops at even steps, and at every measured point on the way.
  function nextStop(panel, step) {
    const [from, to] = ordered(panel, panel[panel.along].values);
    const measured = panel.points.flatMap((points) => points[panel.along]);
    const stops = [
      ...Array.from({ length: STEPS + 1 }, (_, n) => n / STEPS),
      ...(measured.length <= STEPS ? measured : []).map((place) => (place - from) / (to - from)),
    ];
    const ahead = stops.filter((stop) => stop >= 0 && stop <= 1 && step * (stop - share) > 1e-9);
    return ahead.length ? step * Math.min(...ahead.map((stop) => step * stop)) : share;
  }

  function press(event) {
    const down = { ArrowUp: -1, ArrowDown: 1 }[event.key] ?? 0;
    const right = { ArrowLeft: -1, ArrowRight: 1 }[event.key] ?? 0;
    if (event.key === "Escape") clear();
    if (!down && !right) return;
    event.preventDefault();
    const [step, turn] = panels[current].along === "y" ? [down, right] : [right, down];
    if (step) share = nextStop(panels[current], step);
    current = (current + turn + panels.length) % panels.length;
    spoken.textContent = read();
  }

  drawing.tabIndex = 0;
  drawing.setAttribute("role", "application");
  drawing.addEventListener("pointermove", point);
  drawing.addEventListener("pointerdown", point);
  drawing.addEventListener("keydown", press);
  drawing.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && clear());
  figure.addEventListener("change", () => rule.hasAttribute("d") && read());
  clear();
}
