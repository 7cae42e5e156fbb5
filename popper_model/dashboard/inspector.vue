<!-- The inspector's heading: who is selected, ways to pick someone else, and the sentence. -->
<template>
  <div class="popper-person">
    <div class="popper-heading">
      <b><span data-test="name">{{ person.name }}</span>
        <small v-if="person.kind" :style="{ borderColor: person.colour }">{{ person.kind }}</small></b>
      <input type="text" inputmode="numeric" placeholder="id" aria-label="Person's id" @change="typed" />
      <button title="The person with the next id" @click="request('next')">Next</button>
      <button title="The insider closest to changing its mind" @click="request('nearest')">Nearest threshold</button>
    </div>
    <p v-if="error" role="alert"><b>{{ error }}</b></p>
    <p v-else data-test="sentence">{{ person.sentence }}</p>
  </div>
</template>

<script>
module.exports = {
  methods: {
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
.popper-person small { margin-left: 4px; border-bottom: 3px solid; font-size: 12px; font-weight: normal; }
.popper-person input { width: 52px; }
.popper-inspector .popper-person p { min-height: 4.05em; margin: 3px 0 2px; }
</style>
