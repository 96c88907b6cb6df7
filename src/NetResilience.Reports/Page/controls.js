// The map's buttons, legend and pointer. Text from the data only ever becomes text nodes.

const byId = id => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const data = JSON.parse(byId('map-data').textContent);
const scene = buildScene(data);
const canvas = document.querySelector('.frame canvas'), tip = byId('tip');
const view = new MapView(canvas, data, scene);
const colourings = colouringsOf(data);
let look, frameRequest;

function redraw() {
  cancelAnimationFrame(frameRequest);
  frameRequest = requestAnimationFrame(() => view.draw(look));
}

function showLegend(colouring) {
  const swatch = item => { const bar = element('i'); bar.style.background = item.colour; return element('span', {}, bar, item.label); };
  const kinds = new Set([...look.marks.values()].flat().map(mark => mark.kind));
  const symbols = Object.keys(MARKS).filter(kind => kinds.has(kind)).map(kind => {
    const icon = element('canvas', { width: 40, height: 40 });
    drawSymbol(icon.getContext('2d'), kind, 20, 20, 17);
    return element('span', {}, icon, kind);
  });
  const score = look.state.node_score, most = score?.values.reduce((a, b) => Math.max(a, b ?? 0), 0);
  const circles = most > 0 ? [element('span', {}, `Circles: ${score.name.replaceAll('_', ' ')}, up to ${figure(most)}`)] : [];
  byId('legend').replaceChildren(element('b', {}, colouring.name), ...look.classes.items.map(swatch), ...symbols, ...circles);
}

function showState(index) {
  const state = data.states[index], colouring = colourings[byId('colouring').selectedIndex], [values, classes] = colouring.apply(state);
  look = { index, state, values, classes, marks: marksOf(state) };
  byId('states').querySelectorAll('button').forEach((button, i) => button.setAttribute('aria-pressed', i === index));
  byId('states').querySelectorAll('select').forEach(select => { select.selectedIndex = index; });
  document.querySelectorAll('[data-state]').forEach(point => point.classList.toggle('selected', Number(point.dataset.state) === index));
  showLegend(colouring);
  hideTip();
  view.draw(look);
}

function hideTip() {
  tip.hidden = true;
  if (view.picked >= 0) view.pick(-1);
}

function describe(link) {
  const { links, nodes } = data, states = look.index === 0 ? [look.state] : [data.states[0], look.state];
  const place = node => (nodes.name?.[node] ? `${nodes.name[node]} (${nodes.id[node]})` : nodes.id[node]);
  const row = (name, cells, tag = 'td') => element('tr', {}, ...[name, ...cells].map(text => element(tag, {}, text)));
  return [
    element('b', {}, `Link ${links.id[link]}${links.name?.[link] ? `, ${links.name[link]}` : ''}`),
    element('div', {}, `${place(links.from[link])} → ${place(links.to[link])}`),
    ...(look.marks.get(link) ?? []).map(mark => element('div', {}, element('b', {}, mark.kind), mark.note ? `: ${mark.note}` : '')),
    element('table', {},
      ...(data.states.length > 1 ? [row('', states.map(state => state.name), 'th')] : []),
      row('flow', states.map(state => figure(state.flow[link]))),
      row('capacity', states.map(state => figure(state.capacity[link]))),
      row('volume / capacity', states.map(state => figure(state.flow[link] / state.capacity[link], 3))),
      row('travel time', states.map(state => figure(state.travel_time[link]))),
      ...data.scores.map(score => row(score.name.replaceAll('_', ' '), [figure(score.values[link])]))),
  ];
}

function showTip(link, x, y) {
  if (link < 0) return hideTip();
  if (link !== view.picked) {
    view.pick(link);
    tip.replaceChildren(...describe(link));
  }
  Object.assign(tip.style, { left: 0, top: 0 });
  tip.hidden = false;
  const beside = (at, size, room) => `${Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16)}px`;
  Object.assign(tip.style, { left: beside(x, tip.offsetWidth, canvas.clientWidth), top: beside(y, tip.offsetHeight, canvas.clientHeight) });
}

