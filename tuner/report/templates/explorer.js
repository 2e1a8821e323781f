// The explorer of all runs. A run and a configuration are each known by its place in the data.

// A browser lays out so many rows at once.
const MAX_RUNS_OPENED = 500;
// Each is a column of the long table.
const MAX_PARAMETERS_LISTED = 40;

const part = (id) => document.getElementById(id);
const shownAs = (column, value) => (column.texts && value !== null ? column.texts[value] : value);
const codeBox = (text) =>
  element("div", [element("pre", text), element("button", "Copy", { className: "copy" })], { className: "code" });

// `choices` are pairs of a value and its text. What was chosen stays chosen.
function offer(select, choices) {
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
  if (choices.some(([value]) => String(value) === chosen)) select.value = chosen;
}

class Explorer {
  filters = new Map(); // by a column's key: whether a value, as it is shown, passes
  opened = null; // a configuration's id

  constructor() {
    part("measurement").onchange = part("against").onchange = part("with-test").onchange = () => this.redraw();
    part("new-filter").onchange = ({ target }) => {
      this.addFilter(target.value);
      target.value = "";
    };
    part("named").onchange = ({ target }) => target.value && this.open(Number(target.value));
  }

  show(data) {
    this.data = data;
    this.names = new Map(data.names);
    const keyed = (kind) => data[kind].map((column) => [`${kind} ${column.name}`, column]);
    const listed = (columns) => columns.map(([key, column]) => [key, column.name]);
    this.columns = new Map(["parameters", "facts", "measurements"].flatMap(keyed));
    offer(part("measurement"), listed(keyed("measurements")));
    offer(part("against"), listed([...this.columns]));
    offer(part("new-filter"), [["", "…"], ...listed([...this.columns])]);
    offer(part("named"), [["", "…"], ...data.names]);
    this.drawFront();
    this.redraw();
    const place = this.opened === null ? data.names[0]?.[0] : data.ids.indexOf(this.opened);
    if (place >= 0) this.describe(place);
  }

  valuesOf(column, runs) {
    const isParameter = this.data.parameters.includes(column);
    return runs.map((run) => column.values[isParameter ? this.data.configurationOfRun[run] : run]);
  }

  addFilter(key) {
    if (this.filters.has(key)) return;
    const column = this.columns.get(key);
    const bound = (placeholder) => element("input", [], { type: "number", step: "any", placeholder });
    const inputs = column.texts ? [element("select")] : [bound("from"), bound("to")];
    if (column.texts) offer(inputs[0], column.texts.map((text) => [text, text]));
    const [first, second] = inputs;
    const isWithin = (value) => value !== null && !(value < first.valueAsNumber || value > second.valueAsNumber);
    this.filters.set(key, column.texts ? (text) => text === first.value : isWithin);
    const remove = element("button", "Remove");
    const row = element("div", [element("label", [`${column.name} `, ...inputs]), remove], { className: "controls" });
    row.onchange = () => this.redraw();
    remove.onclick = () => {
      this.filters.delete(key);
      row.remove();
      this.redraw();
    };
    part("filters").append(row);
    this.redraw();
  }

  filteredRuns() {
    let runs = [...this.data.configurationOfRun.keys()];
    const filters = [...this.filters];
    // The test has other instances than training, so its costs would distort the means.
    const hasOthers = this.columns.get("facts stage").texts?.some((stage) => stage !== "test");
    if (hasOthers && !part("with-test").checked) filters.push(["facts stage", (stage) => stage !== "test"]);
    for (const [key, passes] of filters) {
      const column = this.columns.get(key);
      const values = this.valuesOf(column, runs);
      runs = runs.filter((_, row) => passes(shownAs(column, values[row])));
    }
    return runs;
  }

  redraw() {
    const { configurationOfRun, allRuns } = this.data;
    const runs = this.filteredRuns();
    const [up, across] = ["measurement", "against"].map((id) => this.columns.get(part(id).value));
    const costs = this.valuesOf(up, runs);
    const isSample = configurationOfRun.length < allRuns;
    const more = isSample ? " This page holds an even sample, and runs.csv has all." : "";
    part("shown").textContent = `${runs.length.toLocaleString("en")} of ${allRuns.toLocaleString("en")} runs.${more}`;
    const onPick = (row) => this.open(configurationOfRun[runs[row]]);
    draw(part("plot"), scatter(across, up, this.valuesOf(across, runs), costs, onPick));
    this.drawTable(runs, up);
  }

