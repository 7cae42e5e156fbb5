<template>
  <div class="popper-banner" :style="{ borderColor: state.colour, background: state.colour + '22' }">
    <div><b data-test="outcome">{{ state.headline }}</b> {{ state.detail }}</div>
    <div v-if="line" data-test="line">{{ line }}</div>
  </div>
</template>

<style id="popper-banner">
.popper-banner { padding: 4px 10px; border-left: 6px solid; border-radius: 6px; font-size: 13px; line-height: 1.4; }
.popper-banner b { margin-right: 6px; font-size: 16px; }
</style>
