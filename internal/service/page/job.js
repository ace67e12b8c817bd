// Follows one job's events, and sends its changes.
import {$, api, bytes, capital, complain, counted, h, number, show, table, time} from './dom.js';
import {charts} from './chart.js';
import {GraphView, mapView} from './graph.js';
import {assistantsView, planView, timetableView, valuesView} from './plan.js';
import {revisionList, stuckReport} from './report.js';

const delays = ['1µs', '10µs', '50µs', '200µs', '1ms', '5ms'];
const statuses = {solved: ['good', '✓ Solved'], partial: ['warn', '⚠ Partly solved'], unsolved: ['bad', '✕ Not solved'], unsatisfiable: ['bad', '✕ Impossible']};

export class Job {
  points = [];
  revisions = [];
  stale = new Set();
  firstRows = new Map();
  filter = '';
  graph = new GraphView(this);

  constructor(id) {
    this.path = `jobs/${id}`;
    this.events = new EventSource(`api/v1/${this.path}/events`);
    const on = (kind, take) => this.events.addEventListener(kind, event => take(JSON.parse(event.data)));
    on('state', state => this.takeState(state));
    on('frame', frame => { this.frame = frame; this.redraw('frame'); });
    on('progress', point => { this.points.push(point); this.redraw('course'); });
    on('revision', revision => { this.revisions.push(revision); this.redraw('result'); });
    this.events.onerror = () => this.interrupted();
    for (const form of ['xlsx', 'csv', 'json']) $(form).href = `api/v1/${this.path}/result.${form}`;
    $('stop').onclick = () => this.post('stop', {});
    $('undo').onclick = () => this.undoable() && this.change({undo: true});
    $('play').onclick = () => this.post('pace', {paused: !this.state.pace.paused, speed: Number($('speed').value)});
    $('step').onclick = () => this.post('pace', {step: 1});
    $('speed').onchange = () => this.post('pace', {speed: Number($('speed').value)});
    $('delay').onchange = () => this.post('pace', {delay: $('delay').value});
    $('tabs').onkeydown = event => this.walkTabs(event);
    $('name').textContent = '';
    this.redraw('course', 'result', 'frame');
  }

  close() {
    this.closed = true;
    this.events.close();
    $('choose').close();
  }

  // The events end with the job, or when the server has lost it or has gone.
  interrupted() {
    if (this.state?.state !== 'running' && this.state?.changeable === false) return this.events.close();
    api(this.path).catch(error => {
      complain(error);
      if (this.lost = error.status === 404) location.hash = '';
    });
  }

  post(route, body) {
    complain(null);
    return api(`${this.path}/${route}`, 'POST', body).catch(complain);
  }

  // One change at a time: a second click is meant for the plan that is on the screen.
  async change(change) {
    if (this.waiting) return;
    this.waiting = true;
    await this.post('changes', change);
    this.waiting = false;
  }

  async takeState(state) {
    const was = this.state;
    this.state = state;
    if (state.error) complain(new Error(state.error));
    if (state.pace && (!was || !state.pace.paused)) $('speed').value = state.pace.paused && !state.pace.speed ? 10 : state.pace.speed;
    this.redraw('state', ...was?.state === state.state ? [] : ['frame']);
    if (state.state === 'running' || !state.status || was?.state === state.state && was.revision === state.revision) return;
    const turn = this.turn = {};
    const [job, sheets] = await Promise.all([api(this.path), api(`${this.path}/tables`).catch(() => null)]).catch(error => (complain(error), []));
    if (!job || turn !== this.turn) return;
    this.result = job.result;
    this.choices = new Map(Object.entries(sheets?.choices ?? {}));
    this.tables = new Map(sheets?.tables.map(t => [t.name, (t.rows ?? []).map(row => Object.fromEntries(t.header.map((name, i) => [name, row[i]])))]));
    this.redraw('result', 'course');
  }

  // The revisions that have not been undone.
  standing() {
    const kept = [];
    for (const revision of this.revisions) revision.change.undo ? kept.pop() : kept.push(revision);
    return kept;
  }

