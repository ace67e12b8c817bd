// Says why a result is stuck, and what each change has moved.
import {capital, counted, h, table, time} from './dom.js';

const mostNamed = 24;
const some = names => names.slice(0, mostNamed).join(', ') + (names.length > mostNamed ? ` and ${names.length - mostNamed} more` : '');

const forAdministrators = text => text
  .replace(/^every way to give (these \d+ courses) assistants breaks a constraint among them$/, '$1 cannot all be staffed: each way breaks a rule')
  .replace(/^(these \d+ courses need [\d.]+ assistants, and .* (?:has|have)) ([\d.]+)$/, '$1 a capacity of $2');

export function stuckReport(job) {
  const {deadlocks = [], livelock, status} = job.result ?? {};
  return [
    ...deadlocks.map((deadlock, i) => h('article', {class: 'deadlock'},
      h('h2', null, deadlock.proven ? '⚠ Deadlock, proven' : '⚠ Deadlock, suspected'),
      h('p', null, capital(job.isTerm() ? forAdministrators(deadlock.explanation) : deadlock.explanation), '.'),
      deadlock.values.length > 0 && h('details', {open: i === 0 && deadlock.variables.length <= 12 && innerWidth > 980}, h('summary', {'data-key': `deadlock ${i}`}, 'Who contends for whom'), contention(job, deadlock)))),
    ...livelock && status !== 'solved' ? [h('article', null, h('h2', null, '⚠ Livelock'), h('p', null, `Neighbours on other shards kept undoing the moves of ${some(livelock)}.`))] : [],
  ];
}

// A row for each value that is fought over: who has it, and who else may take it.
function contention(job, {variables, values}) {
  const assignment = new Map(Object.entries(job.result.assignment));
  const pinned = new Set(job.tables.get('plan')?.filter(course => course.note === 'fixed').map(course => course.course));
  const wants = (name, value) => {
    const {fixed, forbidden} = job.restrictions(name), text = String(value);
    return !pinned.has(name) && (job.choices.get(name)?.includes(value) ?? true) && !forbidden.includes(text) && (fixed ?? text) === text;
  };
  const chip = name => h('span', {class: assignment.has(name) ? 'chip' : 'chip vacant', title: name}, assignment.has(name) ? name : `⚠ ${name}`);
  const chips = names => [names.slice(0, mostNamed).map(chip), names.length > mostNamed && ` and ${names.length - mostNamed} more`];
  const empty = variables.filter(name => !assignment.has(name));
  return [
    table(job.isTerm() ? ['Assistant', 'Has', 'Also wanted by'] : ['Value', 'Held by', 'Also open to'], values.slice(0, mostNamed).map(value => h('tr', null,
      h('th', {scope: 'row'}, String(value)),
      h('td', null, chips((job.isTerm() ? [...assignment.keys()] : variables).filter(name => assignment.get(name) === value))),
      h('td', null, chips(variables.filter(name => assignment.get(name) !== value && wants(name, value)))))), 'Who contends for whom'),
    values.length > mostNamed && h('p', {class: 'muted'}, `The first ${mostNamed} of ${values.length}.`),
    empty.length > 0 && h('p', {class: 'muted'}, `Of these, left empty (⚠): ${some(empty)}.`),
  ];
}

function describe(change) {
  const list = part => [part ?? []].flat().map(String), removed = change.remove ?? {};
  const restricted = name => Object.hasOwn(change.fix ?? {}, name) || Object.hasOwn(change.forbid ?? {}, name);
  return capital([
    change.undo && 'undid the last change',
    change.remove && `removed ${some([removed.values, removed.variables, removed.constraints, removed.between?.map(scope => scope.join('–'))].flatMap(list))}`,
    change.add && `added ${some(Object.values(change.add).flatMap(section => Object.keys(section ?? {})))}`,
    ...list(change.release).filter(name => !restricted(name)).map(name => `released ${name}`),
    ...Object.entries(change.forbid ?? {}).map(([name, values]) => `forbade ${some(list(values))} for ${name}`),
    ...Object.entries(change.fix ?? {}).map(([name, value]) => `pinned ${value} to ${name}`),
  ].filter(Boolean).slice(0, 6).join('; ') || 'no change');
}

function moves(job, {changed, previous}, most) {
  const all = Object.entries(changed), nothing = job.isTerm() ? 'nobody' : 'nothing';
  return all.length > 0 && h('ul', {class: 'moves'},
    all.slice(0, most).map(([name, value]) => h('li', null, h('strong', null, name), ` ${Object.hasOwn(previous, name) ? previous[name] : nothing} → ${value ?? nothing}`)),
    all.length > most && h('li', {class: 'muted'}, `and ${all.length - most} more`));
}

export function revisionList(job) {
  const size = revision => Object.keys(revision.changed).length, noun = job.isTerm() ? 'course' : 'variable';
  if (job.revisions.length === 0) return Boolean(job.result?.changed) && h('li', null, `${counted(size(job.result), noun)} moved since the result that was kept`, moves(job, job.result, 12));
  return job.revisions.slice(-3).reverse().map((revision, i) => h('li', null,
    describe(revision.change), h('div', {class: 'muted'}, `${counted(size(revision), noun)} moved, in ${time(revision.seconds)}`), i === 0 && moves(job, revision, 8)));
}
