// What colours and symbols mean. Both scales run from light to dark, so they read without colour vision.

const RISING = ['#b4c2cf', '#f2b134', '#ec7434', '#c63a5f', '#7d1f8a', '#1b0c5c'];
const FALLING = ['#7db8de', '#2f7fbf', '#0b4277'];

const MARKS = {
  closed: { colour: '#111111', glyph: 'M-3 -3L3 3M-3 3L3 -3' },
  damaged: { colour: '#3d4852', glyph: 'M0 -4V0.6M0 3.4V3.6' },
  protected: { colour: '#0072b2', glyph: 'M-2.8 -3H2.8V0.5L0 3.6L-2.8 0.5Z' },
  widened: { colour: '#007a5a', glyph: 'M-4 0H4M0 -4V4' },
  repaired: { colour: '#006d8f', glyph: 'M-3.5 0L-1 3L3.5 -3' },
};

function figure(value, digits = 4) {
  if (value === null || !Number.isFinite(value)) return '–';
  return value.toLocaleString('en-US', Math.abs(value) >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits });
}

/** Classes between the edges, each with its colour, its label and a rank: higher ones are drawn on top. */
function classes(edges, colours, ranks = [...colours.keys()]) {
  const text = edges.map(edge => figure(edge).replace('-', '−'));
  return {
    of: value => edges.reduce((count, edge) => count + (value >= edge), 0),
    items: colours.map((colour, i) => ({
      colour,
      rank: ranks[i],
      label: edges.length === 0 ? '0' : i === 0 ? `below ${text[0]}` : i === edges.length ? `${text[i - 1]} or more` : `${text[i - 1]} to ${text[i]}`,
    })),
  };
}

/** Classes for figures of any size; two-sided if some are well below zero. */
function classesFor(values) {
  const round = value => Number(value.toPrecision(1));
  const most = values.reduce((high, value) => Math.max(high, Math.abs(value ?? 0)), 0);
  if (most === 0) return classes([], [RISING[0]]);
  const steps = [0.04, 0.2, 0.5].map(share => round(most * share));
  if (values.some(value => value < -steps[0])) {
    return classes([...steps.map(step => -step).reverse(), ...steps], [...[...FALLING].reverse(), '#c9d1d8', ...RISING.slice(1, 4)], [3, 2, 1, 0, 1, 2, 3]);
  }
  const least = values.reduce((low, value) => Math.min(low, value ?? low), most), foot = least > 0.04 * most && least < most ? least : 0;
  const digits = foot > 0 ? Math.min(12, 2 + Math.ceil(Math.log10(most / (most - foot)))) : 1;
  return classes([0.04, 0.12, 0.25, 0.45, 0.7].map(share => Number((foot + (most - foot) * share).toPrecision(digits))), RISING);
}

/** The ways to colour links. Each gives, for a state, a value by link and its classes. */
function colouringsOf(data) {
  const load = {
    name: 'volume / capacity',
    apply: state => [state.flow.map((flow, link) => flow / state.capacity[link] || 0), classes([0.5, 0.8, 1, 1.5, 2], RISING)],
  };
  const flow = { name: 'flow', apply: state => [state.flow, classesFor(state.flow)] };
  const change = {
    name: `change in flow from “${data.states[0].name}”`,
    apply: state => { const values = state.flow.map((flow, link) => flow - data.states[0].flow[link]); return [values, classesFor(values)]; },
  };
  const scores = data.scores.map(score => ({ name: score.name.replaceAll('_', ' '), apply: () => [score.values, classesFor(score.values)] }));

  // Some networks give every link a capacity of 1 and put the true one into its delay function.
  const loads = load.apply(data.states[0])[0].filter(value => value > 0);
  const isNominal = loads.filter(value => value > 20).length > loads.length / 2;
  return [...scores, ...(isNominal ? [flow, load] : [load, flow]), ...(data.states.length > 1 ? [change] : [])];
}

/** A state's marks by link. A link without capacity is closed, marked or not. */
function marksOf(state) {
  const marks = new Map();
  const add = mark => marks.set(mark.link, [...(marks.get(mark.link) ?? []), mark]);
  state.marks.filter(mark => Object.hasOwn(MARKS, mark.kind)).forEach(add);
  state.capacity.forEach((capacity, link) => {
    if (capacity === 0 && !marks.get(link)?.some(mark => mark.kind === 'closed')) add({ link, kind: 'closed' });
  });
  return marks;
}
