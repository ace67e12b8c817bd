// Builds the page from nodes and text. Nothing is ever parsed as HTML, so names stay text.

export const $ = id => document.getElementById(id);

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? '' : value);
  }
  node.append(...present(children));
  return node;
}

const present = children => children.flat(Infinity).filter(child => child !== false && child != null);

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

// Replaces a node's children, and gives the focus back to the one with the same key.
export function show(node, ...children) {
  const focused = node.contains(document.activeElement) && document.activeElement;
  node.replaceChildren(...present(children));
  if (focused && !focused.isConnected || focused && document.activeElement !== focused) {
    const twin = [...node.querySelectorAll('[data-key]')].find(other => other.dataset.key === focused.dataset.key);
    (twin ?? node.querySelector('button, [tabindex]'))?.focus({preventScroll: true});
  }
}

// A button whose name, for those who cannot see its row, is label.
export const button = (text, label, onclick, more) => h('button', {type: 'button', class: 'small', 'aria-label': label, 'data-key': label, onclick, ...more}, text);

export function table(header, rows, caption) {
  return h('div', {class: 'scroll', tabindex: 0, role: 'region', 'aria-label': caption, 'data-key': caption},
    h('table', null, h('thead', null, h('tr', null, header.map(text => h('th', {scope: 'col', class: text === 'Steer' && 'actions'}, text)))), h('tbody', null, rows)));
}

export function complain(error) {
  $('alert-text').textContent = error?.message ?? '';
  $('alert').hidden = !error;
}

export const number = x => x.toLocaleString('en', {maximumFractionDigits: 3});
export const counted = (n, noun) => `${number(n)} ${noun}${n === 1 ? '' : 's'}`;
export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);

const rounded = x => number(Number(x.toPrecision(3)));
export const time = s => s >= 1 || s === 0 ? `${rounded(s)} s` : s >= 1e-3 ? `${rounded(s * 1e3)} ms` : `${rounded(s * 1e6)} µs`;
export const bytes = n => n >= 1e6 ? `${rounded(n / 1e6)} MB` : n >= 1e3 ? `${rounded(n / 1e3)} kB` : `${n} B`;

// Returns the answer of the API. An error has the server's words, and its body.
export async function api(path, method = 'GET', body) {
  const response = await fetch(`api/v1/${path}`, {method, body: body instanceof FormData ? body : JSON.stringify(body)})
    .catch(() => { throw new Error('The server does not answer. Is settle serve still running?'); });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), {answer, status: response.status});
  return answer;
}
