// Paints the network on a canvas, and finds the link under a point.

function drawSymbol(pen, kind, x, y, radius) {
  pen.save();
  pen.translate(x, y);
  pen.scale(radius / 8, radius / 8);
  pen.beginPath();
  pen.arc(0, 0, 8, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: MARKS[kind].colour, strokeStyle: '#fff', lineWidth: 1.2, lineCap: 'round', lineJoin: 'round' });
  pen.fill();
  pen.stroke();
  pen.lineWidth = 1.9;
  pen.stroke(new Path2D(MARKS[kind].glyph));
  pen.restore();
}

class MapView {
  constructor(canvas, data, scene) {
    Object.assign(this, { canvas, data, scene, pen: canvas.getContext('2d'), lines: [], picked: -1 });
    this.mostFlow = data.states.reduce((most, state) => state.flow.reduce((a, b) => Math.max(a, b), most), 0) || 1;
    const traffic = data.nodes.id.map(() => 0);
    data.states[0].flow.forEach((flow, link) => { traffic[data.links.from[link]] += flow + 1e-9; traffic[data.links.to[link]] += flow + 1e-9; });
    this.neighbours = neighboursOf(traffic.length, data.links);
    this.busiestNodes = [...traffic.keys()].filter(node => traffic[node] > 0).sort((a, b) => traffic[b] - traffic[a]);
  }

  /** Centres on a box and zooms until it fills the given share of the canvas. */
  frame({ left, right, top, bottom } = this.scene.box, share = 1) {
    const { clientWidth, clientHeight } = this.canvas;
    const scale = share * Math.min((clientWidth - 120) / (right - left), (clientHeight - 56) / (bottom - top));
    Object.assign(this, { centreX: (left + right) / 2, centreY: (top + bottom) / 2, scale: Number.isFinite(scale) && scale > 0 ? scale : this.scale ?? 1 });
    if (share === 1) this.fitScale = this.scale;
  }

  /** Keeps the point (x, y) of the canvas in place. */
  zoom(factor, x = this.canvas.clientWidth / 2, y = this.canvas.clientHeight / 2) {
    const scale = Math.min(this.fitScale * 2e4, Math.max(this.fitScale / 2, this.scale * factor));
    this.centreX += (x - this.canvas.clientWidth / 2) * (1 / this.scale - 1 / scale);
    this.centreY += (y - this.canvas.clientHeight / 2) * (1 / this.scale - 1 / scale);
    this.scale = scale;
  }

  /** Draws everything. The look has the state, its marks, a value by link and their classes. */
  draw(look) {
    const { canvas, pen, scene } = this, width = canvas.clientWidth, height = canvas.clientHeight;
    [canvas.width, canvas.height] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this, { shiftX: width / 2 - this.centreX * this.scale, shiftY: height / 2 - this.centreY * this.scale });
    const room = scene.typicalSpan * this.scale, widest = Math.min(8, Math.max(room < 4 ? 2.2 : 3.2, room / 11));

    // Links of one colour and width are one path, which is what keeps a large network quick.
    const batches = new Map(), arrows = [];
    this.lines = scene.courses.map((course, link) => {
      const isClosed = look.state.capacity[link] === 0, value = look.values[link];
      const thickness = Math.max(0.5, Math.round(2 * widest * (0.24 + 0.76 * Math.sqrt(isClosed ? 0.1 : look.state.flow[link] / this.mostFlow))) / 2);
      const line = this.project(course, thickness / 2 + Math.min(0.8, room / 40) + scene.lanes[link] * (widest + 1), width, height);
      if (!line) return null;
      const item = isClosed ? { colour: MARKS.closed.colour, rank: 9 } : value === null ? { colour: '#e3e7ea', rank: -1 } : look.classes.items[look.classes.of(value)];
      const key = item.colour + thickness;
      if (!batches.has(key)) batches.set(key, { ...item, thickness, isClosed, lines: [] });
      batches.get(key).lines.push(line);
      if (room > 75 && !look.marks.has(link)) arrows.push([line, thickness, item.colour]);
      return line;
    });

