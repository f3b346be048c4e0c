// One Plotly chart that fills its box, in the page's own colours.

let loading;

export function library(address) {
  return (loading ??= load(address));
}

async function load(address) {
  // The address holds the version, so a stored copy is never out of date.
  const response = await fetch(address, { cache: "force-cache" });
  if (!response.ok) {
    loading = undefined;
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

export class Chart {
  #drawn; // what is on screen, so that an unchanged figure costs nothing

  constructor(Plotly, parent, name) {
    Object.assign(this, { Plotly, name });
    this.box = parent.appendChild(document.createElement("div"));
    this.box.className = `chart st-key-plot_${name}`;
    this.plot = this.box.appendChild(document.createElement("div"));
    this.plot.role = "figure";
    this.plot.onfullscreenchange = () => requestAnimationFrame(() => this.#fillScreen());
  }

  place({ left, top, width, height }) {
    this.size = { width, height };
    this.box.style.cssText = `left:${left}px; top:${top}px; width:${width}px; height:${height}px`;
  }

  // `adjust` adapts the parsed figure to its place, and `variant` says how.
  draw(json, { format, theme, variant, adjust }) {
    const wanted = JSON.stringify([this.size, format, theme, variant]) + json;
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    const { data, layout } = adjust(JSON.parse(json));
    // On a touch screen a drag must scroll the page.
    if (matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    Object.assign(layout, this.size, { template: template(theme) });
    this.traces = data;
    this.config = config(this.Plotly, this.name, format);
    this.Plotly.react(this.plot, data, layout, this.config);
    this.plot.ariaLabel = this.plot.querySelector(".gtitle")?.textContent;
    if (document.fullscreenElement === this.plot) this.#fillScreen();
  }

  // Other values on the same levels and axes. A frame may leave out the last traces: the intervals.
  preview(changes) {
    if (!(changes?.length <= this.traces?.length)) return;
    this.#drawn = undefined;
    const data = changes.map((change, index) => ({ ...this.traces[index], ...change }));
    this.Plotly.react(this.plot, data, this.plot.layout, this.config);
  }

  remove() {
    this.Plotly.purge(this.plot); // frees a 3-D figure's WebGL context
    this.box.remove();
  }

  #fillScreen() {
    const whole = { width: innerWidth, height: innerHeight };
    this.Plotly.relayout(this.plot, document.fullscreenElement ? whole : { ...this.size });
  }
}

export function themeOf(element) {
  const style = getComputedStyle(element);
  return ["text-color", "background-color", "font"].map((name) =>
    style.getPropertyValue(`--st-${name}`),
  );
}

function template([text, background, family]) {
  const faint = "rgba(138, 143, 152, 0.2)";
  const axis = { gridcolor: faint, zerolinecolor: faint };
  const wall = { gridcolor: "rgba(138, 143, 152, 0.4)", zeroline: false };
  return {
    layout: {
      font: { family, size: 12, color: text },
      title: { font: { weight: 600 }, xanchor: "left" },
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
function config(Plotly, name, format) {
  const fullScreen = { name: "Full screen", icon: Plotly.Icons.autoscale, click: toggleFullScreen };
  return {
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToAdd: document.fullscreenEnabled ? [fullScreen] : [],
    modeBarButtonsToRemove: ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "pan2d"],
    toImageButtonOptions: { format, filename: name, scale: 3 },
  };
}
