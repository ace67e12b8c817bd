// Shows a result as tables, whose buttons make changes.
import {$, button, h, number, show, table} from './dom.js';

const mostRows = 200;
const days = {M: 'Monday', T: 'Tuesday', W: 'Wednesday', R: 'Thursday', F: 'Friday', S: 'Saturday', U: 'Sunday'};

// A computed key makes an own member of any name, even __proto__.
const fix = (job, name, value) => job.change({release: job.restrictions(name).forbidden.includes(String(value)) ? [name] : undefined, fix: {[name]: value}});

// Forbidding what is pinned also lifts the pin.
function forbid(job, name, value, pinned) {
  return job.change(pinned ? {release: [name], forbid: {[name]: [...job.restrictions(name).forbidden, value]}} : {forbid: {[name]: [value]}});
}

// Returns the rows that match the filter, in a table under it.
function filtered(job, header, rows, caption, draw) {
  const body = h('div'), input = h('input', {type: 'search', value: job.filter, 'data-key': 'filter', placeholder: 'Filter', 'aria-label': `Filter ${caption.toLowerCase()}`});
  input.oninput = () => {
    job.filter = input.value;
    const text = input.value.trim().toLowerCase(), found = rows.filter(row => Object.values(row).slice(0, 2).some(cell => String(cell).toLowerCase().includes(text)));
    show(body, table(header, found.slice(0, mostRows).map(draw), caption),
      found.length > mostRows && h('p', {class: 'muted'}, `The first ${mostRows} of ${number(found.length)}. Filter, or download them all.`));
  };
  input.oninput();
  return [(rows.length > 12 || job.filter !== '') && h('p', {class: 'filter'}, input), body];
}

// One variable's row: its value, what is known of it, and what can be done to it.
function row(job, moved, name, value, {pinned, nothing, cells, note}) {
  const has = value !== '', {fixed, forbidden} = job.restrictions(name), open = job.state.changeable;
  pinned ||= fixed !== undefined;
  return h('tr', {class: [moved.has(name) && 'moved', !has && 'vacant'].filter(Boolean).join(' ')},
    h('th', {scope: 'row'}, name),
    h('td', null, has ? h('span', {class: 'value'}, String(value)) : h('strong', {class: 'nobody'}, `⚠ ${nothing}`),
      pinned && h('span', {class: 'tag'}, has ? 'pinned' : `pinned to ${fixed}, which clashes with an earlier pin`),
      moved.has(name) && h('span', {class: 'tag fresh'}, `was ${moved.get(name) ?? nothing}`),
      forbidden.map(other => h('span', {class: 'tag'}, `not ${other}`)),
      Boolean(note) && h('div', {class: 'muted reason'}, note)),
    cells,
    h('td', {class: 'actions'}, open && [
      (has || pinned) && (pinned ? button('Unpin', `Unpin ${name}`, () => job.change({release: [name], forbid: forbidden.length ? {[name]: forbidden} : undefined}), {'data-key': `pin ${name}`})
        : button('Pin', `Pin ${value} to ${name}`, () => fix(job, name, value), {'data-key': `pin ${name}`})),
      has && !pinned && button('Forbid', `Forbid ${value} for ${name}`, () => forbid(job, name, value), {'data-key': `forbid ${name}`}),
      (has || job.choices.has(name)) && button('Choose…', `Choose for ${name}`, () => choose(job, name))]));
}

// Rows stay where they first were, so that no other button slips under the pointer.
function inFirstOrder(job, key, rows) {
  if (!job.firstRows.has(key)) job.firstRows.set(key, rows.map(row => row[key]));
  const byName = new Map(rows.map(row => [row[key], row]));
  return [...new Set([...job.firstRows.get(key), ...byName.keys()])].map(name => byName.get(name) ?? {[key]: name, gone: true});
}

const loadOf = a => Math.max(a.load_first_half, a.load_second_half);

const meetings = course => course.days === '' ? [] : course.days.split('; ').map((on, i) => ({on, start: course.start.split('; ')[i], end: course.end.split('; ')[i]}));

export function planView(job) {
  const moved = job.moved(), remedies = new Map(job.tables.get('unstaffed').map(course => [course.course, course.smallest_change]));
  const rows = inFirstOrder(job, 'course', job.tables.get('plan').toSorted((a, b) => (b.assistant === '') - (a.assistant === ''))).filter(course => !course.gone);
  return filtered(job, ['Course', 'Assistant', 'Preference', 'Meets', 'Steer'], rows, 'The plan', course => row(job, moved, course.course, course.assistant, {
    pinned: course.note === 'fixed', nothing: 'nobody', note: remedies.has(course.course) && `To fill it: ${remedies.get(course.course).replace(/^change nothing; then /, '')}.`,
    cells: [h('td', {class: 'minor nowrap'}, course.preference === '' ? '' : `${number(course.preference)} of 5`),
      h('td', {class: 'minor'}, meetings(course).map(m => h('div', {class: 'nowrap'}, `${m.on} ${m.start}–${m.end}`)))],
  }));
}