  steerable() { return Boolean(this.result) && this.state.changeable && this.state.state !== 'running'; }

  undoable() { return this.steerable() && this.standing().length > 0; }

  // What the standing changes have fixed and forbidden of one variable.
  restrictions(name) {
    let fixed, forbidden = [], removed = [];
    const own = part => Object.hasOwn(part ?? {}, name) ? [part[name]].flat().map(String) : [];
    for (const {change} of this.standing()) {
      removed.push(...[change.remove?.values ?? []].flat().map(String));
      if ([change.release ?? []].flat().map(String).includes(name)) [fixed, forbidden] = [undefined, []];
      forbidden.push(...own(change.forbid));
      fixed = own(change.fix)[0] ?? (removed.includes(fixed) ? undefined : fixed);
    }
    return {fixed, forbidden, removed};
  }

  // The old value of each variable that the last change has moved.
  moved() {
    const last = this.revisions.at(-1) ?? this.result;
    return new Map(Object.keys(last?.changed ?? {}).map(name => [name, Object.hasOwn(last.previous, name) ? last.previous[name] : null]));
  }

  isTerm() { return Boolean(this.tables?.has('plan')); }

  redraw(...parts) {
    if (this.stale.size === 0) requestAnimationFrame(() => this.closed || this.draw());
    parts.forEach(part => this.stale.add(part));
  }

  draw() {
    const stale = this.stale;
    this.stale = new Set();
    this.drawHead();
    if (stale.has('frame')) this.drawNodes();
    if (stale.has('result')) {
      const report = stuckReport(this);
      show($('stuck'), report);
      show($('revisions'), revisionList(this));
      [$('stuck').hidden, $('changes').hidden] = [report.length === 0, $('revisions').children.length === 0];
    }
    if (stale.has('course')) this.drawCourse();
    this.drawView(stale);
  }

  drawHead() {
    const state = this.state ?? {state: 'running', name: ''}, running = state.state === 'running';
    const [tone, text] = state.state === 'failed' ? ['bad', '✕ Failed'] : running ? ['busy', state.pace?.paused ? '‖ Paused' : 'Searching…'] : statuses[state.status];
    const status = text + (running ? '' : this.result?.optimal ? ', and none is better' : this.result?.stop_reason === 'interrupted' ? ', stopped early' : '');
    const closed = !running && !state.changeable && this.choices?.size > 0;
    $('advice').textContent = closed ? 'This job was cancelled, or has made way for newer ones, and takes no more changes. To go on, download its JSON, and start again with that as the earlier plan.' : state.advice ?? '';
    $('advice').hidden = $('advice').textContent === '';
    if ($('status').textContent !== status) Object.assign($('status'), {className: `badge ${tone}`, textContent: status});
    $('name').textContent = state.name;
    document.title = `${state.name} · settle`;
    $('job').classList.toggle('busy', running);
    $('stop').hidden = !running;
    $('undo').hidden = !state.changeable;
    $('undo').setAttribute('aria-disabled', !this.undoable());
    for (const form of ['xlsx', 'csv', 'json']) $(form).hidden = !state.status;
    this.drawFigures(state);
    this.drawPace(state.pace);
  }

  // A frame of the first solve may be ahead of what the coordinator has heard.
  drawFigures(state) {
    const at = this.points.at(-1) ?? {}, frame = state.state === 'running' && this.revisions.length === 0 && !this.result ? this.frame : null;
    const moves = frame?.nodes?.reduce((sum, node) => sum + node.moves, 0);
    const figure = (label, value, format = number) => h('div', null, h('dt', null, label), h('dd', null, value === undefined ? '–' : format(value)));
    show($('figures'),
      figure(state.state === 'running' ? 'Broken rules, at best' : 'Broken rules', at.violations),
      figure(this.isTerm() ? 'Empty courses' : 'Unassigned', at.unassigned),
      figure(this.costName(), at.cost),
      !this.isTerm() && figure('Moves tried', Math.max(at.moves ?? 0, moves ?? 0)),
      figure(state.pace ? 'Virtual time' : 'Search time', Math.max(at.seconds ?? 0, frame?.seconds ?? 0), time),
      figure('Algorithm', state.algorithm, String));
  }

