// Draws the constraint graph, and a tour's map. Shards differ in shape as well as in colour,
// and a conflict in weight and dash.
import {counted, h, number, svg} from './dom.js';
import {layout} from './layout.js';
import {choose} from './plan.js';

const mostShards = 8;

// The outline of a shard's vertices: a circle, or a polygon of so many corners, turned so far.
function outline(shard, r) {
  const [corners, turn] = [[0], [4, 0.5], [6, 0], [4, 0], [5, 0.25], [8, 0.5], [5, 0.75], [6, 0.5]][shard] ?? [0];
  if (!corners) return `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
  const reach = r * (1 + 0.8 / corners);
  return 'M' + Array.from({length: corners}, (_, i) => 2 * Math.PI * (i + turn) / corners).map(a => `${reach * Math.cos(a)} ${-reach * Math.sin(a)}`).join('L') + 'z';
}

const key = (...shapes) => svg('svg', {viewBox: '-11 -11 22 22', class: 'key mark'}, shapes);

export class GraphView {
  constructor(job) { this.job = job; }

  // The picture is built once for each structure, and then only restyled.
  build(graph) {
    const narrow = innerWidth < 640, width = narrow ? 420 : 880, height = narrow ? 480 : 440, count = graph.vertices.length;
    this.radius = Math.max(4, Math.min(graph.summarised ? 19 : 17, Math.sqrt(width * height / count) / 6.2));
    const at = layout(count, graph.links, width, height, 3.3 * this.radius);
    this.links = graph.links.map(([a, b]) => svg('path', {d: `M${at[a]}L${at[b]}`}));
    this.vertices = graph.vertices.map((vertex, v) => svg('g', {transform: `translate(${at[v]})`, onclick: () => vertex.name && choose(this.job, vertex.name)},
      svg('title'), svg('circle', {class: 'halo', r: this.radius * 1.45}), svg('path'), svg('text', {'font-size': this.radius * (graph.summarised ? 0.7 : 1.05)}),
      count <= 60 && Boolean(vertex.name) && svg('text', {class: 'name', y: this.radius * 1.45 + 8}, vertex.name.slice(0, 14))));
    this.picture = svg('svg', {viewBox: `0 0 ${width} ${height}`, class: 'graph', role: 'img'}, this.links, this.vertices);
    this.caption = h('figcaption', {class: 'legend'});
    this.figure = h('figure', null, this.caption, this.picture);
    this.values = null;
  }

  draw(graph) {
    const structure = `${innerWidth < 640} ${graph.vertices.length} ${graph.links.map(link => link.slice(0, 2))}`;
    if (structure !== this.structure) this.build(graph);
    this.structure = structure;
    const shards = 1 + Math.max(0, ...graph.vertices.map(vertex => vertex.shard)), running = this.job.state?.state === 'running', moved = this.job.moved();
    graph.links.forEach((link, i) => this.links[i].setAttribute('class', link[2] ? 'link broken' : 'link'));
    graph.vertices.forEach((vertex, v) => {
      const fresh = running ? this.values && this.values[v] !== vertex.value : moved.has(vertex.name);
      this.style(this.vertices[v], vertex, shards > mostShards ? -1 : vertex.shard, fresh, graph.summarised);
    });
    this.values = graph.vertices.map(vertex => vertex.value);
    const broken = `${counted(graph.conflicts, 'constraint')} broken now`;
    this.picture.setAttribute('aria-label', `The constraint graph: ${broken}. The other views have its values.`);
    this.caption.replaceChildren(...[
      h('strong', null, broken),
      h('span', null, key(svg('path', {d: 'M-11 0H11', class: 'link broken'})), 'conflict'),
      !graph.summarised && h('span', null, key(svg('circle', {r: 8, class: 'shape moved'})), 'just moved'),
      graph.vertices.some(vertex => vertex.constraint) && h('span', null, key(svg('path', {d: outline(1, 4), class: 'shape hub'})), 'a rule on several'),
      shards > mostShards ? h('span', null, `${number(shards)} shards`) : shards > 1 && Array.from({length: shards}, (_, shard) =>
        h('span', null, key(svg('path', {d: outline(shard, 8), class: `shape shard${shard}`})), `shard ${shard + 1}`)),
      h('span', {class: 'muted'}, graph.summarised ? `Each shape is a region of about ${number(graph.vertices[0].variables)} variables, with its conflicts.` : 'Click a variable to fix or forbid a value.'),
    ].flat().filter(Boolean));
    return this.figure;
  }

  style(node, vertex, shard, moved, summarised) {
    const [title, , shape, label] = node.children, value = vertex.value ?? '', conflicts = vertex.conflicts ?? 0;
    node.setAttribute('class', [conflicts > 0 && 'conflict', vertex.name && 'variable'].filter(Boolean).join(' '));
    shape.setAttribute('d', vertex.constraint ? outline(1, this.radius * 0.4) : outline(shard, this.radius));
    shape.setAttribute('class', `shape ${vertex.constraint ? 'hub' : value || summarised ? `shard${shard}` : 'none'}${moved ? ' moved' : ''}`);
    label.textContent = summarised ? (conflicts ? conflicts.toLocaleString('en', {notation: 'compact'}) : '✓') : {true: 'T', false: 'F'}[value]?.at?.(0) ?? [...value].slice(-2).join('');
    title.textContent = vertex.constraint ? `A rule that is ${conflicts ? 'broken' : 'kept'}`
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
