<!-- Draws a picture that marks.py describes. It knows nothing of the model. -->
<template>
  <div class="popper-picture" :data-picture="name">
    <div v-if="picture.title" class="popper-heading">
      <b>{{ picture.title }}</b>
      <button v-for="choice in picture.choices" :key="choice.label" :class="{ on: choice.on }"
              :aria-pressed="String(choice.on)" @click="$emit('act', ['arrange', choice.label])">{{ choice.label }}</button>
    </div>
    <label v-for="menu in picture.menus" :key="menu.name" class="popper-menu">{{ menu.label }}
      <select :value="menu.value" :data-menu="menu.name" @change="$emit('act', ['show', menu.name, $event.target.value])">
        <option v-for="option in menu.options" :key="option">{{ option }}</option>
      </select>
    </label>
    <div class="popper-legend" :class="{ tabulate: picture.tabulate }">
      <span v-for="(entry, place) in picture.legend" :key="place">
        <svg width="16" height="14" viewBox="-8 -7 16 14" :opacity="entry.alpha">
          <path :d="outline(entry.shape, 0, 0, entry.shape === 'line' ? 8 : 5)"
                :fill="entry.hollow ? 'none' : css(entry.colour)" :stroke="css(entry.colour)"
                :stroke-width="entry.shape === 'line' ? 2.5 : entry.hollow ? 1.5 : 0"
                :stroke-dasharray="entry.dash ? '4 2' : null" />
        </svg>{{ entry.label }}
      </span>
    </div>
    <div class="popper-canvas" ref="holder">
      <canvas ref="canvas" :role="picture.pickable ? 'application' : 'img'" :aria-label="picture.title || picture.label"
              :tabindex="picture.pickable ? 0 : null" @click="click" @mousemove="hover" @keydown="press" @blur="moveCursor(null)"></canvas>
      <button class="popper-save" :aria-label="'Save as PNG: ' + (picture.title || picture.label)" title="Save this picture for a report" @click="save">PNG</button>
    </div>
    <div v-if="picture.pickable" class="popper-note popper-cursor" role="status">{{ cursorWords }}</div>
    <div v-if="picture.note" class="popper-note">{{ picture.note }}</div>
    <div v-if="picture.meter" class="popper-meter">
      {{ picture.meter.label }}
      <div><i v-for="(part, place) in picture.meter.parts" :key="place"
              :style="{ flexGrow: part.size, background: part.colour }"></i></div>
    </div>
  </div>
</template>

<script>
const BASE_64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const LONGEST_MOVE = 700, SHORTEST_MOVE = 80; // milliseconds. In Play, a move lasts until the next step.
const REST = 4; // after a frame of a move, as a multiple of the time that the frame took

// The places that `moving_crowd` of marks.py has packed.
function unpackPlaces(letters) {
  const x = [], y = [];
  for (let at = 0; at < letters.length; at += 3) {
    const bits = [0, 1, 2].reduce((sum, n) => 64 * sum + BASE_64.indexOf(letters[at + n]), 0);
    x.push((2 * (bits >> 9)) / 511 - 1);
    y.push((2 * (bits & 511)) / 511 - 1);
  }
  return { x, y };
}

