// Takes files or an example, says how they were read, and starts a job.
import {$, api, capital, complain, counted, h, number, show} from './dom.js';

const form = $('options');
const readOptions = ['format', 'colors', 'columns', 'partial'];
let catalog, source, algorithms = [], readings = 0;

export function prepare(given) {
  catalog = given;
  $('largest').textContent = `Up to ${catalog.largest_upload >> 20} MiB.`;
  show(form.elements.format, option('', 'detect it'), catalog.formats.map(name => option(name)));
  show($('examples'), catalog.examples.map(example => h('li', null,
    h('button', {type: 'button', 'data-example': example.name, onclick: () => choose({example})}, h('strong', null, example.title), h('span', null, example.about)))));
  for (const [button, input] of [['pick-files', 'files'], ['pick-folder', 'folder']]) {
    $(button).onclick = () => $(input).click();
    $(input).onchange = () => {
      const files = [...$(input).files].filter(file => file.webkitRelativePath.split('/').length <= 2);
      $(input).value = '';
      choose({files, name: files[0]?.webkitRelativePath.split('/')[0] || undefined});
    };
  }
  addEventListener('dragover', event => { event.preventDefault(); $('drop').classList.add('over'); });
  addEventListener('dragleave', () => $('drop').classList.remove('over'));
  addEventListener('drop', drop);
  form.onchange = event => readOptions.includes(event.target.name) ? read() : adapt();
  form.onsubmit = start;
}

const option = (value, text = value) => h('option', {value}, text);

async function drop(event) {
  event.preventDefault();
  $('drop').classList.remove('over');
  const dropped = [...event.dataTransfer.items].filter(item => item.kind === 'file').map(item => ({entry: item.webkitGetAsEntry(), file: item.getAsFile()}));
  const files = await Promise.all(dropped.map(({entry, file}) => entry?.isDirectory ? filesIn(entry) : file));
  location.hash = '';
  choose({files: files.flat(), name: dropped.length === 1 && dropped[0].entry?.isDirectory ? dropped[0].entry.name : undefined});
}

async function filesIn(folder) {
  const entries = await new Promise((resolve, reject) => folder.createReader().readEntries(resolve, reject));
  return Promise.all(entries.filter(entry => entry.isFile).map(entry => new Promise((resolve, reject) => entry.file(resolve, reject))));
}

function choose(chosen) {
  chosen.files = chosen.files?.filter(file => !file.name.startsWith('.'));
  if (chosen.files?.length === 0) return;
  if (chosen.files?.reduce((sum, file) => sum + file.size, 0) > catalog.largest_upload) {
    return complain(new Error(`This is larger than the limit of ${catalog.largest_upload >> 20} MiB. Compress it, or use settle solve.`));
  }
  source = chosen;
  form.reset();
  show(form.elements.algorithm, option(source.example?.options?.algorithm ?? 'auto'));
  show(form.elements.columns, option('', 'none'), source.files?.filter(file => /\.ya?ml$/i.test(file.name)).map(file => option(file.name)));
  for (const [name, value] of Object.entries(source.example?.options ?? {})) {
    form.elements[name][form.elements[name].type === 'checkbox' ? 'checked' : 'value'] = value;
  }
  $('read-options').hidden = Boolean(source.example);
  $('where-options').open = Boolean(source.example?.options?.simulate || source.example?.options?.nodes);
  read(true);
}

function request(names) {
  const body = new FormData(), options = {example: source.example?.name, name: source.name};
  for (const [name, value] of new FormData(form)) {
    if (value.trim() && (!names || names.includes(name))) options[name] = name === 'params' ? value.trim().split(/[\s,]+/) : value.trim();
  }
  source.files?.forEach(file => body.append('problem', file, file.name));
  body.append('options', JSON.stringify(options));
  return body;
}

async function read(focus) {
  const turn = ++readings;
  complain(null);
  $('reading').hidden = false;
  $('intro').hidden = $('solve-options').hidden = true;
  $('reading-title').textContent = 'Reading…';
  show($('reading-body'));
  const reading = await api('check', 'POST', request(readOptions)).catch(error => ({...error.answer, error: error.message}));
  if (turn !== readings) return;
  $('reading-title').textContent = reading.error ? 'This could not be read' : reading.name;
  show($('reading-body'),
    reading.error ? reading.error.split('\n').map(fault => h('p', {class: 'note bad'}, '✕ ', fault)) : h('p', null, `✓ Read as ${number(reading.variables)} ${reading.noun}`, reading.constraints > 0 && ` and ${counted(reading.constraints, 'constraint')}`, '.'),
    reading.warnings?.map(warning => h('p', {class: 'note warn'}, '⚠ ', warning)),
    Boolean(reading.account) && h('details', {open: true}, h('summary', null, 'How it was read'), h('pre', {tabindex: 0}, reading.account)));
  $('read-options').open ||= Boolean(reading.error);
  if (!reading.error) {
    const wanted = form.elements.algorithm.value;
    algorithms = reading.algorithms;
    show(form.elements.algorithm, algorithms.map(a => h('option', {value: a.name, selected: a.name === wanted}, a.name)));
    $('solve-options').hidden = false;
    adapt();
  }
  if (focus) $('reading-title').focus();
}

// Shows only the options that apply.
function adapt() {
  const algorithm = algorithms.find(a => a.name === form.elements.algorithm.value);
  $('algorithm-help').textContent = algorithm ? capital(algorithm.help) + '.' : '';
  $('params-help').textContent = algorithm?.params ? `${algorithm.name} has: ${algorithm.params.join(', ')}.` : '';
  const mode = form.elements.simulate.value ? 'simulated' : catalog.cluster ? 'cluster' : 'real';
  for (const label of form.querySelectorAll('[data-when]')) label.hidden = label.control.disabled = label.dataset.when !== mode;
}

async function start(event) {
  event.preventDefault();
  const body = request();
  if ($('keep').files.length) body.append('keep', $('keep').files[0]);
  $('start').disabled = true;
  await api('jobs', 'POST', body).then(job => { location.hash = `job=${job.id}`; }, complain);
  $('start').disabled = false;
}

export async function listJobs() {
  const {jobs} = await api('jobs').catch(error => (complain(error), {jobs: []}));
  $('recent').hidden = jobs.length === 0;
  show($('jobs'), jobs.reverse().map(job => h('li', null, h('a', {href: `#job=${job.id}`}, job.name),
    h('span', {class: 'muted'}, ` ${job.algorithm}, ${job.state === 'finished' ? job.status : job.state}, from ${new Date(job.created).toLocaleTimeString([], {timeStyle: 'short'})}`))));
}
