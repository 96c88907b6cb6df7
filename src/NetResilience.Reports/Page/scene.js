// The network in plane coordinates, with y downwards.

function buildScene(data) {
  const { nodes, links } = data;
  let x = nodes.x.slice(), y = nodes.y.slice(), note = '';
  const isPlaced = x.some(value => value !== null);
  if (!isPlaced) {
    [x, y] = computeLayout(neighboursOf(x.length, links));
    note = 'The network has no coordinates, so this layout is computed from its links.';
  } else if (x.includes(null)) {
    const count = placeMissing(x, y, neighboursOf(x.length, links));
    if (count > 0) note = `${count} nodes have no coordinates; those that adjoin placed ones are drawn among their neighbours.`;
  }

  const latitudes = y.filter(value => value !== null);
  const narrowing = data.geographic ? Math.cos(Math.PI / 180 * latitudes.reduce((sum, value) => sum + value, 0) / latitudes.length) : 1;
  x = x.map(value => (value === null ? NaN : value * narrowing));
  y = y.map(value => (value === null ? NaN : -value));

  // Parallel links lie side by side, each a lane further out.
  const seen = new Map(), lanes = [], box = { left: Infinity, right: -Infinity, top: Infinity, bottom: -Infinity }, spans = [];
  const courses = links.from.map((from, link) => {
    const to = links.to[link], shape = isPlaced && links.shapes[link], key = from * x.length + to;
    const course = shape ? shape.map((value, i) => (i % 2 ? -value : value * narrowing)) : [x[from], y[from], x[to], y[to]];
    lanes.push(seen.get(key) ?? 0);
    seen.set(key, lanes[link] + 1);
    if (course.some(Number.isNaN)) return [];
    for (let i = 0; i < course.length; i += 2) {
      box.left = Math.min(box.left, course[i]);
      box.right = Math.max(box.right, course[i]);
      box.top = Math.min(box.top, course[i + 1]);
      box.bottom = Math.max(box.bottom, course[i + 1]);
    }
    spans.push(Math.hypot(course.at(-2) - course[0], course.at(-1) - course[1]));
    return course;
  });
  const typicalSpan = Float64Array.from(spans).filter(span => span > 0).sort().at(spans.length >> 1) ?? 1;
  return { x, y, courses, lanes, box, typicalSpan, note };
}