    pen.lineJoin = 'round';
    for (const [link, marks] of look.marks) {
      if (this.lines[link] && !['closed', 'damaged'].includes(marks[0].kind)) this.stroke([this.lines[link]], `${MARKS[marks[0].kind].colour}40`, widest + 5);
    }
    for (const batch of [...batches.values()].sort((a, b) => a.rank - b.rank)) {
      pen.setLineDash(batch.isClosed ? [5, 4] : []);
      this.stroke(batch.lines, batch.colour, batch.thickness);
    }
    pen.setLineDash([]);
    arrows.forEach(arrow => this.drawArrow(...arrow));
    this.drawNodes(look.state.node_score, room, width, height);
    const taken = this.drawMarks(look.marks, room);
    if (room > 30 || this.busiestNodes.length < 50) this.drawLabels(taken, width, height);
    this.picture = null;
    if (this.picked >= 0) this.pick(this.picked);
  }

  /** Outlines one link, or none for -1, without drawing the rest again. */
  pick(link) {
    const { canvas, pen } = this;
    if (this.picture) {
      pen.save();
      pen.resetTransform();
      pen.globalCompositeOperation = 'copy';
      pen.drawImage(this.picture, 0, 0);
      pen.restore();
    }
    this.picked = link;
    if (!this.lines[link]) return;
    if (!this.picture) {
      this.picture = Object.assign(document.createElement('canvas'), { width: canvas.width, height: canvas.height });
      this.picture.getContext('2d').drawImage(canvas, 0, 0);
    }
    this.stroke([this.lines[link]], '#00a0e080', 11);
  }

  /** The link nearest to a point of the canvas, or -1 if none is near. */
  linkAt(x, y) {
    let found = -1, least = 10 ** 2;
    this.lines.forEach((line, link) => {
      for (let i = 2; line && i < line.length; i += 2) {
        const dx = line[i] - line[i - 2], dy = line[i + 1] - line[i - 1], toX = x - line[i - 2], toY = y - line[i - 1];
        const share = Math.min(1, Math.max(0, (toX * dx + toY * dy) / (dx * dx + dy * dy) || 0));
        const distance = (toX - share * dx) ** 2 + (toY - share * dy) ** 2;
        if (distance < least) [found, least] = [link, distance];
      }
    });
    return found;
  }

  /** A course on the canvas, moved to the right of its travel; null if it is out of sight. */
  project(course, offset, width, height) {
    const line = [];
    let sides = 15;
    for (let i = 0; i < course.length; i += 2) {
      const before = Math.max(0, i - 2), after = Math.min(course.length - 2, i + 2);
      const dx = course[after] - course[before], dy = course[after + 1] - course[before + 1], push = offset / (Math.sqrt(dx * dx + dy * dy) || 1);
      const x = course[i] * this.scale + this.shiftX - dy * push, y = course[i + 1] * this.scale + this.shiftY + dx * push;
      sides &= (x < -20) | (x > width + 20) << 1 | (y < -20) << 2 | (y > height + 20) << 3;
      line.push(x, y);
    }
    return sides ? null : line;
  }

  stroke(lines, colour, thickness) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle: colour, lineWidth: thickness });
    lines.forEach((line, count) => {
      // A very long path is slower to fill than several short ones.
      if (count % 64 === 0) pen.beginPath();
      pen.moveTo(line[0], line[1]);
      for (let i = 2; i < line.length; i += 2) pen.lineTo(line[i], line[i + 1]);
      if (count % 64 === 63 || count === lines.length - 1) pen.stroke();
    });
  }

  /** The point halfway along a line, the direction there, and the line's length. */
  static middle(line) {
    const step = i => Math.hypot(line[i + 2] - line[i], line[i + 3] - line[i + 1]);
    let length = 0, i = 0;
    for (let at = 0; at + 2 < line.length; at += 2) length += step(at);
    let rest = length / 2;
    for (; i + 4 < line.length && rest > step(i); i += 2) rest -= step(i);
    const dx = (line[i + 2] - line[i]) / step(i) || 0, dy = (line[i + 3] - line[i + 1]) / step(i) || 0;
    return { x: line[i] + dx * rest, y: line[i + 1] + dy * rest, dx, dy, length };
  }

  drawArrow(line, thickness, colour) {
    const { x, y, dx, dy, length } = MapView.middle(line), { pen } = this, out = thickness / 2 + 5;
    if (length < 40) return;
    pen.fillStyle = colour;
    pen.beginPath();
    pen.moveTo(x + dx * 12, y + dy * 12);
    pen.lineTo(x - dx * 3, y - dy * 3);
    pen.lineTo(x - dx * 3 - dy * out, y - dy * 3 + dx * out);
    pen.fill();
  }

  /** Returns the boxes that the symbols take. */
  drawMarks(marksByLink, room) {
    const radius = marksByLink.size > 40 && room < 80 ? 5.5 : 7.5, taken = [];
    for (const [link, marks] of marksByLink) {
      if (!this.lines[link]) continue;
      const { x, y, dx, dy } = MapView.middle(this.lines[link]);
      marks.forEach((mark, i) => {
        const along = 2 * radius * (i - (marks.length - 1) / 2), aside = radius - 2;
        const [atX, atY] = [x + dx * along - dy * aside, y + dy * along + dx * aside];
        drawSymbol(this.pen, mark.kind, atX, atY, radius);
        taken.push([atX - radius, atY - radius, atX + radius, atY + radius]);
      });
    }
    return taken;
  }

  * nodesInSight(width, height) {
    for (const node of this.busiestNodes) {
      const x = this.scene.x[node] * this.scale + this.shiftX, y = this.scene.y[node] * this.scale + this.shiftY;
      if (x > 0 && x < width && y > 0 && y < height) yield [node, x, y];
    }
  }

  drawNodes(score, room, width, height) {
    const { pen } = this, most = score?.values.reduce((a, b) => Math.max(a, b ?? 0), 0);
    const disc = (x, y, radius, fillStyle, strokeStyle) => {
      Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 1.2 });
      pen.beginPath();
      pen.arc(x, y, radius, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    };
    for (const [node, x, y] of this.nodesInSight(width, height)) {
      if (score?.values[node] > 0) disc(x, y, 26 * Math.sqrt(score.values[node] / most), '#0072b230', '#0072b2');
      if (room > 30) disc(x, y, Math.min(6, room / 16), '#fff', '#44505c');
    }
  }

  /** The eight points of the compass, those farthest from the node's links first. */
  clearDirections(node) {
    const { x, y } = this.scene, slant = Math.SQRT1_2;
    const crowding = ([dx, dy]) => this.neighbours[node].reduce((most, [other]) =>
      Math.max(most, (dx * (x[other] - x[node]) + dy * (y[other] - y[node])) / Math.hypot(x[other] - x[node], y[other] - y[node]) || 0), -1);
    return [[slant, -slant], [slant, slant], [-slant, -slant], [-slant, slant], [1, 0], [-1, 0], [0, -1], [0, 1]].sort((a, b) => crowding(a) - crowding(b));
  }

  /** Names the busiest nodes first, each where it covers no node, label or symbol. */
  drawLabels(taken, width, height) {
    const { pen, data: { nodes } } = this;
    Object.assign(pen, { font: '11px system-ui, Arial, sans-serif', textBaseline: 'top', fillStyle: '#26323e', strokeStyle: '#ffffffe0', lineWidth: 3 });
    const inSight = [...this.nodesInSight(width, height)].slice(0, 300);
    taken.push(...inSight.map(([, x, y]) => [x - 3, y - 3, x + 3, y + 3]));
    for (const [node, x, y] of inSight) {
      const text = (nodes.name?.[node] ?? nodes.id[node]).slice(0, 30), size = pen.measureText(text).width;
      const spot = this.clearDirections(node)
        .map(([dx, dy]) => [x + 10 * dx + (Math.sign(dx) - 1) * size / 2, y + 15 * dy - 5.5])
        .map(([left, top]) => [left - 3, top - 2, left + size + 3, top + 13])
        .find(box => box[0] > 0 && box[2] < width && !taken.some(other => box[0] < other[2] && other[0] < box[2] && box[1] < other[3] && other[1] < box[3]));
      if (!spot) continue;
      taken.push(spot);
      pen.strokeText(text, spot[0] + 3, spot[1] + 2);
      pen.fillText(text, spot[0] + 3, spot[1] + 2);
    }
  }
}
