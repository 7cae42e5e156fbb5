<!-- The inspector's heading: who is selected, ways to pick someone else, and the sentence. -->
<template>
  <div class="popper-person">
    <div class="popper-heading">
      <b><span data-test="name">{{ state.name }}</span>
        <small v-if="state.kind" :style="{ borderColor: state.colour }">{{ state.kind }}</small></b>
      <input type="text" inputmode="numeric" placeholder="id" aria-label="Person's id" @change="typed" />
      <button title="The person with the next id" @click="request('next')">Next</button>
      <button title="The insider whose outsider share is closest to its tolerance" @click="request('nearest')">Nearest threshold</button>
    </div>
    <small v-if="state.handover" class="handover" data-test="handover">{{ state.handover }}</small>
    <b v-if="state.error" role="alert">{{ state.error }}</b>
    <p data-test="sentence">{{ state.sentence }}</p>
    <div v-if="state.values" class="values" data-test="values"><span v-for="value in state.values" :key="value">{{ value }}</span></div>
  </div>
</template>

<script>
module.exports = {
  props: ["state"],
  methods: {
    request(wanted) { this.$emit("act", ["select", wanted]); },
    typed({ target }) {
      if (target.value.trim()) this.request(target.value);
      target.value = "";
    },
  },
};
</script>

<style id="popper-inspector">
.popper-inspector { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 2fr) minmax(0, 3fr); gap: 0 8px; }
.popper-inspector .popper-picture { min-height: 0; padding: 0; border: 0; }
.popper-person { grid-column: 1 / -1; }
.popper-person .handover { display: block; font-size: 12px; font-style: italic; }
.popper-person b small { margin-left: 4px; border-bottom: 3px solid; font-size: 12px; font-weight: normal; }
.popper-person .values { display: flex; flex-wrap: wrap; gap: 0 14px; font-weight: 500; }
.popper-person input { width: 52px; }
.popper-inspector .popper-person p { min-height: 2.7em; margin: 3px 0 2px; }
</style>
