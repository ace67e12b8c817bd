// Draws the best assignment's figures over time.
import {h, number, svg, time} from './dom.js';

const width = 340, height = 96, left = 46, right = 8, top = 8, bottom = 20;
const brief = x => x.toLocaleString('en', {notation: Math.abs(x) >= 1e5 ? 'compact' : 'standard', maximumSignificantDigits: 4});

export function charts(points, costName) {
  if (points.length === 0) return h('p', {class: 'muted'}, 'Nothing yet.');
  if (points.every(point => point.seconds === points[0].seconds)) points = [{...points[0], seconds: 0}, ...points];
  const any = key => points.some(point => point[key] !== 0);
  const flaws = [{key: 'violations', name: 'Broken rules'}, {key: 'unassigned', name: 'Unassigned'}].filter(series => any(series.key));
  return [
    (flaws.length > 0 || !any('cost')) && chart(points, flaws.length ? flaws : [{key: 'violations', name: 'Broken rules'}], true),
    any('cost') && chart(points, [{key: 'cost', name: costName}], false),
  ];
}

function chart(points, series, fromZero) {
  const values = series.flatMap(s => points.map(point => point[s.key])), last = points.at(-1);
  const low = fromZero ? 0 : Math.min(...values), high = Math.max(...values, fromZero ? 1 : low);
  const x = seconds => left + (width - left - right) * (last.seconds ? seconds / last.seconds : 1);
  const y = value => height - bottom - (height - top - bottom) * (high > low ? (value - low) / (high - low) : 0.5);
  const path = key => points.map((point, i) => i ? `H${x(point.seconds).toFixed(1)}V${y(point[key]).toFixed(1)}` : `M${x(point.seconds)} ${y(point[key])}`).join('');
  const summary = series.map(s => `${s.name}: from ${number(points[0][s.key])} to ${number(last[s.key])}`).join('. ');
  return h('figure', null,
    h('figcaption', {class: 'legend'}, series.map((s, i) => h('span', null, svg('svg', {viewBox: '0 0 22 8', class: 'key'}, svg('path', {d: 'M0 4H22', class: `series s${i}`})), s.name))),
    svg('svg', {viewBox: `0 0 ${width} ${height}`, class: 'chart', role: 'img', 'aria-label': `${summary}, in ${time(last.seconds)}`},
      [...new Set([low, high])].map(value => [
        svg('path', {d: `M${left} ${y(value)}H${width - right}`, class: 'grid'}),
        svg('text', {x: left - 6, y: y(value) + 4, 'text-anchor': 'end'}, brief(value))]),
      svg('text', {x: left, y: height - 3}, '0'),
      svg('text', {x: width - right, y: height - 3, 'text-anchor': 'end'}, time(last.seconds)),
      series.map((s, i) => [svg('path', {d: path(s.key), class: `series s${i}`}), svg('circle', {cx: x(last.seconds), cy: y(last[s.key]), r: 3, class: `tip s${i}`})])));
}