module.exports = {
  props: ["name", "state"],
  data() { return { cursor: null }; },
  computed: {
    picture() { return this.state; },
    cursorWords() {
      if (!this.cursor) return "";
      const [x, y] = this.cursor, { layers, x: across, y: up } = this.picture;
      // In thousandths of the map, and just inside its edge.
      const place = (value, n) => 1000 * value / (n % 2 ? up : across).max;
      const spot = [x, y].map((value, n) => 1 + 0.998 * place(value, n)), pen = document.createElement("canvas").getContext("2d");
      const inside = ({ rings }) => rings && pen.isPointInPath(this.region(rings, place), ...spot, "evenodd");
      return `${across.label} ${x}, ${up.label} ${y}: ${layers.findLast(inside)?.label}`;
    },
  },
  watch: {
    state: { handler() { this.startMove(); this.redraw(); }, immediate: true },
    "$vuetify.theme.dark"() { this.redraw(); },
  },
  mounted() {
    this.observers = [
      new ResizeObserver(() => this.redraw()),
      new IntersectionObserver((entries) => {
        this.inView = entries[entries.length - 1].isIntersecting;
        this.$emit("seen", this.name, this.inView);
        this.redraw();
      }),
    ];
    this.observers.forEach((observer) => observer.observe(this.$refs.holder));
  },
  destroyed() {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.rest);
    this.observers.forEach((observer) => observer.disconnect());
  },
  methods: {
    css(colour) { return colour === "ink" ? "currentColor" : colour; },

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

    redraw() {
      if (this.inView && !this.frame) this.frame = requestAnimationFrame(() => { this.frame = null; this.draw(); });
    },

    // The next frame of a move. A slow machine rests between frames, and so has time for Play.
    redrawAfterRest() {
      const began = performance.now();
      clearTimeout(this.rest);
      this.rest = setTimeout(() => {
        this.rest = setTimeout(this.redraw, REST * (performance.now() - began));
      });
    },

    // People glide from where they are drawn now to their new places. Newcomers appear in theirs.
    startMove() {
      const crowd = this.picture.crowd, last = this.move, now = performance.now();
      if (!crowd?.places) return (this.move = null);
      if (crowd.places === last?.places) return;
      const to = unpackPlaces(crowd.places), isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
      const lastSeats = new Map(last?.ids.map((id, seat) => [id, seat]));
      const from = crowd.ids.map((id, seat) => (id !== null && lastSeats.has(id) ? this.moved(lastSeats.get(id)) : [to.x[seat], to.y[seat]]));
      const length = !last || isStill ? 0 : Math.min(LONGEST_MOVE, Math.max(SHORTEST_MOVE, now - last.began));
      // When Play is quick, the last step would otherwise be over before it is seen.
      const isLeap = from.some(([x, y], seat) => Math.hypot(to.x[seat] - x, to.y[seat] - y) > 0.5);
      this.move = { places: crowd.places, ids: crowd.ids, from, to, began: now, length: length && isLeap ? LONGEST_MOVE : length, done: 0 };
    },

    moved(seat) {
      const { from, to, done } = this.move;
      return [to.x, to.y].map((ends, n) => from[seat][n] + done * (ends[seat] - from[seat][n]));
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
        this.picture.crowd.ids.forEach((id, seat) => id === null || pen.fillText(id, this.seat(seat)[0] + 9, this.seat(seat)[1] - 9));
      } else if (layer.kind === "crowd") {
        this.drawCrowd(pen);
      } else {
        pen.beginPath();
        pen.rect(area.left - 1, area.top - 1, area.width + 2, area.height + 2);
        pen.clip();
        pen.beginPath();
        if (layer.kind === "line") this.traceLine(pen, layer);
        if (layer.breaks) this.traceBreaks(pen, layer);
        else if (layer.kind === "ties") layer.seats.forEach((seat, n) => pen[n % 2 ? "lineTo" : "moveTo"](...this.seat(seat)));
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

    // Each link parts in the middle, and its halves shrink to stumps.
    traceBreaks(pen, { seats }) {
      seats.forEach((seat, n) => {
        const [x, y] = this.seat(seat), [farX, farY] = this.seat(seats[n ^ 1]);
        const stump = Math.min(0.3, 11 / Math.hypot(farX - x, farY - y)), share = 0.5 + this.move.done * (stump - 0.5);
        pen.moveTo(x, y);
        pen.lineTo(x + share * (farX - x), y + share * (farY - y));
      });
    },

    // Where a seat is on the canvas. One without a place is off it.
    seat(seat) {
      const { crowd } = this.picture, [x, y] = this.move ? this.moved(seat) : [crowd.x[seat], crowd.y[seat]];
      return x === null ? [NaN, NaN] : [this.area.x(x), this.area.y(y)];
    },

    drawCrowd(pen) {
      const { ids, kinds, looks, shades, palette } = this.picture.crowd;
      for (const [letter, look] of Object.entries(looks)) {
        const ofKind = [...ids.keys()].filter((seat) => kinds[seat] === letter);
        // A user's column may choose the colours. The shapes still tell the kinds.
        for (const [shade, colour] of shades ? Object.entries(palette) : [[null, look.colour]]) {
          const seats = shades ? ofKind.filter((seat) => shades[seat] === shade) : ofKind;
          this.drawLayer(pen, { kind: "points", seats, ids, shape: look.shape, colour });
        }
      }
    },

    drawPoints(pen, layer) {
      const area = this.area;
      const roomy = 0.27 * Math.sqrt((area.width * area.height) / (this.picture.crowd?.room || 1));
      const size = layer.size || Math.max(1.5, Math.min(roomy, area.height / 22, 10));
      const shape = new Path2D(this.outline(layer.shape, 0, 0, size * (layer.scale || 1) + (layer.pad || 0)));
      const origin = pen.getTransform();
      (layer.seats || layer.x).forEach((value, n) => {
        const [x, y] = layer.seats ? this.seat(value) : [area.x(value), area.y(layer.y[n])];
        if (Number.isNaN(x)) return;
        pen.setTransform(origin.a, 0, 0, origin.d, x * origin.a, y * origin.d);
        if (layer.hollow) pen.stroke(shape); else pen.fill(shape);
        if (layer.ids) this.$refs.canvas.targets.push({ id: layer.ids[value], x, y });
      });
    },

    // The canvas, with the title and the legend that the page writes above it.
    save() {
      const { canvas, holder } = this.$refs, { title, label, legend } = this.picture, style = getComputedStyle(holder);
      const sheet = document.createElement("canvas"), pen = sheet.getContext("2d"), scale = Math.max(2, window.devicePixelRatio);
      const width = Math.max(holder.clientWidth, 320) + 20, font = `12px ${style.fontFamily}`;
      let x = 10, y = 40;
      pen.font = font;
      const keys = legend.map((entry) => {
        const room = pen.measureText(entry.label).width + 30;
        if (x + room > width && x > 10) [x, y] = [10, y + 17];
        return { ...entry, x: (x += room) - room, y };
      });
      this.draw(scale);
      [sheet.width, sheet.height] = [width * scale, (y + 22 + holder.clientHeight) * scale];
      pen.scale(scale, scale);
      pen.fillStyle = this.$vuetify.theme.dark ? "#1e1e1e" : "#fff";
      pen.fillRect(0, 0, sheet.width, sheet.height);
      pen.drawImage(canvas, 10, y + 14, holder.clientWidth, holder.clientHeight);
      Object.assign(pen, { fillStyle: this.ink, font: `bold 14px ${style.fontFamily}`, textBaseline: "middle" });
      pen.fillText(title || label, 10, 18, width - 20);
      pen.font = font;
      keys.forEach((entry) => this.drawKey(pen, entry));
      Object.assign(document.createElement("a"), { href: sheet.toDataURL(), download: `${this.name}.png` }).click();
      this.draw();
    },

    drawKey(pen, { label, colour, shape, hollow, dash, alpha, x, y }) {
      const mark = new Path2D(this.outline(shape, x + 8, y, shape === "line" ? 8 : 5));
      pen.fillText(label, x + 19, y);
      pen.save();
      pen.fillStyle = pen.strokeStyle = colour === "ink" ? this.ink : colour;
      Object.assign(pen, { globalAlpha: alpha || 1, lineWidth: hollow ? 1.5 : 2.5 });
      pen.setLineDash(dash ? [4, 2] : []);
      if (hollow || shape === "line") pen.stroke(mark); else pen.fill(mark);
      pen.restore();
    },

    // The nearest spot that may be picked.
    snapped(spot) {
      const { x, y, pickable } = this.picture;
      return [x, y].map((axis, n) => {
        const by = pickable.by[n], most = Math.round(axis.max / by);
        return +(by * Math.min(Math.max(Math.round(spot[n] / by), 0), most)).toFixed(6);
      });
    },

    // The request that a click here makes: for the person under the mouse, or for the spot.
    under({ offsetX, offsetY }) {
      const area = this.area, { x, y, pickable } = this.picture;
      if (!area) return null;
      if (pickable) {
        const across = (offsetX - area.left) / area.width, up = (area.bottom - offsetY) / area.height;
        const inside = Math.min(across, up) >= 0 && Math.max(across, up) <= 1;
        return inside ? ["pick", ...this.snapped([x.min + across * (x.max - x.min), y.min + up * (y.max - y.min)])] : null;
      }
      let nearest = null, reach = 16;
      for (const target of this.$refs.canvas.targets) {
        const distance = Math.hypot(target.x - offsetX, target.y - offsetY);
        if (distance < reach) [nearest, reach] = [["select", String(target.id)], distance];
      }
      return nearest;
    },
    click(event) {
      const request = this.under(event);
      if (request) this.$emit("act", request);
    },
    hover(event) {
      const request = this.under(event), canvas = this.$refs.canvas;
      canvas.style.cursor = request ? "pointer" : "default";
      canvas.title = request?.[0] === "select" ? `Person ${request[1]}` : "";
    },
    press(event) {
      const { from, keys } = this.picture.pickable, spot = this.snapped(this.cursor || from);
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
      if (way) this.moveCursor(this.snapped(spot.map((value, n) => value + way[n] * keys[n])));
      else if (event.key === "Enter" || event.key === " ") this.$emit("act", ["pick", ...spot]);
      else return;
      event.preventDefault();
    },
    moveCursor(spot) {
      this.cursor = spot;
      this.redraw();
    },
  },
};
</script>

