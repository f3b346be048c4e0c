// One Plotly chart that fills its box, in the page's own colours.

import { clearFailure, showFailure } from "./failure.js";
import { fitLabels } from "./labels.js";

/** @typedef {any} Plotly plotly.js comes with the Python package, which has no types for it */
/** @typedef {import("./labels.js").Figure} Figure */
/** @typedef {{ format: string, theme: string[], variant: unknown, adjust: (figure: Figure) => Figure }} Options */

// A touch screen has no hover, so a chart's buttons are always shown, beside its title.
const TOUCH = matchMedia("(pointer: coarse)");
const TOUCH_BUTTONS_WIDTH = 62; // px
const LEAST_WIDTH_WITH_BUTTONS = 170; // px; a narrower chart needs the room for its title

/** @type {Promise<Plotly> | undefined} */
let loading;

/** @param {string} address */
export function library(address) {
  return (loading ??= load(address).catch((error) => {
    loading = undefined; // so that the next chart tries again
    throw error;
  }));
}

/** @param {string} address */
async function load(address) {
  // The address holds the version, so a stored copy is never out of date.
  const response = await fetch(address, { cache: "force-cache" });
  if (!response.ok) {
    await fetch(address, { cache: "reload" }); // or the failure would be stored too
    throw new Error("The plotting library did not load.");
  }
  const script = document.createElement("script");
  script.src = URL.createObjectURL(await response.blob());
  await new Promise((onload, onerror) => {
    document.head.append(Object.assign(script, { onload, onerror }));
  });
  URL.revokeObjectURL(script.src);
  if (!("Plotly" in window && window.Plotly)) throw new Error("The plotting library did not start.");
  return window.Plotly;
}

export class Chart {
  size = { width: 0, height: 0 };
  /** @type {import("./handles.js").Handles | undefined} */
  handles;
  /** @type {string | undefined} */
  #drawn; // what is on screen, so that an unchanged figure costs nothing
  #redraw = () => {};
  /** @type {Map<string, string>} */
  #wholeLabels = new Map();

  /**
   * @param {Plotly} Plotly
   * @param {HTMLElement} parent
   * @param {string} name
   */
  constructor(Plotly, parent, name) {
    this.Plotly = Plotly;
    this.name = name;
    this.box = parent.appendChild(document.createElement("div"));
    this.box.className = `chart st-key-plot_${name}`;
    /** @type {HTMLElement & Record<string, any>} Plotly adds `layout`, `on` and more to it. */
    this.plot = this.box.appendChild(document.createElement("div"));
    this.plot.role = "figure";
    this.plot.onfullscreenchange = () => requestAnimationFrame(this.#redraw);
    this.plot.onpointerover = ({ target }) => (this.box.title = this.#wholeLabel(/** @type {Element} */ (target)));
  }

  /** @param {import("./arrangement.js").Rectangle} rectangle */
  place({ left, top, width, height }) {
    this.size = { width, height };
    this.box.style.cssText = `left:${left}px; top:${top}px; width:${width}px; height:${height}px`;
  }

  /**
   * `adjust` adapts the parsed figure to its place. `variant` must change whenever `adjust` does.
   * @param {string} json
   * @param {Options} options
   */
  draw(json, options) {
    const { format, theme, variant, adjust } = options;
    this.#redraw = () => this.draw(json, options);
    const fullScreen = document.fullscreenElement === this.plot;
    const size = fullScreen ? { width: innerWidth, height: innerHeight } : this.size;
    const wanted = JSON.stringify([size, format, theme, variant]) + json;
    if (wanted === this.#drawn) return;
    const { data, layout } = adjust(JSON.parse(json));
    // On a touch screen a drag must scroll the page.
    if (TOUCH.matches) layout.dragmode = false;
    Object.assign(layout, size, { template: template(theme) });
    const buttons = TOUCH.matches && size.width >= LEAST_WIDTH_WITH_BUTTONS;
    this.box.classList.toggle("without-buttons", TOUCH.matches && !buttons);
    this.#wholeLabels = fitLabels({ data, layout }, theme[2], buttons ? TOUCH_BUTTONS_WIDTH : 0);
    this.traces = data;
    this.config = config(this.Plotly, this.name, format);
    clearFailure(this.box);
    /** @type {Promise<unknown>} */
    const drawing = this.Plotly.react(this.plot, data, layout, this.config);
    drawing.catch((error) => showFailure(this.box, error));
    const shownTitle = this.plot.querySelector(".gtitle")?.textContent ?? null;
    this.plot.ariaLabel = this.#wholeLabels.get(layout.title?.text) ?? shownTitle;
    this.#drawn = wanted;
  }

  /**
   * Draws a frame's data on the current axes and contour levels. A frame may leave out the last
   * traces, which hold the confidence intervals.
   * @param {object[] | undefined} changes
   */
  preview(changes) {
    const { traces } = this;
    if (!changes || !traces || changes.length > traces.length) return;
    this.#drawn = undefined;
    const data = changes.map((change, index) => ({ ...traces[index], ...change }));
    this.Plotly.react(this.plot, data, this.plot.layout, this.config);
  }

  /** @param {string} format */
  download(format) {
    /** @type {Promise<unknown>} */
    const saving = this.Plotly.downloadImage(this.plot, { ...imageOptions(this.name, format), ...this.size });
    saving.catch((error) => showFailure(this.box, error));
  }

  remove() {
    this.Plotly.purge(this.plot); // frees a 3-D figure's WebGL context
    this.box.remove();
  }

  /** @param {Element} target */
  #wholeLabel(target) {
    // A 3-D figure paints its axis titles on a canvas, where they cannot be pointed at one by one.
    if (target.matches("canvas")) return [...this.#wholeLabels.values()].join("\n");
    const label = target.closest("text") ?? target.closest(".traces")?.querySelector("text");
    return this.#wholeLabels.get(label?.dataset.unformatted ?? "") ?? "";
  }
}

/** @param {HTMLElement} element */
export function themeOf(element) {
  const style = getComputedStyle(element);
  return ["text-color", "background-color", "font"].map((name) =>
    style.getPropertyValue(`--st-${name}`),
  );
}

/** @param {string[]} theme */
function template([text, background, family]) {
  const faint = "rgba(138, 143, 152, 0.2)";
  const axis = { gridcolor: faint, zerolinecolor: faint };
  return {
    layout: {
      font: { family, size: 12, color: text },
      title: { font: { weight: 600 }, xanchor: "left" },
      paper_bgcolor: background,
      plot_bgcolor: background,
      xaxis: { ...axis, showgrid: false },
      yaxis: axis,
      hoverlabel: { bgcolor: background, bordercolor: faint, font: { family, color: text } },
    },
  };
}

/** @param {HTMLElement} plot */
function toggleFullScreen(plot) {
  return document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen();
}

/**
 * Plotly rebuilds a chart whose config differs from the last, if only by a new closure.
 * @type {(Plotly: Plotly, name: string, format: string) => object}
 */
function config(Plotly, name, format) {
  const fullScreen = { name: "Full screen", icon: Plotly.Icons.autoscale, click: toggleFullScreen };
  const added = document.fullscreenEnabled ? [fullScreen] : [];
  return {
    ...(TOUCH.matches && { modeBarButtons: [["toImage", ...added]] }),
    displaylogo: false,
    showSendToCloud: false,
    modeBarButtonsToAdd: added,
    modeBarButtonsToRemove: ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d", "pan2d"],
    toImageButtonOptions: imageOptions(name, format),
  };
}

/** @type {(filename: string, format: string) => object} */
function imageOptions(filename, format) {
  return { format, filename, scale: 3 };
}
