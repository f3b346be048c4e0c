// The part of the download menu that lists the page's charts, each with a button for each format.

import { stages } from "./slider_state.js";

const FORMATS = ["png", "svg"];

/** @param {{ parentElement: HTMLElement }} component */
export default function ({ parentElement }) {
  const list = parentElement.querySelector(".images") ?? parentElement.appendChild(element("div", "", "images"));
  const draw = () => {
    const charts = [...stages].flatMap((stage) => [...stage.charts.values()]);
    const none = element("p", "This view has no figure.");
    list.replaceChildren(element("b", "Images"), ...(charts.length ? charts.map(row) : [none]));
  };
  draw();
  // Charts can arrive or go while the menu is open.
  addEventListener("stagedrawn", draw);
  return () => removeEventListener("stagedrawn", draw);
}

/** @param {import("./plotting.js").Chart} chart */
function row(chart) {
  const title = chart.plot.ariaLabel || "Untitled figure";
  const buttons = FORMATS.map((format) => {
    const button = element("button", format.toUpperCase());
    button.ariaLabel = `${title} as ${button.textContent}`;
    button.onclick = () => chart.download(format);
    return button;
  });
  const line = element("div", "");
  line.append(element("span", title), ...buttons);
  return line;
}

/** @type {(tag: string, textContent: string, className?: string) => HTMLElement} */
function element(tag, textContent, className = "") {
  return Object.assign(document.createElement(tag), { textContent, className });
}
