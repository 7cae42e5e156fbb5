<!-- Draws a picture that marks.py describes. It knows nothing of the model. -->
<template>
  <div class="popper-picture" :data-picture="name">
    <div v-if="picture.title" class="popper-heading">
      <b>{{ picture.title }}</b>
      <button v-for="choice in picture.choices" :key="choice.label" :class="{ on: choice.on }"
              :aria-pressed="String(choice.on)" @click="choose(choice.label)">{{ choice.label }}</button>
    </div>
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
      <canvas ref="canvas" role="img" :aria-label="picture.title || name"
              @click="click" @mousemove="hover"></canvas>
    </div>
    <div v-if="picture.note" class="popper-note">{{ picture.note }}</div>
    <div v-if="picture.meter" class="popper-meter">
      {{ picture.meter.label }}
      <div><i v-for="(part, place) in picture.meter.parts" :key="place"
              :style="{ flexGrow: part.size, background: part.colour }"></i></div>
    </div>
  </div>
</template>

<script>
module.exports = {
  computed: {
    picture() { return Object.freeze(JSON.parse(this.spec)); },
  },
  watch: {
    spec() { this.redraw(); },
    "$vuetify.theme.dark"() { this.redraw(); },
  },
  mounted() {
    this.observers = [
      new ResizeObserver(() => this.redraw()),
      new IntersectionObserver((entries) => {
        this.inView = entries[entries.length - 1].isIntersecting;
        this.redraw();
      }),
    ];
    this.observers.forEach((observer) => observer.observe(this.$refs.holder));
  },
  destroyed() {
    cancelAnimationFrame(this.frame);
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
      cancelAnimationFrame(this.frame);
      if (this.inView) this.frame = requestAnimationFrame(() => this.draw());
    },

    draw() {
      const { canvas, holder } = this.$refs;
      const width = holder.clientWidth, height = holder.clientHeight, ratio = window.devicePixelRatio;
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
        const value = +(n * stride).toFixed(6);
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
      } else {
        pen.beginPath();
        pen.rect(area.left - 1, area.top - 1, area.width + 2, area.height + 2);
        pen.clip();
        pen.beginPath();
        if (layer.kind === "line") layer.x.forEach((x, n) => pen.lineTo(area.x(x), area.y(layer.y[n])));
        for (let n = 0, ends = layer.ends || []; n < ends.length; n += 4) {
          const at = [area.x(ends[n]), area.y(ends[n + 1]), area.x(ends[n + 2]), area.y(ends[n + 3])];
          if (layer.kind === "boxes") {
            const [x0, y0, x1, y1] = at.map(Math.round);
            pen.fillRect(x0, y1, x1 - x0, y0 - y1);
          } else {
            pen.moveTo(at[0], at[1]);
            pen.lineTo(at[2], at[3]);
          }
        }
        pen.stroke();
      }
      pen.restore();
    },

    drawPoints(pen, layer) {
      const area = this.area;
      const roomy = 0.27 * Math.sqrt((area.width * area.height) / (this.picture.crowd || 1));
      const size = layer.size || Math.max(1.5, Math.min(roomy, area.height / 22, 10));
      const shape = new Path2D(this.outline(layer.shape, 0, 0, size * (layer.scale || 1) + (layer.pad || 0)));
      const origin = pen.getTransform();
      layer.x.forEach((value, n) => {
        const x = area.x(value), y = area.y(layer.y[n]);
        pen.setTransform(origin.a, 0, 0, origin.d, x * origin.a, y * origin.d);
        if (layer.hollow) pen.stroke(shape); else pen.fill(shape);
        if (layer.ids) this.$refs.canvas.targets.push({ id: layer.ids[n], x, y });
      });
    },

    // The id of the point under the mouse, or the values there if any spot can be picked.
    under({ offsetX, offsetY }) {
      const area = this.area, { x, y, clickAnywhere } = this.picture;
      if (!area) return null;
      if (clickAnywhere) {
        const across = (offsetX - area.left) / area.width, up = (area.bottom - offsetY) / area.height;
        const inside = Math.min(across, up) >= 0 && Math.max(across, up) <= 1;
        return inside ? [x.min + across * (x.max - x.min), y.min + up * (y.max - y.min)] : null;
      }
      let nearest = null, reach = 16;
      for (const target of this.$refs.canvas.targets) {
        const distance = Math.hypot(target.x - offsetX, target.y - offsetY);
        if (distance < reach) [nearest, reach] = [target.id, distance];
      }
      return nearest;
    },
    click(event) {
      const found = this.under(event);
      if (found !== null) this.pick(typeof found === "number" ? String(found) : found);
    },
    hover(event) {
      const found = this.under(event), canvas = this.$refs.canvas;
      canvas.style.cursor = found === null ? "default" : "pointer";
      canvas.title = typeof found === "number" ? `Person ${found}` : "";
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
.popper-legend { display: flex; flex-wrap: wrap; gap: 0 10px; font-size: 12px; }
/* Fixed columns, so that changing counts do not make the legend dance. */
.popper-legend.tabulate { display: grid; grid-template-columns: repeat(4, minmax(max-content, 1fr)); gap: 0 4px; }
.popper-legend.tabulate span:nth-child(5), .popper-legend.tabulate span:nth-child(6) { min-width: 118px; }
.popper-legend span { display: inline-flex; align-items: center; gap: 3px; white-space: nowrap; }
.popper-canvas { position: relative; flex: 1; min-height: 0; }
.popper-canvas canvas { position: absolute; width: 100%; height: 100%; }
.popper-note { font-size: 12px; opacity: 0.8; }
.popper-meter div { display: flex; height: 9px; margin: 2px 0; border-radius: 4px; overflow: hidden; background: rgba(128, 136, 144, 0.15); }
</style>
