// Draws one Plotly figure. Streamlit calls this again when the figure or the theme changes.

let loading;

export default async function ({ data, parentElement }) {
  const Plotly = await (loading ??= load(data.library));
  const plot = (parentElement.plot ??= addPlot(Plotly, parentElement));
  const figure = JSON.parse(data.figure);
  Object.assign(figure.layout, size(plot), { template: template(plot) });
  figure.config = config(Plotly, data);
  // An update in place would keep the frames of the sweep before.
  await (figure.frames ? Plotly.newPlot : Plotly.react)(plot, figure);
  plot.ariaLabel = plot.querySelector(".gtitle")?.textContent;
  return () => {
    // Streamlit also calls this when a newer figure arrives before this one is drawn.
    if (plot.isConnected) return;
    plot.resizing.disconnect();
    Plotly.purge(plot); // frees a 3-D figure's WebGL context
  };
}

async function load(address) {
  // The address holds the version, so a stored copy is never out of date.
  const response = await fetch(address, { cache: "force-cache" });
  if (!response.ok) {
    await fetch(address, { cache: "reload" }); // or the failure would be stored too
    throw new Error("The plotting library did not load. Reload the page.");
  }
  const script = document.createElement("script");
  script.src = URL.createObjectURL(await response.blob());
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(script, { onload, onerror }));
  });
  URL.revokeObjectURL(script.src);
  return window.Plotly;
}

function addPlot(Plotly, parent) {
  const plot = parent.appendChild(document.createElement("div"));
  plot.role = "figure";
  plot.style.cssText = "height: 100%; overflow: hidden; contain: strict";
  plot.resizing = new ResizeObserver(() => {
    const { width, height } = size(plot);
    if (plot.layout && (width !== plot.layout.width || height !== plot.layout.height)) {
      Plotly.relayout(plot, { width, height });
    }
  });
  plot.resizing.observe(plot);
  return plot;
}

function size(plot) {
  return { width: Math.max(plot.clientWidth, 150), height: Math.max(plot.clientHeight, 150) };
}

// The page's own colours and font, so that figures follow the light and dark themes.
function template(plot) {
  const style = getComputedStyle(plot);
  const [text, background, family] = ["text-color", "background-color", "font"].map((name) =>
    style.getPropertyValue(`--st-${name}`),
  );
  const faint = "rgba(138, 143, 152, 0.2)";
  const axis = { gridcolor: faint, zerolinecolor: faint, automargin: true };
  const wall = { gridcolor: "rgba(138, 143, 152, 0.4)", zeroline: false };
  return {
    layout: {
      font: { family, size: 12, color: text },
      title: { font: { weight: 700 }, xanchor: "left" },
      paper_bgcolor: background,
      plot_bgcolor: background,
      xaxis: { ...axis, showgrid: false },
      yaxis: axis,
      scene: { xaxis: wall, yaxis: wall, zaxis: wall },
      hoverlabel: { bgcolor: background, bordercolor: faint, font: { family, color: text } },
    },
  };
}

function toggleFullScreen(plot) {
  return document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen();
}

// Plotly rebuilds a chart whose config differs from the last, if only by a new closure.
function config(Plotly, { name, format }) {
  const fullScreen = { name: "Full screen", icon: Plotly.Icons.autoscale, click: toggleFullScreen };
  return {
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToAdd: document.fullscreenEnabled ? [fullScreen] : [],
    modeBarButtonsToRemove: ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
    toImageButtonOptions: { format, filename: name, scale: 3 },
  };
}
