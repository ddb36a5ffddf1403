// Draws the report's charts in the reader's theme, and offers them and the study as files.

const carried = (id) => JSON.parse(document.getElementById(id).textContent);

function saveText(text, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10000);
}

function drawChart(holder) {
  const { data, layout } = carried(`chart-${holder.dataset.chart}`).figure;
  const { color, backgroundColor, fontFamily } = getComputedStyle(document.body);
  layout.font = { color, family: fontFamily, size: 13 };
  layout.title.font = { size: 15 };
  layout.paper_bgcolor = backgroundColor;
  const axis = { ticklabelstandoff: 4, title: { font: { size: 13 } } };
  layout.template = { layout: { xaxis: axis, yaxis: axis } };
  delete layout.height;
  // Below the plot, a legend can wrap without running into the title.
  layout.legend = { ...layout.legend, yref: "container", y: 0, yanchor: "bottom" };
  const wordsAbovePlot = layout.annotations?.some((note) => note.y === 1 && note.yanchor === "bottom");
  layout.margin.t = wordsAbovePlot ? 58 : 40;
  return Plotly.react(holder.firstChild, data, layout, { displayModeBar: false, responsive: true });
}

const holders = [...document.querySelectorAll("[data-chart]")];
for (const holder of holders) {
  const name = holder.dataset.chart;
  const tools = holder.appendChild(document.createElement("div"));
  tools.className = "downloads";
  for (const format of ["png", "svg", "csv"]) {
    const button = tools.appendChild(document.createElement("button"));
    button.textContent = format.toUpperCase();
    button.onclick = () => {
      const plot = holder.firstChild;
      const size = { width: plot.clientWidth, height: plot.clientHeight, scale: format === "png" ? 2 : 1 };
      if (format === "csv") saveText(`\ufeff${carried(`chart-${name}`).csv}`, `${name}.csv`);
      else Plotly.downloadImage(plot, { format, filename: name, ...size });
    };
  }
}

async function drawAll() {
  for (const holder of holders) await drawChart(holder);
  document.body.dataset.drawn = holders.length;
}

document.getElementById("save-study").onclick = () => saveText(carried("alm-study"), "study.toml");
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", drawAll);
drawAll();
