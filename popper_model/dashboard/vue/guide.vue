<!-- The offer of the tour, and the tour itself. Its `state` comes from controls/tour.py. -->
<template>
  <div v-if="state || isOffered" class="popper-guide" data-test="guide">
    <span aria-live="polite"><b>{{ shown.title }}</b> {{ shown.text }}</span>
    <!-- A button keeps its element when its label changes, and so it keeps the focus. -->
    <button v-for="([label, request], place) in shown.buttons" :key="place" ref="buttons"
            :class="{ on: !place && request[0] !== 'tour_guess' }" @click="press(request)">{{ label }}</button>
  </div>
</template>

<script>
const OFFER = {
  title: "New here?",
  text: "Follow one person through one step. It takes two minutes.",
  buttons: [["Start the tour", ["tour"]], ["Skip", ["tour_end"]]],
};

module.exports = {
  props: ["state"],
  data() { return { isOffered: !this.wasSeen() }; },
  computed: { shown() { return this.state || OFFER; } },
  watch: {
    state(now, before) {
      if (this.wasPressed) this.$nextTick(() => this.$el.querySelector?.("button").focus({ preventScroll: true }));
      if (now && (this.wasPressed || now.pointsAt !== before?.pointsAt)) this.$emit("point", now.pointsAt);
      this.wasPressed = false;
    },
  },
  methods: {
    press(request) {
      this.wasPressed = true;
      if (["tour_end", "tour_return"].includes(request[0])) {
        this.isOffered = this.wasPressed = false;
        try { localStorage.setItem("popper-toured", "yes"); } catch { }
        this.$emit("end");
      }
      if (this.state || request[0] === "tour") this.$emit("act", request);
    },
    wasSeen() { try { return Boolean(localStorage.getItem("popper-toured")); } catch { return false; } },
    offerAgain() { this.isOffered = true; },
  },
};
</script>

<style id="popper-guide">
.popper-guide { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 8px; padding: 5px 12px; background: rgba(43, 135, 200, 0.14); font-size: 14px; }
.popper-guide span { flex: 1 1 260px; }
</style>
