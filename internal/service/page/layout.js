// Places a graph's vertices so that their distances follow those along its links: stress,
// lowered pair by pair with a falling step.

function distancesFrom(start, neighbours) {
  const distances = neighbours.map(() => Infinity), queue = [start];
  distances[start] = 0;
  for (const v of queue) {
    for (const u of neighbours[v]) {
      if (distances[u] === Infinity) {
        distances[u] = distances[v] + 1;
        queue.push(u);
      }
    }
  }
  return distances;
}

// Returns a point for each vertex, within a box and at least about gap apart. One graph always gets the same.
export function layout(count, links, width, height, gap) {
  let state = 1;
  const random = () => (state = state * 48271 % 2147483647) / 2147483647;
  const neighbours = Array.from({length: count}, () => []);
  for (const [a, b] of links) {
    neighbours[a].push(b);
    neighbours[b].push(a);
  }
  const rows = neighbours.map((_, v) => distancesFrom(v, neighbours));
  const farthest = rows.reduce((most, row) => Math.max(most, ...row.filter(Number.isFinite)), 1);
  const pairs = rows.flatMap((row, a) => row.slice(0, a).map((distance, b) => [a, b, Math.min(distance, Math.max(2, farthest * 0.6) + (distance < Infinity ? farthest : 0)), random()]));
  pairs.sort((p, q) => p[3] - q[3]);
  const points = neighbours.map(() => [random(), random()]), rounds = 30;
  for (let round = 0; round < rounds; round++) {
    const step = farthest ** 2 * (0.05 / farthest ** 2) ** (round / (rounds - 1));
    for (const [a, b, distance] of pairs) pull(points[a], points[b], distance, Math.min(1, step / distance ** 2));
  }
  level(points);
  for (let round = 0; round < 12; round++) {
    fit(points, width, height, gap);
    for (const [a, b] of pairs) if (Math.hypot(points[a][0] - points[b][0], points[a][1] - points[b][1]) < gap) pull(points[a], points[b], gap, 1);
  }
  fit(points, width, height, gap);
  return points;
}

function pull(p, q, distance, share) {
  const dx = p[0] - q[0] || 1e-6, dy = p[1] - q[1], move = share * (1 - distance / Math.hypot(dx, dy)) / 2;
  p[0] -= move * dx;
  p[1] -= move * dy;
  q[0] += move * dx;
  q[1] += move * dy;
}

// Turns the longest axis to lie flat.
function level(points) {
  const mean = of => points.reduce((sum, p) => sum + of(p), 0) / points.length, x = mean(p => p[0]), y = mean(p => p[1]);
  const angle = Math.atan2(2 * mean(p => (p[0] - x) * (p[1] - y)), mean(p => (p[0] - x) ** 2 - (p[1] - y) ** 2)) / 2;
  for (const p of points) [p[0], p[1]] = [p[0] * Math.cos(angle) + p[1] * Math.sin(angle), p[1] * Math.cos(angle) - p[0] * Math.sin(angle)];
}

function fit(points, width, height, margin) {
  for (const [axis, size] of [width, height].entries()) {
    const values = points.map(p => p[axis]), low = Math.min(...values), span = Math.max(...values) - low;
    for (const p of points) p[axis] = span > 1e-3 ? margin + (size - 2 * margin) * (p[axis] - low) / span : size / 2;
  }
}
