<!-- Play runs here: the next step is asked for only when the last has arrived, so none pile up. -->
<template>
  <div class="popper-toolbar">
    <h1>Popper model</h1>
    <!-- Not `disabled`, which would drop the keyboard's focus when a run ends. -->
    <button class="on play" :aria-disabled="String(!state.canAdvance)" @click="toggle">{{ playing ? "Pause" : "Play" }}</button>
    <button :aria-disabled="String(!state.canGoBack)" title="One step back" @click="move('back')">Back</button>
    <button :aria-disabled="String(!state.canAdvance)" title="One whole step" @click="move('step')">Step</button>
    <button v-if="!saved" :aria-disabled="String(!state.canAdvance)" title="One stage of a step" @click="move('stage')">Stage</button>
    <button v-if="!saved" :class="{ waiting: state.waiting }" title="Start again with the controls' values" @click="move('reset')">Reset</button>
    <label class="when">
      <span>Step <b data-test="step">{{ dragged === null ? state.step + (state.stage ? 1 : 0) : dragged }}</b><template v-if="state.stage && dragged === null">, stage {{ state.stage }}</template></span>
      <input type="range" min="0" :max="state.furthest" :value="dragged === null ? state.step : dragged"
             :disabled="!state.furthest" aria-label="Go to step" @input="drag" @change="move('go_to', dragged)" />
    </label>
    <select v-model.number="speed" aria-label="Speed">
      <option v-for="rate in [1, 3, 10, 20]" :key="rate" :value="rate">{{ rate }} per second</option>
      <option :value="1000">Top speed</option>
    </select>
    <button v-if="!saved" :class="{ on: state.inExperiment }" :aria-pressed="String(state.inExperiment)" title="Would it happen again?"
            @click="$emit('act', [state.inExperiment ? 'many_close' : 'many_open'])">Run many seeds</button>
  </div>
</template>

<script>
module.exports = {
  props: ["state", "resume", "saved", "unanswered"], // `resume` is the speed of a Play that a reload cut short
  data() { return { playing: false, beat: 0, speed: 20, dragged: null }; },
  watch: {
    state(now) {
      if (!this.dragging && !this.unanswered) this.dragged = null; // an earlier answer must not move the slider
      if (now.beat < this.beat) return; // this answers something older than Play's last request
      this.playing = this.playing && now.playing;
      clearTimeout(this.timer);
      if (this.playing) this.timer = setTimeout(() => this.tick(), this.due - performance.now());
    },
  },
  mounted() {
    if (!this.resume) return;
    this.speed = this.resume;
    this.toggle();
  },
  destroyed() { this.playing = false; },
  methods: {
    toggle() {
      this.playing = !this.playing; // if the run has ended, the answer undoes this
      clearTimeout(this.timer);
      if (this.playing) this.tick(true); else this.$emit("act", ["pause"]);
    },
    tick(pressed = false) {
      if (!this.playing) return;
      const now = performance.now(), interval = 1000 / this.speed;
      // Keep to the beat after a late frame, but do not race to make up for a pause.
      this.due = (now - this.due < 100 ? Math.min(this.due, now) : now) + interval;
      this.beat = Math.max(this.beat, this.state.beat) + 1;
      this.$emit("act", ["play", this.beat, pressed]);
    },
    drag({ target }) {
      this.playing = false;
      this.dragging = true;
      this.dragged = Number(target.value);
    },
    move(...request) {
      this.playing = this.dragging = false;
      this.$emit("act", request);
    },
  },
};
</script>

<style id="popper-toolbar">
.popper-toolbar { display: flex; flex: 1; flex-wrap: wrap; align-items: center; gap: 6px; font-size: 14px; }
.popper-toolbar h1 { width: 250px; font-size: 19px; font-weight: 500; }
.popper-toolbar .play { width: 70px; }
.popper-toolbar .when { display: flex; flex: 1; align-items: center; min-width: 140px; margin: 0 4px; }
.popper-toolbar .when span { min-width: 70px; margin-right: 6px; white-space: nowrap; }
.popper-toolbar .when input { flex: 1; min-width: 0; }
</style>
