<!-- The inspector's heading: who is selected, the sentence, and ways to look closer or reach in. -->
<template>
  <div class="popper-person">
    <div class="popper-heading">
      <b><span data-test="name">{{ state.name }}</span>
        <small v-if="state.kind" :style="{ borderColor: state.colour }"><popper-words :text="state.kind"></popper-words></small></b>
      <button v-for="(label, name) in tools" :key="name" :class="{ on: tool === name }" :aria-expanded="String(tool === name)" @click="toggle(name)">{{ label }}</button>
    </div>
    <div v-if="tool === 'find'" class="popper-heading tool">
      <input type="text" inputmode="numeric" placeholder="id" aria-label="Person's id" @change="typed" />
      <button title="The person with the next id" @click="request('next')">Next</button>
      <button title="The insider whose outsider share is closest to its tolerance" @click="request('nearest')">Nearest threshold</button>
    </div>
    <div v-if="tool === 'change' && state.editable" class="popper-heading tool">
      <span v-if="state.editable.isInsider">
        <label>Tolerance <input type="text" inputmode="decimal" v-model="tolerance" aria-label="Its new tolerance, in percent" @keydown.enter="edit('tolerance', tolerance)" /> %</label>
        <button @click="edit('tolerance', tolerance)">Set</button>
      </span>
      <span>
        <label>Tie to <input type="text" inputmode="numeric" placeholder="id" v-model="other" aria-label="The other person's id" /></label>
        <button @click="edit('befriend', other)">Make</button>
      </span>
      <span>
        <select ref="tie" aria-label="The tie to drop">
          <option v-for="tie in state.ties" :key="tie.id" :value="tie.id">{{ tie.label }}</option>
        </select>
        <button :aria-disabled="String(!state.ties.length)" @click="$refs.tie.value && edit('unfriend', $refs.tie.value)">Drop</button>
      </span>
    </div>
    <small v-if="state.handover" class="handover" data-test="handover">{{ state.handover }}</small>
    <b v-if="state.error" role="alert">{{ state.error }}</b>
    <p><span data-test="sentence"><popper-words :text="state.sentence"></popper-words></span>
      <i v-if="state.hints && state.hints.length" data-test="hints">{{ state.hints.join(" ") }}</i></p>
    <div v-if="state.values" class="values" data-test="values"><span v-for="value in state.values" :key="value">{{ value }}</span></div>
    <div v-if="state.rule" class="rules" data-test="rule" tabindex="0">
      <div v-for="(listing, place) in state.rule" :key="place">
        <small>{{ listing.place }}</small>
        <pre v-if="listing.code">{{ listing.code }}</pre>
        <div v-if="listing.numbers.length" class="numbers">Now: {{ listing.numbers.join(", ") }}</div>
      </div>
    </div>
  </div>
</template>

<script>
// include terms.js
module.exports = {
  components,
  props: ["state", "live"], // only a live page can show code, or change anyone
  data() { return { tool: "", tolerance: "", other: "" }; },
  computed: {
    tools() { return this.live ? { find: "Find", change: "Change", rule: "Show the rule" } : { find: "Find" }; },
  },
  methods: {
    toggle(name) {
      const before = this.tool;
      this.tool = before === name ? "" : name;
      for (const part of ["rule", "change"]) if ([before, this.tool].includes(part)) this.$emit("act", ["unfold", part, this.tool === part]);
      if (this.tool === "change" && this.state.editable) this.request(this.state.editable.id); // so that the page does not pick another
    },
    request(wanted) { this.$emit("act", ["select", wanted]); },
    edit(name, word) { this.$emit("act", ["edit_person", this.state.editable.id, name, word]); },
    typed({ target }) {
      if (target.value.trim()) this.request(target.value);
      target.value = "";
    },
  },
};
</script>

<style id="popper-inspector">
// include terms.css
.popper-inspector { display: grid; grid-template: auto minmax(0, 1fr) / minmax(0, 2fr) minmax(0, 3fr); gap: 0 8px; }
.popper-inspector .popper-picture { min-height: 0; padding: 0; border: 0; }
.popper-person { grid-column: 1 / -1; position: relative; min-width: 0; }
.popper-person .handover { display: block; font-size: 12px; font-style: italic; }
.popper-person b small { margin-left: 4px; border-bottom: 3px solid; font-size: 12px; font-weight: normal; }
.popper-person .values { display: flex; flex-wrap: wrap; gap: 0 14px; font-weight: 500; }
.popper-person .tool { gap: 4px 14px; margin: 4px 0; }
.popper-person input { width: 52px; }
.popper-inspector .popper-person p { min-height: 2.7em; margin: 3px 0 2px; }
/* The rule takes the place of the two pictures. */
.popper-inspector:has(.rules) { grid-template-rows: minmax(0, 1fr); }
.popper-inspector:has(.rules) .popper-picture { display: none; }
.popper-person:has(.rules) { display: flex; flex-direction: column; }
.popper-person:has(.rules) > * { flex: none; }
.popper-person:has(.rules) > .rules { flex: 1; overflow: auto; }
.popper-person .rules small { font-size: 11.5px; opacity: 0.8; }
.popper-person .rules pre { padding: 3px 6px; border-radius: 5px; background: rgba(128, 136, 144, 0.15); font-size: 11.5px; white-space: pre-wrap; overflow-wrap: anywhere; }
.popper-person .numbers { margin-bottom: 4px; font-size: 12px; font-weight: 500; }
</style>
