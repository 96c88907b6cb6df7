// Positions for a network that has none: pivot MDS (Brandes and Pich 2006), refined by stress majorisation on the pivots.

/** Each node's neighbours in either direction, as [node, length]. Lengths are kept near the median, so that no link vanishes. */
function neighboursOf(nodeCount, links) {
  const known = links.length.filter(length => length > 0).sort((a, b) => a - b);
  const median = known[known.length >> 1] ?? 1;
  const neighbours = Array.from({ length: nodeCount }, () => []);
  links.from.forEach((from, link) => {
    const to = links.to[link], length = Math.min(4, Math.max(0.4, links.length[link] / median || 1));
    if (from === to || neighbours[from].some(([node]) => node === to)) return;
    neighbours[from].push([to, length]);
    neighbours[to].push([from, length]);
  });
  return neighbours;
}

/** Distances from a node; those in other parts of the network are put a little beyond the farthest. */
function distancesFrom(source, neighbours) {
  const distance = new Float64Array(neighbours.length).fill(Infinity);
  distance[source] = 0;
  // No link is shorter than a bucket is wide, so a bucket's nodes are final when it is reached.
  const buckets = [[source]];
  for (let bucket = 0; bucket < buckets.length; bucket++) {
    for (const node of buckets[bucket] ?? []) {
      for (const [next, length] of neighbours[node]) {
        if (distance[node] + length >= distance[next]) continue;
        distance[next] = distance[node] + length;
        (buckets[Math.floor(distance[next] / 0.39)] ??= []).push(next);
      }
    }
  }
  return distance.map(value => Math.min(value, buckets.length * 0.39 + 1));
}

/** The two main axes of the double-centred squared distances. */
function mainAxes(distances) {
  const mean = values => values.reduce((sum, value) => sum + value, 0) / values.length;
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  const rows = distances.map(row => row.map(value => value * value)).map(row => { const centre = mean(row); return row.map(value => value - centre); });
  rows[0].forEach((_, node) => { const centre = mean(rows.map(row => row[node])); rows.forEach(row => { row[node] -= centre; }); });
  const product = rows.map(a => rows.map(b => dot(a, b))), axes = [];
  for (const seed of [1, 2]) {
    let axis = rows.map((_, i) => Math.sin(seed * (i + 1)));
    for (let round = 0; round < 100; round++) {
      axis = product.map(row => dot(row, axis));
      for (const other of axes) { const along = dot(axis, other); axis = axis.map((value, i) => value - along * other[i]); }
      const size = Math.hypot(...axis) || 1;
      axis = axis.map(value => value / size);
    }
    axes.push(axis);
  }
  return axes.map(axis => {
    const along = rows[0].map((_, node) => rows.reduce((sum, row, i) => sum + row[node] * axis[i], 0));
    const size = Math.sqrt(Math.sqrt(dot(along, along))) || 1;
    return along.map((value, node) => value / size + 0.01 * Math.sin(node * (axis[0] + 2)));
  });
}

function computeLayout(neighbours) {
  const used = [...neighbours.keys()].filter(node => neighbours[node].length > 0);
  const nearest = new Float64Array(neighbours.length).fill(Infinity), pivots = [], distances = [];
  for (let pivot = used[0] ?? 0; pivots.length < Math.max(1, Math.min(used.length, used.length > 3000 ? 30 : 100));) {
    const distance = distancesFrom(pivot, neighbours);
    pivots.push(pivot);
    distances.push(distance);
    distance.forEach((value, node) => { nearest[node] = Math.min(nearest[node], value); });
    pivot = used.reduce((far, node) => (nearest[node] > nearest[far] ? node : far), pivot);
  }

  const [x, y] = mainAxes(distances), standsFor = Math.sqrt(used.length / pivots.length);
  for (let round = Math.min(300, 3e7 / (used.length * pivots.length + 1)); round > 0; round--) {
    for (const node of used) {
      let sumX = 0, sumY = 0, total = 0;
      const pull = (other, wanted, weight) => {
        const dx = x[node] - x[other], dy = y[node] - y[other], stretch = wanted / (Math.sqrt(dx * dx + dy * dy) || 1);
        sumX += weight * (x[other] + dx * stretch);
        sumY += weight * (y[other] + dy * stretch);
        total += weight;
      };
      for (const [other, length] of neighbours[node]) pull(other, length, 1 / (length * length));
      for (let i = 0; i < pivots.length; i++) {
        if (pivots[i] !== node) pull(pivots[i], distances[i][node], standsFor / distances[i][node] ** 2);
      }
      x[node] = sumX / total;
      y[node] = sumY / total;
    }
  }
  return [x, y].map(axis => Array.from(axis, (value, node) => (neighbours[node].length > 0 ? value : null)));
}

/** Puts each node that has no position among its neighbours, and returns how many there were. */
function placeMissing(x, y, neighbours) {
  const missing = [...x.keys()].filter(node => x[node] === null && neighbours[node].length > 0);
  for (let round = 0; round < 50; round++) {
    for (const node of missing) {
      const placed = neighbours[node].map(([other]) => other).filter(other => x[other] !== null);
      if (placed.length > 0) [x[node], y[node]] = [x, y].map(axis => placed.reduce((sum, other) => sum + axis[other], 0) / placed.length);
    }
  }
  return missing.length;
}