function find(text) {
  const { id, name } = data.links, lower = text.toLowerCase();
  const link = id.includes(text) ? id.indexOf(text) : name?.findIndex(known => known?.toLowerCase().includes(lower)) ?? -1;
  if (!(scene.courses[link]?.length > 0)) return false;
  const { x, y, length } = MapView.middle(scene.courses[link]), reach = Math.max(length, scene.typicalSpan);
  view.frame({ left: x - reach, right: x + reach, top: y - reach, bottom: y + reach }, 0.5);
  view.scale = Math.max(view.scale, view.fitScale);
  hideTip();
  view.draw(look);
  showTip(link, canvas.clientWidth / 2, canvas.clientHeight / 2);
  return true;
}

function move(change) {
  hideTip();
  change();
  redraw();
}

function listenToPointer() {
  const pressed = new Map();
  const point = event => showTip(view.linkAt(event.offsetX, event.offsetY), event.offsetX, event.offsetY);
  canvas.addEventListener('pointerdown', event => {
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
    point(event);
  });
  canvas.addEventListener('pointermove', event => {
    const last = pressed.get(event.pointerId), now = [event.offsetX, event.offsetY];
    if (!last) return point(event);
    const other = [...pressed.values()].find(place => place !== last), apart = place => Math.hypot(place[0] - other[0], place[1] - other[1]) || 1;
    pressed.set(event.pointerId, now);
    move(() => {
      if (other) return view.zoom(apart(now) / apart(last), ...other);
      view.centreX -= (now[0] - last[0]) / view.scale;
      view.centreY -= (now[1] - last[1]) / view.scale;
    });
  });
  for (const type of ['pointerup', 'pointercancel']) canvas.addEventListener(type, event => pressed.delete(event.pointerId));
  canvas.addEventListener('mouseleave', hideTip);
  canvas.addEventListener('wheel', event => {
    event.preventDefault();
    move(() => view.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event.offsetX, event.offsetY));
  }, { passive: false });
}

function listenToTools() {
  const names = data.states.map(state => state.name);
  if (names.length > 5) {
    byId('states').append(element('select', { onchange: event => showState(event.target.selectedIndex) }, ...names.map(name => element('option', {}, name))));
  } else if (names.length > 1) {
    byId('states').append(...names.map((name, index) => element('button', { onclick: () => showState(index) }, name)));
  }
  byId('colouring').append(...colourings.map(colouring => element('option', {}, colouring.name)));
  byId('colouring').onchange = () => showState(look.index);
  byId('zoom-in').onclick = () => move(() => view.zoom(1.6));
  byId('zoom-out').onclick = () => move(() => view.zoom(1 / 1.6));
  byId('zoom-fit').onclick = () => move(() => view.frame());

  const search = byId('find').firstElementChild;
  search.oninput = () => search.setCustomValidity('');
  byId('find').onsubmit = event => {
    event.preventDefault();
    search.setCustomValidity(find(search.value.trim()) ? '' : 'The map has no such link.');
    search.reportValidity();
  };
}

// Targets are larger than their points and may overlap, so a click means the nearest one.
function listenToCharts() {
  const select = point => {
    showState(Number(point.dataset.state));
    byId('map').scrollIntoView({ behavior: 'smooth', block: 'nearest' });
  };
  for (const point of document.querySelectorAll('[data-state]')) {
    point.onclick = event => {
      const away = other => {
        const { x, y, width, height } = other.getBoundingClientRect();
        return Math.hypot(x + width / 2 - event.clientX, y + height / 2 - event.clientY);
      };
      select([...point.closest('svg').querySelectorAll('[data-state]')].reduce((best, other) => (away(other) < away(best) ? other : best), point));
    };
    point.onkeydown = event => { if (event.key === 'Enter') select(point); };
  }
}

listenToPointer();
listenToTools();
listenToCharts();
byId('map-note').append(` ${scene.note}`);
view.frame();
showState(data.shown);
addEventListener('resize', () => move(() => view.scale === view.fitScale && view.frame()));
