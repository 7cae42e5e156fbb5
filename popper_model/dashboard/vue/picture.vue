<!-- Shows a picture that marks.py describes, and takes clicks and keys. It knows nothing of the model. -->
<template>
  <div class="popper-picture" :data-picture="name">
    <div v-if="picture.title || (picture.menus || []).length" class="popper-heading">
      <b v-if="picture.title">{{ picture.title }}</b>
      <label v-for="menu in picture.menus" :key="menu.name" class="popper-menu">{{ menu.label }}
        <select :value="menu.value" :data-menu="menu.name" @change="$emit('act', ['show', menu.name, $event.target.value])">
          <option v-for="option in menu.options" :key="option">{{ option }}</option>
        </select>
      </label>
    </div>
    <div class="popper-legend" :class="{ tabulate: picture.tabulate }">
      <span v-for="(entry, place) in picture.legend" :key="place">
        <svg width="16" height="14" viewBox="-8 -7 16 14" :opacity="entry.alpha">
          <path :d="outline(entry.shape, 0, 0, entry.shape === 'line' ? 8 : 5)"
                :fill="entry.hollow ? 'none' : css(entry.colour)" :stroke="css(entry.colour)"
                :stroke-width="entry.shape === 'line' ? 2.5 : entry.hollow ? 1.5 : 0"
                :stroke-dasharray="entry.dash ? '4 2' : null" />
        </svg><popper-words :text="entry.label"></popper-words>
      </span>
    </div>
    <div class="popper-canvas" ref="holder">
      <canvas ref="canvas" :role="picture.pickable ? 'application' : 'img'" :aria-label="picture.title || picture.label"
              :tabindex="picture.pickable ? 0 : null" @click="click" @mousemove="hover" @keydown="press" @blur="moveCursor(null)"></canvas>
      <button class="popper-save" :aria-label="'Save as PNG: ' + (picture.title || picture.label)" title="Save this picture for a report" @click="save">PNG</button>
    </div>
    <div v-if="picture.pickable" class="popper-note popper-cursor" role="status">{{ cursorWords }}</div>
    <div v-if="picture.note" class="popper-note"><popper-words :text="picture.note"></popper-words></div>
    <div v-if="picture.meter" class="popper-meter">
      {{ picture.meter.label }}
      <div><i v-for="(part, place) in picture.meter.parts" :key="place"
              :style="{ flexGrow: part.size, background: part.colour }"></i></div>
    </div>
  </div>
</template>

<script>
// include drawing.js
// include motion.js
// include png.js
// include terms.js
module.exports = {
  components,
  props: ["name", "state"],
  data() { return { cursor: null }; },
  computed: {
    picture() { return this.state; },
    cursorWords() {
      if (!this.cursor) return "";
      const [x, y] = this.cursor, { layers, x: across, y: up } = this.picture;
      if (this.picture.pickable.among) return `${across.label} ${x}`;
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
    ...drawing, ...motion, ...png,
    css(colour) { return colour === "ink" ? "currentColor" : colour; },

    redraw() {
      if (this.inView && !this.frame) this.frame = requestAnimationFrame(() => { this.frame = null; this.draw(); });
    },

    // The nearest spot that may be picked.
    snapped(spot) {
      const { x, y, pickable } = this.picture, gap = (value) => Math.abs(value - spot[0]);
      if (pickable.among) return [pickable.among.reduce((best, value) => (gap(value) < gap(best) ? value : best)), (y.min + y.max) / 2];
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
      const { among, from = [among[0], 0], keys } = this.picture.pickable, spot = this.snapped(this.cursor || from);
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[event.key];
      if (way && among) this.moveCursor([among[among.indexOf(spot[0]) + way[0]] ?? spot[0], spot[1]]);
      else if (way) this.moveCursor(this.snapped(spot.map((value, n) => value + way[n] * keys[n])));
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
// include terms.css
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
.popper-picture { position: relative; display: flex; flex-direction: column; gap: 2px; }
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
.popper-legend.tabulate { display: grid; grid-template-columns: repeat(auto-fill, minmax(140px, 1fr)); gap: 0 2px; }
.popper-legend > span { display: inline-flex; align-items: center; gap: 3px; white-space: nowrap; }
.popper-canvas { position: relative; flex: 1; min-height: 0; }
.popper-canvas canvas { position: absolute; width: 100%; height: 100%; }
.popper-picture .popper-canvas .popper-save { position: absolute; right: 0; bottom: 0; min-height: 0; padding: 0 4px; border: 1px solid rgba(128, 136, 144, 0.35); border-radius: 5px; color: inherit; font-size: 10px; }
.popper-picture:not(:hover, :focus-within) .popper-save { opacity: 0; }
.popper-note { font-size: 12px; opacity: 0.8; }
.popper-cursor { min-height: 1.35em; font-weight: 500; }
.popper-meter div { display: flex; height: 9px; margin: 2px 0; border-radius: 4px; overflow: hidden; background: rgba(128, 136, 144, 0.15); }
</style>
