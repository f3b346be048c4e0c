// Part of a downloaded animation. Its figure has a fixed size, and is scaled to fill the window,
// the slide or the frame that shows it.

const figure = /** @type {HTMLElement} */ (document.getElementById("figure"));

function fit() {
  const { offsetWidth: width, offsetHeight: height } = figure;
  const scale = Math.min(innerWidth / width, innerHeight / height);
  figure.style.transformOrigin = "0 0";
  figure.style.transform = `translateX(${(innerWidth - scale * width) / 2}px) scale(${scale})`;
}

addEventListener("resize", fit);
addEventListener("load", fit);
