// A stage is a group of charts that share one area of a page. Streamlit calls this module when
// the charts or the theme change.

import { arrange, bottom } from "./arrangement.js";
import { clearFailure, showFailure } from "./failure.js";
import { Handles } from "./handles.js";
import { Chart, library, themeOf } from "./plotting.js";
import { sliderState, stages } from "./slider_state.js";

/**
 * @typedef {object} StageData as `stage` in charts.py and live.py sends it
 * @property {string} library the address of plotly.js
 * @property {import("./arrangement.js").Tile[]} tiles
 * @property {number | null} share
 * @property {number} reserve
 * @property {string} format
 * @property {Record<string, number>} [sliders] the values that the figures were drawn for
 * @property {Record<string, string>} [texts]
 */
/**
 * @typedef {object} Component
 * @property {StageData} data
 * @property {HTMLElement & { stage?: Stage }} parentElement
 * @property {(name: string, value: unknown) => void} setTriggerValue
 */
/** @typedef {import("./labels.js").Figure} Figure */

const LEAST_HEIGHT = 380; // px; in a lower window the page scrolls instead

/** @param {Component} component */
export default async function (component) {
  const { data, parentElement } = component;
  const Plotly = await library(data.library);
  const stage = (parentElement.stage ??= new Stage(Plotly, component));
  stage.receive(component);
  // Streamlit also cleans up when newer figures arrive, and then the stage stays.
  return () => stage.element.isConnected || stage.remove();
}

export class Stage {
  /** @type {Map<string, Chart>} */
  charts = new Map();

  /**
   * @param {import("./plotting.js").Plotly} Plotly
   * @param {Component} component
   */
  constructor(Plotly, { data, parentElement, setTriggerValue }) {
    this.data = data;
    this.report = setTriggerValue;
    this.Plotly = Plotly;
    this.element = parentElement.appendChild(document.createElement("div"));
    this.element.className = "stage";
    this.watch = () => this.blended || sliderState.isAheadOf(this.data.sliders) || this.restore();
    // Some ancestor changes size when something above the stage comes or goes.
    this.observer = new ResizeObserver(() => requestAnimationFrame(this.watch));
    for (const each of ancestors(this.element)) this.observer.observe(each);
    addEventListener("resize", this.watch);
    stages.add(this);
  }

  get blended() {
    return "blended" in this.element.dataset;
  }

  /** @param {Component} component */
  receive({ data, setTriggerValue }) {
    Object.assign(this, { data, report: setTriggerValue });
    if (!sliderState.isAheadOf(data.sliders) || !this.charts.size) this.restore();
  }

  // Draw the exact figures.
  restore() {
    if (!this.element.isConnected) return;
    try {
      this.#draw();
      clearFailure(this.element);
    } catch (error) {
      showFailure(this.element, error);
    }
  }

  #draw() {
    const { tiles, format, texts } = this.data;
    const boxes = arrange(tiles, this.element.clientWidth, this.#height());
    this.element.style.height = `${bottom(boxes)}px`;
    for (const [name, chart] of this.charts) {
      if (!tiles.some((tile) => tile.name === name)) this.charts.delete(name), chart.remove();
    }
    const theme = themeOf(this.element);
    for (const box of boxes) {
      const { tile, margin, labels, bar } = box;
      const chart = this.charts.get(tile.name) ?? this.#add(tile.name);
      chart.place(box);
      /** @param {Figure} figure */
      const adjust = (figure) => (margin ? fitted(figure, { margin, labels, bar }) : figure);
      chart.draw(tile.figure, { format, theme, variant: [labels, bar], adjust });
      chart.plot.removeAllListeners("plotly_click");
      chart.box.classList.toggle("clickable", tile.clickable);
      if (tile.clickable) {
        /** @param {{ points: { x: number, y: number }[] }} event */
        const report = ({ points: [{ x, y }] }) => this.report("click", { name: tile.name, x, y });
        chart.plot.on("plotly_click", report);
      }
      if (tile.handles) {
        chart.handles ??= new Handles(chart.box, (move) => this.report("drag", move));
        chart.handles.place(tile.handles, box);
      }
    }
    // Restore the texts only after a preview, or an outgoing stage would overwrite newer ones.
    if (this.blended && texts) write(texts, false);
    delete this.element.dataset.blended;
    dispatchEvent(new Event("stagedrawn"));
  }

  /** @param {import("./frames.js").Frame} frame */
  preview(frame) {
    this.element.dataset.blended = "";
    for (const [name, chart] of this.charts) chart.preview(frame.figures[name]);
    if (this.data.texts) write(frame.texts, true);
  }

  remove() {
    this.observer.disconnect();
    removeEventListener("resize", this.watch);
    stages.delete(this);
    this.charts.forEach((chart) => chart.remove());
    this.charts.clear();
  }

  /** @param {string} name */
  #add(name) {
    const chart = new Chart(this.Plotly, this.element, name);
    this.charts.set(name, chart);
    return chart;
  }

  // A share of the window's height or, for a page's main picture, the rest of the first screen.
  #height() {
    if (this.data.share) return Math.max(this.data.share * innerHeight, 240);
    const scrolled = ancestors(this.element).reduce((sum, each) => sum + each.scrollTop, 0);
    const rest = innerHeight - this.element.getBoundingClientRect().top - scrolled - 4;
    return Math.max(rest - this.data.reserve, LEAST_HEIGHT);
  }
}

/** @type {(element: HTMLElement) => HTMLElement[]} */
function ancestors({ parentElement }) {
  return parentElement ? [parentElement, ...ancestors(parentElement)] : [];
}

/** @type {(figure: Figure, cell: { margin: import("./arrangement.js").Margin, labels?: boolean, bar?: boolean }) => Figure} */
function fitted({ data, layout }, { margin, labels, bar }) {
  if (layout.scene) return { data, layout };
  layout.margin = margin;
  layout.title.pad.l = margin.l;
  if (!labels) Object.assign(layout.yaxis, { showticklabels: false, ticks: "", title: { text: "" } });
  if (!bar) data[0].showscale = false;
  return { data, layout };
}

/**
 * @param {Record<string, string>} texts
 * @param {boolean} previewing whether a sentence keeps its height, so that the picture stays still
 */
function write(texts, previewing) {
  /** @type {NodeListOf<HTMLElement>} */
  const elements = document.querySelectorAll("[data-live]");
  for (const element of elements) {
    if (element.matches(".sentence")) element.style.height = previewing ? getComputedStyle(element).height : "";
    element.textContent = texts[element.dataset.live ?? ""] ?? element.textContent;
  }
}
