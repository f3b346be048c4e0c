// Loads an animation when the reader gets near it. Chromium ignores loading="lazy" on a page that
// was opened from disk, and would start plotly.js for all of them at once.

const observer = new IntersectionObserver(
  (entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      target.setAttribute("src", target.getAttribute("data-src") ?? "");
      observer.unobserve(target);
    }
  },
  { rootMargin: "300px" },
);
document.querySelectorAll("iframe.animation").forEach((frame) => observer.observe(frame));
