import type { Measurement } from "../harness/result.js";
import { quantity } from "./tables.js";

const COLUMNS = 2;
const MARGIN = 24;
const PANEL = { width: 420, height: 196 };
const NAME_WIDTH = 122;
const LONGEST_BAR = 210;
const ROW_HEIGHT = 21;

/** A bar is cut at this many times setpoint's, or the slowest peer would flatten all others. */
const CUT_AT = 5;

// The chart has a background of its own, as a page's theme need not be the one an image is told of.
const STYLE = `
  svg { --page: #fff; --edge: #d1d9e0; --ink: #1f2328; --soft: #59636e; --own: #0969da; --peer: #afb8c1 }
  @media (prefers-color-scheme: dark) {
    svg { --page: #0d1117; --edge: #3d444d; --ink: #f0f6fc; --soft: #9198a1; --own: #4493f8; --peer: #59636e }
  }
  text { font: 13px system-ui, sans-serif; fill: var(--soft) }
  .strong { font-weight: 600; fill: var(--ink) }
  .page { fill: var(--page); stroke: var(--edge) }
  .own { fill: var(--own) }
  .peer { fill: var(--peer) }
  .cut { stroke: var(--page); stroke-width: 4 }`;

function text(x: number, y: number, content: string, attributes = ""): string {
  const escaped = content.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
  return `<text x="${x}" y="${y}"${attributes}>${escaped}</text>`;
}

function panel({ work, unit, medians }: Measurement): string[] {
  const ranked = Object.entries(medians).sort(([, a], [, b]) => a - b);
  const full = Math.min(ranked.at(-1)![1], medians.setpoint! * CUT_AT);
  const bars = ranked.flatMap(([name, median], rank) => {
    const y = 26 + rank * ROW_HEIGHT;
    const length = Math.max(1, Math.round(Math.min(median / full, 1) * LONGEST_BAR));
    const end = NAME_WIDTH + length;
    const [kind, weight] = name === "setpoint" ? ["own", ' class="strong"'] : ["peer", ""];
    return [
      text(NAME_WIDTH - 8, y + 12, name, ` text-anchor="end"${weight}`),
      `<rect class="${kind}" x="${NAME_WIDTH}" y="${y}" width="${length}" height="15" rx="2"/>`,
      ...(median > full ? [`<path class="cut" d="M${end - 18} ${y + 17}l7 -19"/>`] : []),
      text(end + 6, y + 12, quantity(median, unit), weight),
    ];
  });
  return [text(0, 14, work, ' class="strong"'), ...bars];
}

/** An SVG with a panel of bars for each measurement. */
export function chart(measurements: Measurement[]): string {
  const width = COLUMNS * PANEL.width + 2 * MARGIN;
  const height = Math.ceil(measurements.length / COLUMNS) * PANEL.height + 2 * MARGIN;
  const panels = measurements.flatMap((measurement, at) => {
    const x = MARGIN + (at % COLUMNS) * PANEL.width;
    const y = MARGIN + Math.floor(at / COLUMNS) * PANEL.height;
    return [`<g transform="translate(${x} ${y})">`, ...panel(measurement), "</g>"];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>setpoint beside other libraries. Shorter bars are better.</title>",
    `<style>${STYLE}\n</style>`,
    `<rect class="page" x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="8"/>`,
    ...panels,
    text(MARGIN, height - MARGIN + 4, "Medians; shorter is better. A broken bar is cut short."),
    "</svg>\n",
  ].join("\n");
}
