// Draws the constraint graph, and a tour's map. Each colour has a shape of its own, and a
// conflict is heavy and dashed.
import {counted, h, number, show, svg} from './dom.js';
import {layout} from './layout.js';
import {choose} from './plan.js';

const mostColours = 8, mostNamed = 50;

// The outline that goes with a colour: a circle, or a polygon of so many corners, turned so far.
function outline(colour, r) {
  const [corners, turn] = [[0], [4, 0.5], [6, 0], [4, 0], [5, 0.25], [8, 0.5], [5, 0.75], [6, 0.5]][colour] ?? [0];
  if (!corners) return `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const reach = r * (1 + 0.8 / corners);
  return 'M' + Array.from({length: corners}, (_, i) => 2 * Math.PI * (i + turn) / corners).map(a => `${reach * Math.cos(a)} ${-reach * Math.sin(a)}`).join('L') + 'z';
}

const key = (...shapes) => svg('svg', {viewBox: '-11 -11 22 22', class: 'key mark'}, shapes);
const clip = text => [...text].length > 16 ? [...text].slice(0, 15).join('') + '…' : text;
const initial = text => text === 'true' ? 'T' : text === 'false' ? 'F' : text;

export class GraphView {
  seen = [];

  constructor(job) { this.job = job; }

  // The picture is built once for each structure, and then only restyled.
  build(graph) {
    const narrow = innerWidth < 640, width = narrow ? 420 : 860, height = narrow ? 480 : 450, count = graph.vertices.length;
    this.radius = Math.max(4, Math.min(graph.summarised ? 19 : 16, Math.sqrt(width * height / count) / 6.2));
    const at = layout(count, graph.links, width, height, (count <= mostNamed && !graph.summarised ? 4 : 3.2) * this.radius);
    this.links = graph.links.map(([a, b]) => svg('path', {d: `M${at[a]}L${at[b]}`}));
    this.vertices = graph.vertices.map((vertex, v) => svg('g', {transform: `translate(${at[v]})`, onclick: () => vertex.name && choose(this.job, vertex.name)},
      svg('title'), svg('circle', {class: 'halo', r: this.radius * (vertex.constraint ? 0.9 : 1.45)}), svg('path'),
      svg('text', {'font-size': this.radius * (graph.summarised ? 0.7 : 1.05)}), svg('text', {class: 'name', y: this.radius * (vertex.constraint ? 0.9 : 1.45) + 8})));
    this.picture = svg('svg', {viewBox: `0 0 ${width} ${height}`, class: 'graph', role: 'img'}, this.links, this.vertices);
    this.legend = h('span', {class: 'legend'});
    this.picker = h('select', {'aria-label': 'Colour by', 'data-key': 'colour', class: 'small', onchange: () => { this.by = this.picker.value; this.job.redraw('view'); }},
      h('option', {value: 'shard'}, 'Colour by shard'), h('option', {value: 'value'}, 'Colour by value'));
    this.hint = h('p', {class: 'muted'});
    this.figure = h('figure', null, h('figcaption', null, this.legend), this.picture, h('div', {class: 'row'}, this.picker, this.hint));
    this.values = null;
  }

  // Returns the names of the colours, and each vertex's: its shard or its value, where those are few.
  colours(graph) {
    const variables = graph.vertices.filter(vertex => !vertex.constraint), shards = 1 + Math.max(0, ...variables.map(vertex => vertex.shard));
    if (this.seen.length <= mostColours) this.seen = [...new Set([...this.seen, ...variables.map(vertex => vertex.value).filter(Boolean).sort()])];
    const byShard = shards > 1 && shards <= mostColours, byValue = this.seen.length > 0 && this.seen.length <= mostColours;
    this.picker.hidden = !byShard || !byValue;
    this.picker.value = this.by ?? (shards < variables.length ? 'shard' : 'value');
    if (byValue && (!byShard || this.picker.value === 'value')) return {names: this.seen.map(clip), of: vertex => this.seen.indexOf(vertex.value)};
    return {names: Array.from({length: byShard ? shards : 0}, (_, shard) => `shard ${shard + 1}`), of: vertex => byShard ? vertex.shard : -1};
  }

  draw(graph) {
    const structure = `${innerWidth < 640} ${graph.vertices.length} ${graph.links.map(link => link.slice(0, 2))}`;
    if (structure !== this.structure) this.build(graph);
    this.structure = structure;
    if (graph !== this.graph) [this.before, this.values, this.graph] = [this.values, graph.vertices.map(vertex => vertex.value), graph];
    const colours = this.colours(graph), running = this.job.state?.state === 'running', moved = this.job.moved();
    graph.links.forEach((link, i) => this.links[i].setAttribute('class', link[2] ? 'link broken' : 'link'));
    graph.vertices.forEach((vertex, v) => this.style(this.vertices[v], vertex, graph, colours.of(vertex), running ? this.before && this.before[v] !== vertex.value : moved.has(vertex.name)));
    const broken = `${counted(graph.conflicts, 'rule')} broken now`;
    this.picture.setAttribute('aria-label', `The constraint graph: ${broken}. The other views have its values.`);
    show(this.legend, h('strong', null, broken),
      h('span', null, key(svg('path', {d: 'M-11 0H11', class: 'link broken'})), 'conflict'),
      !graph.summarised && h('span', null, key(svg('circle', {r: 8, class: 'shape moved'})), 'just moved'),
      graph.vertices.some(vertex => vertex.constraint) && h('span', null, key(svg('path', {d: outline(1, 4), class: 'shape hub'})), 'a rule on several'),
      colours.names.map((name, colour) => h('span', null, key(svg('path', {d: outline(colour, 8), class: `shape colour${colour}`})), name)));
    this.hint.textContent = graph.summarised ? `Each shape is a region of about ${number(graph.vertices[0].variables)} variables, with the number of its conflicts.`
      : running ? 'Stop the search to pin or forbid a value.' : this.job.state?.changeable ? 'Click a variable to pin or forbid a value.' : '';
    return this.figure;
  }

  // A short value stands in its vertex, and a long one below, after the name.
  style(node, vertex, graph, colour, moved) {
    const [title, , shape, inside, below] = node.children, value = vertex.value ?? '', conflicts = vertex.conflicts ?? 0, short = !vertex.constraint && initial(value).length <= 2;
    node.setAttribute('class', [conflicts > 0 && 'conflict', vertex.name && 'variable'].filter(Boolean).join(' '));
    shape.setAttribute('d', vertex.constraint ? outline(1, this.radius * 0.4) : outline(colour, this.radius));
    shape.setAttribute('class', `shape ${vertex.constraint ? 'hub' : value || graph.summarised ? `colour${colour}` : 'none'}${moved && !vertex.constraint ? ' moved' : ''}`);
    inside.textContent = graph.summarised ? (conflicts ? conflicts.toLocaleString('en', {notation: 'compact'}) : '✓') : short ? initial(value) : '';
    if (graph.vertices.length <= mostNamed) show(below, [vertex.name, !short && value].filter(Boolean).map((line, i) => svg('tspan', {x: 0, dy: i * 12}, clip(line))));
    title.textContent = vertex.constraint ? `A rule${value && ` on ${value}`} that is ${conflicts ? 'broken' : 'kept'}`
      : `${vertex.name ? `${vertex.name} = ${value || 'nothing'}` : counted(vertex.variables, 'variable')}, on shard ${vertex.shard + 1}, in ${counted(conflicts, 'conflict')}`;
  }
}

export function mapView(tour) {
  const bounds = [0, 1].map(axis => tour.stops.map(stop => stop[axis])).map(values => [Math.min(...values), Math.max(...values)]);
  const width = 820, height = 560, scale = Math.min((width - 24) / (bounds[0][1] - bounds[0][0] || 1), (height - 24) / (bounds[1][1] - bounds[1][0] || 1));
  const at = tour.stops.map(([x, y]) => `${(width / 2 + (x - (bounds[0][0] + bounds[0][1]) / 2) * scale).toFixed(1)} ${(height / 2 - (y - (bounds[1][0] + bounds[1][1]) / 2) * scale).toFixed(1)}`);
  return h('figure', null,
    svg('svg', {viewBox: `0 0 ${width} ${height}`, class: 'graph', role: 'img', 'aria-label': `A tour of ${number(tour.cities)} cities`}, at.length > 0 && [
      svg('path', {d: `M${at.join('L')}z`, class: 'route'}),
      svg('path', {d: at.map(point => `M${point}h0`).join(''), class: 'stops', 'stroke-width': Math.max(1.5, Math.min(9, 110 / Math.sqrt(at.length)))})]),
    h('figcaption', {class: 'legend muted'}, `${number(tour.cities)} cities`, at.length < tour.cities && `, of which ${number(at.length)} are drawn`, !tour.placed && '. They have no coordinates, so they stand on a circle by number.'));
}
