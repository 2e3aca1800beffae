"use strict";

const COLOURS = { front: "#1f5fbf", unverified: "#a3191f", dominated: "#a9b2bd", picked: "#e07b00" };
const BAND = "rgba(31, 95, 191, 0.2)";

const numeric = (text) => text.replace("~", "").split("/").map(Number).reduce((top, bottom) => top / bottom);

const abridge = (digits) =>
  digits.length > 22 ? `${digits.slice(0, 8)}…${digits.slice(-8)}` : digits;

// A view gives the layout, and the x and y of the vertices that draw one point.
function staircase(axes) {
  const exact = axes.map(({ low, high }) => [low, high].every((end) => Math.abs(numeric(end)) < 1e15));
  const value = (point, i) => (exact[i] ? numeric(point.costs[i]) : point.places[i]);
  const axis = ({ title, low, high, whole }, i) => ({
    title: { text: title },
    zeroline: false,
    automargin: true,
    exponentformat: "none",
    ...(exact[i] && whole && high - low < 6 && { dtick: 1 }),
    ...(!exact[i] && {
      tickvals: low === high ? [0.5] : [0, 1],
      ticktext: [abridge(low), abridge(high)],
    }),
  });
  return {
    vertices: (point) => [[value(point, 0), value(point, 1)]],
    layout: { xaxis: axis(axes[0], 0), yaxis: axis(axes[1], 1), dragmode: "zoom" },
    // The line bounds the region that the front dominates.
    shape: axes[0].maximise ? "vh" : "hv",
  };
}

function parallelCoordinates(axes) {
  const label = (x, y, text, yshift) => ({ x, y, text: abridge(text), yshift, showarrow: false });
  return {
    vertices: (point) => [...point.places.map((place, i) => [i, place]), [null, null]],
    layout: {
      xaxis: {
        tickvals: axes.map((_, i) => i),
        ticktext: axes.map(({ title }) => title),
        range: [-0.3, axes.length - 0.7],
        zeroline: false,
        showgrid: false,
        automargin: true,
      },
      yaxis: { visible: false, range: [-0.1, 1.1] },
      shapes: axes.map((_, x) => ({
        type: "line", x0: x, x1: x, y0: 0, y1: 1, layer: "below", line: { color: "#5b6675", width: 1 },
      })),
      annotations: axes.flatMap(({ low, high }, i) =>
        low === high ? [label(i, 1, high, 14)] : [label(i, 0, low, -14), label(i, 1, high, 14)],
      ),
      dragmode: "select",
    },
    shape: "linear",
  };
}

function drawPlot(data) {
  const plot = document.getElementById("plot");
  const reset = document.getElementById("reset");
  const flat = data.axes.length === 2;
  const view = (flat ? staircase : parallelCoordinates)(data.axes);
  const tables = ["dominated", "front"]; // in the order of their traces
  const rows = tables.map((id) => [...document.querySelectorAll(`#${id} tbody tr`)]);

  function trace(points, name, color, size, width) {
    const drawn = points.flatMap((point, index) =>
      view.vertices(point).map(([x, y]) => ({ x, y, index, text: `(${point.costs.map(abridge).join(", ")})` })),
    );
    const column = (key) => drawn.map((vertex) => vertex[key]);
    return {
      type: "scatter",
      name,
      mode: width ? "lines+markers" : "markers",
      x: column("x"),
      y: column("y"),
      customdata: column("index"),
      text: column("text"),
      hoverinfo: "text",
      marker: { color, size },
      line: { color, width, shape: view.shape },
    };
  }

  const crowded = data.front.length > 100;
  const [name, colour] = data.verifiedAs ? [data.verifiedAs, COLOURS.front] : ["not verified", COLOURS.unverified];
  const front = trace(data.front, name, colour, crowded ? 4 : 8, crowded && !flat ? 0.4 : 1.5);
  const dominated = trace(data.dominated, "dominated", COLOURS.dominated, flat ? 6 : 3, flat ? 0 : 0.5);
  const band = {
    ...trace(data.band, flat ? "where the true front lies" : "bounds on the true front", BAND, 0, 1),
    mode: "lines",
    hoverinfo: "skip",
    line: { color: BAND, width: flat ? 0 : 3 },
    ...(flat && { fill: "toself", fillcolor: BAND }),
  };
  const picked = (points) => trace(points, "picked", COLOURS.picked, flat ? 14 : 10, 3);
  const layout = {
    ...view.layout,
    font: { family: "system-ui, sans-serif", color: "#1c2430" },
    margin: { l: 10, r: 10, t: 30, b: 10 },
    hovermode: "closest",
    showlegend: data.dominated.length + data.band.length > 0,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  };
  // On a touch screen a drag scrolls the page, until a tool is chosen.
  if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
  const traces = [dominated, front, { ...picked([]), showlegend: false, hoverinfo: "skip" }];
  Plotly.newPlot(plot, data.band.length ? [...traces, band] : traces, layout, {
    responsive: true,
    displaylogo: false,
    modeBarButtons: [["toImage", "zoom2d", "select2d", "resetScale2d"]],
  });

  function pick(series, index) {
    document.querySelector("tr.picked")?.classList.remove("picked");
    rows[series][index].classList.add("picked");
    const { x, y } = picked([data[tables[series]][index]]);
    Plotly.restyle(plot, { x: [x], y: [y] }, [2]);
  }

  function show(indices) {
    rows[1].forEach((row, index) => (row.hidden = indices !== null && !indices.has(index)));
    reset.hidden = indices === null;
  }

  rows.forEach((list, series) =>
    list.forEach((row, index) => {
      for (const event of ["click", "focus"]) row.addEventListener(event, () => pick(series, index));
    }),
  );
  plot.on("plotly_click", ({ points: [{ curveNumber, customdata }] }) => {
    pick(curveNumber, customdata);
    const row = rows[curveNumber][customdata];
    row.hidden = false;
    for (const fold of [row.closest("details"), row.querySelector("details")]) fold?.setAttribute("open", "");
    const box = row.closest(".scroll");
    box.scrollTop = row.offsetTop - box.querySelector("thead").offsetHeight;
  });
  plot.on("plotly_selected", (selection) => {
    const inside = selection?.points.filter(({ curveNumber }) => curveNumber === 1);
    show(selection?.range ? new Set(inside.map(({ customdata }) => customdata)) : null);
  });
  plot.on("plotly_deselect", () => show(null));
  reset.addEventListener("click", () => {
    Plotly.update(plot, { selectedpoints: null }, { selections: [] });
    show(null);
  });
}
