// Fetches plotly.js and the modules of a stage while the server works on the page's first picture.

import { library } from "./plotting.js";
import "./stage.js";

export default function ({ data }) {
  library(data.library).catch(() => {}); // a stage tries again, and reports a failure
}
