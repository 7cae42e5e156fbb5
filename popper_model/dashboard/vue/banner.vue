<template>
  <div class="popper-banner" :style="{ borderColor: state.colour, background: state.colour + '22' }">
    <div><b data-test="outcome"><popper-words :text="state.headline"></popper-words></b> {{ state.detail }}</div>
    <div v-if="state.line" data-test="line"><popper-words :text="state.line"></popper-words></div>
    <!-- Only the verdict is spoken: the figures change at every step. -->
    <span class="spoken" role="status">{{ state.headline }}</span>
  </div>
</template>

<script>
// include terms.js
module.exports = { components, props: ["state"] };
</script>

<style id="popper-banner">
// include terms.css
.popper-banner { position: relative; padding: 4px 10px; border-left: 6px solid; border-radius: 6px; font-size: 13px; line-height: 1.4; }
.popper-banner .spoken { position: absolute; clip-path: inset(50%); white-space: nowrap; }
.popper-banner b { margin-right: 6px; font-size: 16px; }
</style>
