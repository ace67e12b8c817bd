// Shows the set-up, or the job that the address names.
import {$, api, complain} from './dom.js';
import {prepare, listJobs} from './setup.js';
import {Job} from './job.js';

let job;

function route(event) {
  const id = new URLSearchParams(location.hash.slice(1)).get('job');
  job?.close();
  if (!job?.lost) complain(null);
  $('setup').hidden = Boolean(id);
  $('job').hidden = $('new').hidden = !id;
  job = id && /^\w+$/.test(id) ? new Job(id) : null;
  if (!id) {
    document.title = 'settle';
    listJobs();
  }
  if (event) document.querySelector('main:not([hidden]) h1').focus();
}

$('alert-close').onclick = () => complain(null);
try {
  const catalog = await api('catalog');
  $('where').textContent = catalog.cluster ? 'Jobs run on the cluster' : '';
  prepare(catalog);
  addEventListener('hashchange', route);
  route();
} catch (error) {
  complain(error);
}