<style id="popper-picture">
.popper-picture, .popper-inspector {
  height: 100%;
  min-height: 260px;
  min-width: 0;
  padding: 6px 10px;
  border: 1px solid rgba(128, 136, 144, 0.35);
  border-radius: 8px;
  font-size: 13px;
  line-height: 1.35;
}
.popper-picture { display: flex; flex-direction: column; gap: 2px; }
.popper-heading { display: flex; flex-wrap: wrap; align-items: center; gap: 4px; }
.popper-heading b { margin-right: auto; font-size: 14px; }
.popper-heading button, .popper-heading input {
  padding: 2px 8px;
  border: 1px solid rgba(128, 136, 144, 0.35);
  border-radius: 5px;
  color: inherit;
}
.popper-heading button.on { background: #1f6fa8; color: #fff; }
.popper-menu { font-size: 12px; }
.popper-picture .popper-menu select { padding: 0 4px; border: 1px solid rgba(128, 136, 144, 0.35); border-radius: 5px; color: inherit; appearance: auto; }
.popper-legend { display: flex; flex-wrap: wrap; gap: 0 10px; font-size: 12px; }
/* Fixed columns, so that changing counts do not make the legend dance. */
.popper-legend.tabulate { display: grid; grid-template-columns: repeat(auto-fill, minmax(132px, 1fr)); gap: 0 2px; }
.popper-legend span { display: inline-flex; align-items: center; gap: 3px; white-space: nowrap; }
.popper-canvas { position: relative; flex: 1; min-height: 0; }
.popper-canvas canvas { position: absolute; width: 100%; height: 100%; }
.popper-picture .popper-canvas .popper-save { position: absolute; right: 0; bottom: 0; min-height: 0; padding: 0 4px; border: 1px solid rgba(128, 136, 144, 0.35); border-radius: 5px; color: inherit; font-size: 10px; }
.popper-note { font-size: 12px; opacity: 0.8; }
.popper-cursor { min-height: 1.35em; font-weight: 500; }
.popper-meter div { display: flex; height: 9px; margin: 2px 0; border-radius: 4px; overflow: hidden; background: rgba(128, 136, 144, 0.15); }
</style>
