<!-- One part of the page on its own, as a panel for Mesa's SolaraViz. -->
<template>
  <component :is="'popper-' + part" :state="state" :name="name" data-lm-suppress-shortcuts="true" @keydown.native.stop @act="ask" />
</template>

<script>
module.exports = {
  computed: {
    state() { return Object.freeze(JSON.parse(this.spec)); },
  },
};
</script>
