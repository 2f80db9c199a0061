// Plotly cuts off a title that is too wide, and lets labels overlap. These are made smaller instead,
// and so are bubbles.
const SMALLEST_PX = 8;
const MOST_LABELS = 15;
const BUBBLE_COLUMN_PX = 10;
const LEAST_BUBBLE_SCALE = 0.65;
const PHONE_PX = 400;
const THUMBNAIL_PX = 88;
const THUMBNAIL_LETTERS = 26;
const THUMBNAIL_SCALE = 0.45;
const ruler = document.createElement("canvas").getContext("2d");

const shrunk = (size, room) => Math.max(SMALLEST_PX, Math.min(size, Math.floor(room)));

export const isCrowded = ({ layout }) => layout.xaxis.ticktext?.length > MOST_LABELS;

export function fittedLayout(panel, width) {
  if (!width) return panel.layout;
  const layout = structuredClone(panel.layout);
  const { title, xaxis, margin, font } = layout;
  ruler.font = `${title.font.weight} ${title.font.size}px ${font.family}`;
  title.font.size = shrunk(title.font.size, (title.font.size * 0.97 * width) / ruler.measureText(panel.title).width);
  if (isCrowded(panel)) {
    const each = (width - margin.l - margin.r) / xaxis.ticktext.length;
    xaxis.tickfont = { size: shrunk(xaxis.tickfont?.size ?? font.size, 0.8 * each) };
  }
  if (hasBubbles(panel) && width < PHONE_PX) layout.yaxis.tickfont = { size: SMALLEST_PX };
  return layout;
}

export const hasBubbles = ({ layout }) => layout.meta?.bubble_columns > 0;

// The legend's bubbles are traces too, so they stay true.
export function fittedData(panel, width) {
  if (!width || !hasBubbles(panel)) return panel.data;
  const { margin, meta } = panel.layout;
  const room = (width - margin.l - margin.r) / meta.bubble_columns / BUBBLE_COLUMN_PX;
  const scale = Math.max(LEAST_BUBBLE_SCALE, Math.min(1, room));
  const scaled = ({ size, line, ...rest }) => ({ ...rest, size: size.map((one) => scale * one), line: { ...line, width: scale * line.width } });
  return panel.data.map((trace) => ({ ...trace, marker: scaled(trace.marker) }));
}

export function thumbnailLayout({ layout }) {
  const bare = (axis) => ({ ...axis, visible: false, automargin: false });
  const heading = { ...layout.title, text: layout.title.text.length > THUMBNAIL_LETTERS ? `${layout.title.text.slice(0, THUMBNAIL_LETTERS - 1).replace(/&[^;]*$/, "")}…` : layout.title.text };
  return {
    ...layout,
    title: { ...heading, pad: { t: 2 }, font: { size: 10 } },
    xaxis: bare(layout.xaxis),
    yaxis: bare(layout.yaxis),
    annotations: [],
    showlegend: false,
    height: THUMBNAIL_PX,
    margin: { l: 0, r: 0, t: 16, b: 0 },
  };
}

export function thumbnailData({ data }) {
  const smaller = (size) => (Array.isArray(size) ? size.map(smaller) : size && THUMBNAIL_SCALE * size);
  return data.map((trace) => ({
    ...trace,
    showscale: false,
    ...(trace.marker?.size && { marker: { ...trace.marker, size: smaller(trace.marker.size) } }),
    ...(trace.line?.width && { line: { ...trace.line, width: Math.min(1, trace.line.width) } }),
  }));
}
