<!-- Support for the radicals against the threshold: the one reading that decides the herd. -->
<template>
  <div class="popper-gauge" data-test="gauge">
    <div><b><popper-words text="Support"></popper-words> for the radicals</b> <span data-test="support">{{ state.reading }}</span></div>
    <div class="track" role="meter" aria-label="Support for the radicals" aria-valuemin="0" aria-valuemax="1"
         :aria-valuenow="state.support" :aria-valuetext="state.reading + '. ' + state.limit">
      <i v-for="(part, place) in state.parts" :key="place" :style="{ width: along(part.size), background: part.colour }"></i>
      <u :style="{ left: along(state.threshold) }"></u>
    </div>
    <div class="keys">
      <span v-for="(part, place) in state.parts" :key="place"><i :style="{ background: part.colour }"></i>{{ part.label }}</span>
      <span><u></u><popper-words :text="state.limit"></popper-words></span>
    </div>
  </div>
</template>

<script>
// include terms.js
module.exports = {
  components,
  props: ["state"],
  methods: {
    along(share) { return `${(100 * share) / Math.min(1, Math.max(1.3 * this.state.threshold, this.state.support))}%`; },
  },
};
</script>

<style id="popper-gauge">
// include terms.css
.popper-gauge { position: relative; padding: 5px 10px; border: 1px solid rgba(128, 136, 144, 0.35); border-radius: 8px; font-size: 13px; line-height: 1.35; }
.popper-gauge b { margin-right: 4px; font-size: 14px; }
.popper-gauge .track { position: relative; display: flex; height: 14px; margin: 5px 0; background: rgba(128, 136, 144, 0.18); }
.popper-gauge .track u { position: absolute; top: -4px; bottom: -4px; margin-left: -1px; }
.popper-gauge u { border-left: 3px solid; }
.popper-gauge .keys { display: flex; flex-wrap: wrap; gap: 0 9px; font-size: 12px; }
.popper-gauge .keys > span { display: inline-flex; align-items: center; gap: 3px; }
.popper-gauge .keys i { width: 9px; height: 9px; }
.popper-gauge .keys u { height: 12px; }
</style>
