// The browser's side of chart.py: one Plotly plot for each chart, redrawn in place.

function loadPlotly(script) {
  window.almPlotly ??= new Promise((resolve, reject) => {
    const tag = document.createElement("script");
    tag.src = new URL(script, location.href);
    tag.onload = () => resolve(window.Plotly);
    tag.onerror = () => {
      delete window.almPlotly;
      reject(new Error("The chart library did not load."));
    };
    document.head.append(tag);
  });
  return window.almPlotly;
}

function themed(root, background) {
  const style = getComputedStyle(root);
  const token = (name) => style.getPropertyValue(`--st-${name}`).trim();
  const { data, layout } = JSON.parse(root.given.figure);
  const text = token("text-color");
  const grid = "rgba(128,136,148,0.2)";
  const axis = { gridcolor: grid, zerolinecolor: grid, automargin: true, ticklabelstandoff: 4, title: { font: { size: 13 } } };
  layout.template = {
    layout: {
      font: { color: text, family: token("font"), size: 13 },
      title: { font: { size: 15, weight: 600 } },
      hoverlabel: { bgcolor: token("background-color"), font: { color: text } },
      xaxis: axis,
      yaxis: axis,
    },
  };
  layout.paper_bgcolor = layout.plot_bgcolor = background ? token("background-color") : "rgba(0,0,0,0)";
  layout.height = root.given.height;
  layout.width = root.clientWidth || undefined;
  // The house legend sits on the plot and would grow into the title. Hang it from the title instead.
  const { legend } = layout;
  if (legend?.y === 1 && legend.yanchor === "bottom") {
    const y = layout.title?.text ? 1 - 27 / layout.height : 1;
    Object.assign(legend, { xref: "container", yref: "container", yanchor: "top", y, tracegroupgap: 0 });
    // Grouped entries flow like words; others wrap into columns as wide as the longest name.
    if (!String(layout.hovermode).includes("unified")) {
      data.forEach((trace, position) => (trace.legendgroup ??= `trace ${position}`));
      legend.traceorder = "grouped";
    }
  }
  if (root.given.selectable) layout.hovermode ??= "closest";
  return { data, layout };
}

function save(address, name) {
  Object.assign(document.createElement("a"), { href: address, download: name }).click();
}

async function download(root, format) {
  const name = `${root.given.name}.${format}`;
  if (format === "csv") {
    // The byte-order mark tells Excel that the text is UTF-8.
    const address = URL.createObjectURL(new Blob(["\ufeff", root.given.csv], { type: "text/csv" }));
    save(address, name);
    setTimeout(() => URL.revokeObjectURL(address), 10000);
    return;
  }
  const Plotly = await loadPlotly(root.given.script);
  const figure = themed(root, true);
  const { width, height } = figure.layout;
  save(await Plotly.toImage(figure, { format, width, height, scale: format === "png" ? 2 : 1 }), name);
}

async function draw(root) {
  // Figures that arrive while one is being drawn replace each other instead of queueing.
  root.outdated = true;
  if (root.dataset.drawing) return;
  root.dataset.drawing = "1";
  try {
    const Plotly = await loadPlotly(root.given.script);
    const plot = root.firstChild;
    while (root.outdated && root.isConnected) {
      root.outdated = false;
      const { data, layout } = themed(root, false);
      const first = !plot.on;
      root.drawnWidth = root.clientWidth;
      await Plotly.react(plot, data, layout, { displayModeBar: false, showTips: false });
      root.setAttribute("aria-label", plot.querySelector(".gtitle")?.textContent ?? root.given.name);
      if (first) plot.on("plotly_click", ({ points }) => pick(root, points));
      root.dataset.draws = Number(root.dataset.draws ?? 0) + 1;
    }
  } catch (error) {
    // Leaving a tab purges its charts, which fails a drawing still under way.
    if (root.isConnected) throw error;
  } finally {
    delete root.dataset.drawing;
  }
}

function pick(root, points) {
  let value = points.map((point) => point.id ?? point.customdata).find((name) => name != null);
  if (typeof value === "object") value = value[0];
  if (root.given.selectable && value != null) root.send("picked", String(value));
}

function build(parent) {
  const root = Object.assign(document.createElement("div"), { className: "alm-chart" });
  root.setAttribute("role", "figure");
  const tools = Object.assign(document.createElement("div"), { className: "alm-downloads" });
  for (const format of ["png", "svg", "csv"]) {
    const button = document.createElement("button");
    button.textContent = format.toUpperCase();
    button.title = format === "csv" ? "Download the data" : "Download the picture";
    button.onclick = () => download(root, format);
    tools.append(button);
  }
  root.append(document.createElement("div"), tools);
  parent.append(root);
  root.resizes = new ResizeObserver(() => {
    if (root.clientWidth && root.clientWidth !== root.drawnWidth) draw(root);
  });
  root.resizes.observe(root);
  return root;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const root = parentElement.querySelector(".alm-chart") ?? build(parentElement);
  const colour = getComputedStyle(root).getPropertyValue("--st-text-color");
  const same = root.given?.figure === data.figure && root.given.height === data.height && root.colour === colour;
  Object.assign(root, { given: data, send: setTriggerValue, colour });
  root.dataset.chart = data.name;
  root.style.height = `${data.height}px`;
  if (!same) draw(root);
  return () => {
    root.resizes.disconnect();
    window.Plotly?.purge(root.firstChild);
    root.remove();
  };
}
