// The explorer's plots and its long table, drawn by BokehJS. Users' text is never taken for HTML or for TeX.

// Values that span more than this factor get a logarithmic axis.
const LOG_AXIS_RATIO = 100;
// More names along an axis would overlap.
const MAX_NAMED_TICKS = 30;
// In characters.
const LONGEST_TICK = 18;
const LONGEST_AXIS_LABEL = 48;

async function loadBokeh() {
  const bytes = Uint8Array.from(atob(document.getElementById("bokeh").textContent), (one) => one.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  document.head.append(element("script", await new Response(stream).text()));
  Bokeh.set_log_level("warn");
}

function element(tag, content = [], properties = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...[content].flat());
  return made;
}

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const plainText = (text, most) => new Bokeh.PlainText({ text: text.length > most ? `…${text.slice(-most)}` : text });
const extremes = (values) => [Math.min(...values), Math.max(...values)];

// What each container shows, as a promise of its view. Drawings take turns, so the latest one stays.
const views = new Map();

function draw(container, model) {
  const next = Promise.resolve(views.get(container)).then((view) => {
    view?.remove();
    container.replaceChildren();
    return Bokeh.Plotting.show(model, container);
  });
  views.set(container, next);
}

function pickable(data, onPick) {
  const source = new Bokeh.ColumnDataSource({ data });
  source.selected.properties.indices.change.connect(() => {
    if (source.selected.indices.length) onPick(source.selected.indices[0]);
  });
  return source;
}

function axisType(column, values) {
  const [low, high] = extremes(values.filter((value) => value !== null));
  return !column.texts && low > 0 && (column.isLog ?? high > LOG_AXIS_RATIO * low) ? "log" : "linear";
}

// `across` and `up` are columns. A point with no y is drawn as a cross, above the others.
function scatter(across, up, xs, ys, onPick) {
  const figure = Bokeh.Plotting.figure({
    sizing_mode: "stretch_width",
    height: 340,
    tools: "tap,box_zoom,reset",
    active_drag: null,
    x_axis_type: axisType(across, xs),
    y_axis_type: axisType(up, ys),
    background_fill_color: null,
    border_fill_color: null,
    outline_line_color: colour("faint"),
  });
  figure.toolbar.logo = null;
  const known = ys.filter((y) => y !== null);
  const top = known.length ? Math.max(...known) : 1;
  const spread = (row) => (across.texts ? 0.5 * (((row * 0.618) % 1) - 0.5) : 0);
  const [good, bad] = [colour("good"), colour("bad")];
  const data = {
    x: xs.map((x, row) => (x === null ? NaN : x + spread(row))),
    y: ys.map((y) => y ?? top),
    marker: ys.map((y) => (y === null ? "x" : "circle")),
    colour: ys.map((y) => (y === null ? bad : good)),
  };
  const [x, y, marker, color] = Object.keys(data).map((field) => ({ field }));
  figure.scatter({ x, y, marker, color, size: 8, alpha: 0.55, source: pickable(data, onPick) });
  for (const [axis, column] of [[figure.xaxes[0], across], [figure.yaxes[0], up]]) {
    axis.axis_label = plainText(column.name, LONGEST_AXIS_LABEL);
    axis.axis_label_text_font_style = "normal";
    axis.axis_label_text_color = axis.major_label_text_color = colour("ink");
    axis.axis_line_color = axis.major_tick_line_color = axis.minor_tick_line_color = colour("plain");
  }
  for (const grid of [...figure.xgrids, ...figure.ygrids]) grid.grid_line_color = null;
  if (across.texts) nameTicks(figure.xaxes[0], across.texts);
  return figure;
}

function nameTicks(axis, texts) {
  const ticks = [...texts.keys()].filter((place) => place % Math.ceil(texts.length / MAX_NAMED_TICKS) === 0);
  axis.ticker = new Bokeh.FixedTicker({ ticks });
  axis.major_label_overrides = new Map(ticks.map((place) => [place, plainText(texts[place], LONGEST_TICK)]));
  axis.major_label_orientation = ticks.length > 3 ? Math.PI / 4 : 0;
}

// `columns` are pairs of a title and its cells. The table takes a title for HTML, so each is escaped.
function longTable(columns, onPick) {
  const formatter = new Bokeh.Tables.StringFormatter({ nan_format: "", null_format: "" });
  return new Bokeh.Tables.DataTable({
    source: pickable(Object.fromEntries(columns.map(([, cells], place) => [`c${place}`, cells])), onPick),
    columns: columns.map(
      ([title], place) =>
        new Bokeh.Tables.TableColumn({ field: `c${place}`, title: element("b", title).innerHTML, formatter, width: 130 }),
    ),
    autosize_mode: "none",
    index_position: null,
    sizing_mode: "stretch_width",
    height: 260,
  });
}