  costName() { return this.isTerm() ? 'Preference, of 5' : this.frame?.tour ? 'Length' : 'Cost'; }

  drawPace(pace) {
    $('pace').hidden = !pace || !this.state.changeable && this.state.state !== 'running';
    if (!pace) return;
    $('play').textContent = pace.paused || this.state.state !== 'running' ? '▶ Play' : '‖ Pause';
    $('play').disabled = $('step').disabled = this.state.state !== 'running';
    if ($('delay').value === pace.delay || $('delay') === document.activeElement) return;
    show($('delay'), [...new Set([...delays, pace.delay])].map(delay => h('option', {value: delay, selected: delay === pace.delay}, delay.replace(/[^\d.]/, ' $&'))));
  }

  drawCourse() {
    show($('charts'), charts(this.points, this.costName()));
    const events = this.points.filter(point => point.event).slice(-6);
    $('log').hidden = events.length === 0 || this.state?.state !== 'running' && !$('stuck').hidden;
    show($('events'), events.map(point => h('li', null, h('span', {class: 'muted'}, time(point.seconds), ' '), capital(point.event))));
  }

  drawNodes() {
    const nodes = this.frame?.nodes ?? [], most = Math.max(1, ...nodes.map(node => node.bytes)), shown = 8;
    $('traffic').hidden = nodes.length === 0 || nodes.length === 1 && this.isTerm();
    show($('nodes'), table(['Node', 'Workers', 'Moves', 'Messages', 'Sent'], nodes.slice(0, shown).map((node, i) => h('tr', null,
      h('th', {scope: 'row'}, i + 1), [node.workers, node.moves, node.messages].map(n => h('td', null, number(n))),
      h('td', null, h('meter', {value: node.bytes, max: most, 'aria-hidden': 'true'}), bytes(node.bytes)))), 'Nodes and their traffic'),
    nodes.length > shown && h('p', {class: 'muted'}, `and ${counted(nodes.length - shown, 'more node')}`));
  }

  // Each view is drawn anew when one of the parts that it needs is.
  views() {
    const {frame, tables} = this, term = this.isTerm();
    return [
      term && {name: 'Plan', draw: () => planView(this)},
      term && {name: 'Timetable', draw: () => timetableView(this)},
      term && {name: 'Assistants', draw: () => assistantsView(this)},
      frame?.graph && {name: 'Graph', live: true, draw: () => this.graph.draw(frame.graph)},
      frame?.tour && {name: 'Map', live: true, draw: () => mapView(frame.tour)},
      (tables?.has('assignment') || tables?.has('tour')) && {name: tables.has('tour') ? 'Stops' : 'Values', draw: () => valuesView(this)},
    ].filter(Boolean);
  }

  drawView(stale) {
    const views = this.views(), view = views.find(v => v.name === this.tab) ?? views[0];
    const tabs = `${view?.name} of ${views.map(v => v.name)}`;
    if (tabs !== this.tabs) {
      show($('tabs'), views.map(v => h('button', {
        type: 'button', role: 'tab', id: `tab-${v.name}`, 'data-key': v.name, 'aria-controls': 'panel', 'aria-selected': String(v === view), tabindex: v === view ? 0 : -1,
        onclick: () => { this.tab = v.name; this.redraw('view'); },
      }, v.name)));
      $('panel').setAttribute('aria-labelledby', `tab-${view?.name}`);
    }
    if (tabs !== this.tabs || stale.has('view') || stale.has('result') || view?.live && stale.has('frame')) {
      const content = view?.draw() ?? h('p', {class: 'muted empty'}, 'Waiting for the first values…');
      if (content !== $('panel').firstChild) show($('panel'), content);
    }
    this.tabs = tabs;
  }

  walkTabs(event) {
    const tabs = [...$('tabs').children], at = tabs.indexOf(event.target);
    const next = tabs.at({ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1}[event.key] ?? tabs.length);
    if (next) {
      event.preventDefault();
      next.focus();
      next.click();
    }
  }
}