export function valuesView(job) {
  const stops = job.tables.get('tour'), moved = job.moved();
  if (stops) return filtered(job, Object.keys(stops[0] ?? {}), stops, 'The stops', stop => h('tr', null, Object.values(stop).map(cell => h('td', null, String(cell)))));
  return filtered(job, ['Variable', 'Value', 'Steer'], job.tables.get('assignment'), 'The values', v => row(job, moved, v.variable, v.value, {nothing: 'nothing'}));
}

export function assistantsView(job) {
  return filtered(job, ['Assistant', 'Load', 'Courses', 'Steer'], inFirstOrder(job, 'assistant', job.tables.get('assistants')), 'The assistants', a => {
    if (a.gone) return h('tr', {class: 'gone'}, h('th', {scope: 'row'}, h('s', null, a.assistant)), h('td', {colspan: 3, class: 'muted'}, 'removed'));
    const load = loadOf(a);
    return h('tr', null, h('th', {scope: 'row'}, a.assistant),
      h('td', {class: 'load'}, h('meter', {value: load, max: a.capacity || 1, 'aria-hidden': 'true'}), `${number(load)} of ${number(a.capacity)}`),
      h('td', null, a.courses.replaceAll('; ', ', '), a.note !== '' && h('div', {class: 'nobody'}, `⚠ Has ${a.note}`)),
      h('td', {class: 'actions'}, job.state.changeable && button('Remove', `Remove ${a.assistant}`, () => job.change({remove: {values: [a.assistant]}}))));
  });
}

export function timetableView(job) {
  const moved = job.moved(), names = job.tables.get('assistants').map(a => a.assistant), whose = names.includes(job.whose) ? job.whose : '';
  const courses = job.tables.get('plan').filter(course => !whose || course.assistant === whose);
  const all = courses.flatMap(course => meetings(course).map(meeting => ({...meeting, course})));
  const week = Object.keys(days).filter((day, i) => i < 5 || all.some(m => m.on.includes(day))), untimed = courses.filter(course => course.days === '');
  const entry = ({course, end}) => h('div', {class: `entry${course.assistant === '' ? ' vacant' : ''}${moved.has(course.course) ? ' moved' : ''}`},
    h('strong', null, course.course), ' ', course.assistant === '' ? '⚠ nobody' : course.assistant, moved.has(course.course) && ' (moved)',
    h('div', {class: 'muted'}, [end && `to ${end}`, course.kind, course.half !== 'full' && `${course.half} half`].filter(Boolean).join(', ')));
  return [
    h('p', {class: 'filter'}, h('select', {'aria-label': 'Whose week', 'data-key': 'whose', onchange: event => { job.whose = event.target.value; job.redraw('view'); }},
      h('option', {value: ''}, 'Everybody'), names.map(name => h('option', {value: name, selected: name === whose}, name)))),
    all.length > 0 && h('div', {class: 'week'}, table(['From', ...week.map(day => days[day])], [...new Set(all.map(m => m.start))].sort().map(start =>
      h('tr', null, h('th', {scope: 'row'}, start), week.map(day => h('td', null, all.filter(m => m.start === start && m.on.includes(day)).map(entry))))), 'The week')),
    untimed.length > 0 && [h('h3', null, 'At no set time'), h('div', {class: 'untimed'}, untimed.map(course => entry({course})))],
  ];
}

// Offers each of a variable's values, to pin or to forbid.
export function choose(job, name) {
  if (!job.steerable()) return;
  const dialog = $('choose'), {fixed, forbidden, removed} = job.restrictions(name), now = String(Object.hasOwn(job.result.assignment, name) ? job.result.assignment[name] : '');
  const values = (job.choices.get(name) ?? job.tables.get('assistants')?.map(a => a.assistant) ?? []).filter(value => !removed.includes(String(value)));
  const then = act => () => { dialog.close(); act(); };
  show(dialog, h('h2', {id: 'choose-title'}, name),
    job.result.reasons && Object.hasOwn(job.result.reasons, name) && h('p', {class: 'muted'}, `It is empty: ${job.result.reasons[name]}.`),
    table([job.isTerm() ? 'Who may take it' : 'Value', 'Steer'], values.slice(0, mostRows).map(value => {
      const text = String(value), barred = forbidden.includes(text), a = job.tables.get('assistants')?.find(other => other.assistant === value);
      return h('tr', null, h('th', {scope: 'row'}, text, text === now && h('span', {class: 'tag fresh'}, text === fixed ? 'pinned' : 'now'), barred && h('span', {class: 'tag'}, 'forbidden'),
        a && h('div', {class: 'muted reason'}, `Load ${number(loadOf(a))} of ${number(a.capacity)}`, a.courses !== '' && `: ${a.courses.replaceAll('; ', ', ')}`)),
        h('td', {class: 'actions'}, button('Pin', `Pin ${text}`, then(() => fix(job, name, value))), !barred && button('Forbid', `Forbid ${text}`, then(() => forbid(job, name, value, text === fixed)))));
    }), 'Its values'),
    h('p', {class: 'row'}, h('button', {type: 'button', autofocus: true, onclick: () => dialog.close()}, 'Close'),
      (fixed !== undefined || forbidden.length > 0) && h('button', {type: 'button', onclick: then(() => job.change({release: [name]}))}, 'Release')));
  dialog.showModal();
}
