// How picture.vue paints its axes and layers on the canvas.
const drawing = {
  // An SVG path, for the legend and the canvas alike. The shapes have about equal areas.
  outline(shape, x, y, r) {
    if (shape === "line") return `M${x - r} ${y}h${2 * r}`;
    if (shape === "circle") return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
    const corners = {
      square: [[-0.88, -0.88], [0.88, -0.88], [0.88, 0.88], [-0.88, 0.88]],
      diamond: [[0, -1.25], [1.1, 0], [0, 1.25], [-1.1, 0]],
      triangle: [[0, -1.3], [1.2, 0.85], [-1.2, 0.85]],
    }[shape];
    return `M${corners.map(([dx, dy]) => `${x + r * dx} ${y + r * dy}`).join("L")}z`;
  },

  draw(ratio = window.devicePixelRatio) {
    const move = this.move;
    if (move) move.done = move.length ? Math.min(1, (performance.now() - move.began) / move.length) : 1;
    const { canvas, holder } = this.$refs;
    canvas.isMoving = move?.done < 1;
    if (canvas.isMoving) this.redrawAfterRest();
    const width = holder.clientWidth, height = holder.clientHeight;
    if (!width || !height) return;
    if (canvas.width !== Math.round(width * ratio)) canvas.width = Math.round(width * ratio);
    if (canvas.height !== Math.round(height * ratio)) canvas.height = Math.round(height * ratio);
    const pen = canvas.getContext("2d"), style = getComputedStyle(holder);
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    pen.clearRect(0, 0, width, height);
    pen.font = `12px ${style.fontFamily}`;
    pen.textBaseline = "middle";
    pen.lineJoin = "round";
    this.ink = style.color;
    this.area = this.plotArea(width, height);
    if (!this.picture.bare) this.drawAxes(pen);
    // Where each clickable point is, for clicks and for tests.
    canvas.targets = [];
    this.picture.layers.forEach((layer) => this.drawLayer(pen, layer));
    if (this.cursor) this.drawLayer(pen, { kind: "points", x: [this.cursor[0]], y: [this.cursor[1]], colour: "ink", shape: "diamond", size: 6 });
  },

  plotArea(width, height) {
    const { bare, round, x, y } = this.picture;
    let area = { left: y.label ? 58 : 44, top: 8, right: width - 18, bottom: height - 34 };
    if (bare) {
      const across = Math.min(width, height * (round ? 1 : 1.35)), up = Math.min(height, width * (round ? 1 : 1.35));
      area = { left: (width - across) / 2, top: (height - up) / 2, right: (width + across) / 2, bottom: (height + up) / 2 };
    }
    area.width = area.right - area.left;
    area.height = area.bottom - area.top;
    area.x = (value) => area.left + (area.width * (value - x.min)) / (x.max - x.min);
    area.y = (value) => area.bottom - (area.height * (value - y.min)) / (y.max - y.min);
    return area;
  },

  ticks(axis, most) {
    const rough = (axis.max - axis.min) / Math.max(2, most), power = 10 ** Math.floor(Math.log10(rough));
    const stride = Math.max(axis.whole ? 1 : 0, power * [1, 2, 5, 10].find((m) => m * power >= rough * 0.999));
    const ticks = [];
    for (let n = Math.ceil(axis.min / stride - 1e-9); n * stride <= axis.max + 1e-9; n++) {
      const value = +(n * stride).toPrecision(6);
      const label = axis.percent ? `${Math.round(100 * value)}%` : value && axis.max >= 5000 ? `${value / 1000}k` : `${value}`;
      ticks.push([value, label]);
    }
    return ticks;
  },

  drawAxes(pen) {
    const { x, y } = this.picture, area = this.area;
    const rule = (...box) => { pen.globalAlpha = 0.13; pen.fillRect(...box); pen.globalAlpha = 0.85; };
    pen.save();
    pen.fillStyle = this.ink;
    pen.textAlign = "right";
    for (const [value, label] of this.ticks(y, area.height / 24)) {
      rule(area.left, Math.round(area.y(value)), area.width, 1);
      pen.fillText(label, area.left - 6, area.y(value));
    }
    pen.textAlign = "center";
    for (const [value, label] of this.ticks(x, area.width / 55)) {
      rule(Math.round(area.x(value)), area.top, 1, area.height);
      pen.fillText(label, area.x(value), area.bottom + 11);
    }
    pen.fillText(x.label, area.left + area.width / 2, area.bottom + 26);
    pen.rotate(-Math.PI / 2);
    pen.fillText(y.label, -(area.top + area.height / 2), 9);
    pen.restore();
  },

  drawLayer(pen, layer) {
    const area = this.area;
    pen.save();
    pen.fillStyle = pen.strokeStyle = layer.colour === "ink" ? this.ink : layer.colour;
    pen.globalAlpha = layer.alpha || 1;
    pen.lineWidth = layer.width || (layer.hollow ? 1.3 : 1.8);
    pen.setLineDash(layer.dash ? [5, 4] : []);
    if (layer.kind === "text") {
      pen.textAlign = layer.align || "left";
      pen.fillText(layer.text, area.x(layer.x), area.y(layer.y));
    } else if (layer.kind === "points") {
      this.drawPoints(pen, layer);
    } else if (layer.kind === "ids") {
      this.drawIds(pen);
    } else if (layer.kind === "crowd") {
      this.drawCrowd(pen);
    } else {
      pen.beginPath();
      pen.rect(area.left - 1, area.top - 1, area.width + 2, area.height + 2);
      pen.clip();
      pen.beginPath();
      if (layer.kind === "line") this.traceLine(pen, layer);
      if (layer.kind === "ties") layer.dots.forEach((dot, n) => pen[n % 2 ? "lineTo" : "moveTo"](...this.dot(dot)));
      if (layer.covers) {
        pen.save();
        pen.clip(this.region(layer.rings), "evenodd");
        pen.clearRect(area.left, area.top, area.width, area.height);
        pen.restore();
      }
      if (layer.kind === "shapes") pen.fill(this.region(layer.rings), "evenodd");
      pen.stroke();
    }
    pen.restore();
  },

  region(rings, place = (value, n) => (n % 2 ? this.area.y(value) : this.area.x(value))) {
    return new Path2D(rings.map((ring) => `M${ring.map(place).join(" ")}z`).join(""));
  },

  traceLine(pen, { x, y }) {
    const has = (value) => typeof value === "number" || typeof value === "boolean";
    y.forEach((value, n) => {
      if (has(value)) pen[has(y[n - 1]) ? "lineTo" : "moveTo"](this.area.x(x.length ? x[n] : n * x), this.area.y(value));
    });
  },

  // Up and to the right of each person, clear of the ring that selects it, and on a rim of paper.
  drawIds(pen) {
    const [selected] = this.picture.layers.findLast((layer) => layer.pad)?.dots || [];
    pen.lineWidth = 3;
    pen.strokeStyle = this.$vuetify.theme.dark ? "#1e1e1e" : "#fff";
    this.picture.crowd.ids.forEach((id, dot) => {
      const [x, y] = this.dot(dot), away = dot === selected ? 16 : 9;
      if (id !== null) for (const paint of ["strokeText", "fillText"]) pen[paint](id, x + away, y - away);
    });
  },

  // Where a dot is on the canvas. One without a place is off it.
  dot(dot) {
    const { crowd } = this.picture, [x, y] = this.move ? this.moved(dot) : [crowd.x[dot], crowd.y[dot]];
    return x === null ? [NaN, NaN] : [this.area.x(x), this.area.y(y)];
  },

  drawCrowd(pen) {
    const { ids, kinds, looks, shades, palette } = this.picture.crowd;
    for (const [letter, look] of Object.entries(looks)) {
      const ofKind = [...ids.keys()].filter((dot) => kinds[dot] === letter);
      // A user's column may choose the colours. The shapes still tell the kinds.
      for (const [shade, colour] of shades ? Object.entries(palette) : [[null, look.colour]]) {
        const dots = shades ? ofKind.filter((dot) => shades[dot] === shade) : ofKind;
        this.drawLayer(pen, { kind: "points", dots, ids, shape: look.shape, colour });
      }
    }
  },

  drawPoints(pen, layer) {
    const area = this.area;
    const roomy = 0.27 * Math.sqrt((area.width * area.height) / (this.picture.crowd?.room || 1));
    const size = layer.size || Math.max(1.5, Math.min(roomy, area.height / 22, 10));
    const shape = new Path2D(this.outline(layer.shape, 0, 0, size * (layer.scale || 1) + (layer.pad || 0)));
    const origin = pen.getTransform();
    (layer.dots || layer.x).forEach((value, n) => {
      const [x, y] = layer.dots ? this.dot(value) : [area.x(value), area.y(layer.y[n])];
      if (Number.isNaN(x)) return;
      pen.setTransform(origin.a, 0, 0, origin.d, x * origin.a, y * origin.d);
      if (layer.hollow) pen.stroke(shape); else pen.fill(shape);
      if (layer.ids) this.$refs.canvas.targets.push({ id: layer.ids[value], x, y });
    });
  },
};