  drawTable(runs, up) {
    const { ids, configurationOfRun, parameters } = this.data;
    const groups = new Map([...this.names.keys()].map((place) => [place, []])); // so that the named ones come first
    for (const run of runs) {
      if (!groups.has(configurationOfRun[run])) groups.set(configurationOfRun[run], []);
      groups.get(configurationOfRun[run]).push(up.values[run]);
    }
    const places = [...groups.keys()].filter((place) => groups.get(place).length);
    const costs = places.map((place) => groups.get(place).filter((cost) => cost !== null));
    const mean = (values) => Number((values.reduce((a, b) => a + b, 0) / values.length).toPrecision(4));
    const cells = (column) => places.map((place) => shownAs(column, column.values[place]));
    const columns = [
      ["configuration", places.map((place) => this.names.get(place) ?? ids[place])],
      [`mean ${up.name}`, costs.map(mean)],
      ["runs", places.map((place) => groups.get(place).length)],
      ["unfinished", places.map((place, row) => groups.get(place).length - costs[row].length)],
      ...parameters.slice(0, MAX_PARAMETERS_LISTED).map((column) => [column.name, cells(column)]),
    ];
    draw(part("configurations"), longTable(columns, (row) => this.open(places[row])));
  }

  drawFront() {
    const { front } = this.data;
    part("front").hidden = !front;
    if (!front) return;
    const [first, ...others] = front.objectives;
    const onPick = (row) => this.open(front.configurations[row]);
    const plots = others.map((other) => scatter(first, other, first.values, other.values, onPick));
    draw(part("front-plots"), new Bokeh.Column({ children: plots, sizing_mode: "stretch_width" }));
  }

  open(place) {
    this.opened = this.data.ids[place];
    this.describe(place);
    part("opened").firstChild.scrollIntoView({ block: "center", behavior: "smooth" });
  }

  describe(place) {
    const { ids, parameters, usages, configurationOfRun } = this.data;
    const runs = [...configurationOfRun.keys()].filter((run) => configurationOfRun[run] === place);
    const active = parameters.filter((column) => column.values[place] !== null);
    const values = active.map((column) => `${column.name} = ${shownAs(column, column.values[place])}`);
    part("named").value = this.names.has(place) ? place : "";
    part("opened").replaceChildren(
      element("h3", `Configuration ${ids[place]}${this.names.has(place) ? `: ${this.names.get(place)}` : ""}`),
      usages[place] ? codeBox(usages[place]) : element("p", values.join(", ")),
      this.tableOfRuns(runs.slice(0, MAX_RUNS_OPENED)),
    );
  }

  tableOfRuns(runs) {
    const { facts, measurements } = this.data;
    const columns = [facts[0], measurements[0], ...facts.slice(1), ...measurements.slice(1)];
    const withFilesThird = (cells, files) => [...cells.slice(0, 2), files, ...cells.slice(2)];
    const titles = withFilesThird(columns.map((column) => column.name), "output and files");
    const head = element("tr", titles.map((title) => element("th", element("button", title))));
    const rows = runs.map((run) => {
      const cells = columns.map((column) => String(shownAs(column, column.values[run]) ?? ""));
      return element("tr", withFilesThird(cells, this.outputsOf(run)).map((cell) => element("td", cell)));
    });
    const table = element("table", [element("thead", head), element("tbody", rows)]);
    const more = element("button", `Show all ${runs.length} runs`, { className: "more" });
    const className = runs.length > 12 ? "table cut" : "table"; // as many as the style sheet leaves in view
    return element("div", [element("div", table, { className: "scroll" }), more], { className });
  }

  outputsOf(run) {
    const { outputs, files } = this.data;
    const links = (files[run] ? files[run].split("\n") : []).map((path) => {
      const href = path.split("/").map(encodeURIComponent).join("/");
      return element("div", element("a", path.split("/").slice(2).join("/"), { href, target: "_blank" }));
    });
    const failure = outputs[run] ? [element("details", [element("summary", "Why it failed"), codeBox(outputs[run])])] : [];
    return [...failure, ...links];
  }
}

const section = part("explorer-template").content.firstElementChild;
let explorer = null;

// Sets the explorer up where the report has its data. A live page calls it again with each new report.
async function prepare() {
  const data = part("explorer-data");
  data.after(section);
  explorer ??= loadBokeh().then(() => new Explorer());
  (await explorer).show(JSON.parse(data.textContent));
}
