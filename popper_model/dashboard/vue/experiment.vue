<!-- Many runs of the setting on the page. `state` comes from experiment_form.py, and `found` from the queue. -->
<template>
  <section class="popper-experiment" aria-label="Many runs" data-test="experiment">
    <div class="strip">
      <h2>{{ areFutures ? "What may come from here?" : "Would it happen again?" }}</h2>
      <button @click="act('many_close')">Back to the run</button>
    </div>
    <div class="strip form">
      <label>Start from
        <select :value="state.start" data-ask="start" @change="ask('start', $event)">
          <option value="">new societies</option>
          <option v-for="step in starts" :key="step" :value="step">step {{ step }} of this run</option>
        </select>
      </label>
      <label>Vary
        <select :value="state.vary" data-ask="vary" @change="ask('vary', $event)">
          <option value="">only the seed</option>
          <option v-for="option in state.options" :key="option.name" :value="option.name">{{ option.title }}</option>
        </select>
      </label>
      <label v-for="(label, name) in fields" :key="name">{{ label }}
        <input type="text" inputmode="decimal" :data-ask="name" :value="shown(name, state[name])"
               @input="draft(name, $event)" @change="ask(name, $event)" />
      </label>
      <label v-if="state.control !== null">
        <input type="checkbox" :checked="state.control" @change="act('many_ask', 'control', $event.target.checked)" /> Compare with the stock model
      </label>
    </div>

    <div v-if="problem" class="strip problem">
      <span role="alert" data-test="problem">{{ problem }}</span>
      <button v-if="found.isStuck || searched.isStuck" title="For a model that is only slow" @click="act('allow_longer')">Allow longer</button>
    </div>
    <div v-if="state.hint" class="notes">{{ state.hint }}</div>
    <div v-if="state.leftOut" class="notes" data-test="left-out">{{ state.leftOut }}</div>
    <div v-if="status" class="strip">
      <progress v-if="isWorking" :value="work.done || 0" :max="work.total" aria-label="Runs that have finished"></progress>
      <span data-test="progress" :role="isWorking ? null : 'status'">{{ status }}</span>
      <button v-if="isWorking" @click="act('many_stop')">Stop</button>
      <button v-else-if="state.isStopped" @click="act('many_open')">Run again</button>
      <button v-else-if="!state.search" title="The intervals then get narrower" @click="act('many_ask', 'runs', 2 * state.runs)">Make twice as many</button>
    </div>

    <div v-if="found.comparison && found.comparison.length" class="comparison" data-test="comparison">{{ found.comparison.join("\n") }}</div>
    <div class="results" :class="{ alone: state.vary }">
      <div data-test="shares">
        <div v-for="share in found.shares" :key="share.outcome" class="share" :class="{ unseen: !share.isSeen }" :style="{ borderColor: share.colour }">
          <b>{{ share.sentences[0] }}</b>
          <div>{{ share.sentences[1] }}</div>
          <button v-if="share.isSeen && !areFutures" @click="act('many_find', share.outcome)">Show me one that ends in {{ share.words }}</button>
        </div>
        <p v-if="state.command" class="notes">{{ state.aboutEngine }} The shares describe this model, and are no forecast.</p>
      </div>
      <div><slot :pictures="pictures"></slot></div>
    </div>

    <div v-if="state.command" class="notes" data-test="notes">
      <p v-for="note in found.notes" :key="note">{{ note }}</p>
      <div class="strip">
        <button @click="act('many_save')">Save experiment.toml</button>
        <button v-for="name in found.files" :key="name" @click="$emit('fetch', [state.key, name])">Save {{ name }}</button>
      </div>
      <p>With experiment.toml, this command gives the same numbers:
        <code class="popper-command" data-test="sweep"><template v-for="word in state.command.split(' ')"><span>{{ word }}</span>{{ " " }}</template></code></p>
    </div>
  </section>
</template>

<script>
// include drafts.js
module.exports = {
  mixins: [drafts],
  props: ["state", "found", "searched"], // `searched` is how far the search for a seed has got
  computed: {
    areFutures() { return this.state.start !== ""; },
    starts() { return [...new Set([this.state.start, this.state.shownStep])].filter((step) => step !== ""); },
    fields() { return this.state.vary ? { low: "From", high: "To", runs: "Runs at each value", steps: "Steps" } : { runs: "Runs", steps: "Steps" }; },
    problem() { return this.state.refusal || this.found.error || this.searched.error; },
    work() { return this.state.search ? { ...this.searched, total: this.state.search.total } : { ...this.found, total: this.state.total }; },
    isWorking() { return !this.work.isOver && Boolean(this.state.search || (this.state.key && !this.state.isStopped)); },
    status() {
      const { done = 0, total, waitsFor, isOver, seed } = this.work;
      if (this.problem || seed) return "";
      if (this.state.search && isOver) return `None of ${total} seeds ended so on the page's engine. The outcome is rare here.`;
      if (this.state.search) return `Looking for such a run on the page's engine, which is slower. Seeds tried: ${done}.`;
      if (isOver) return total === 1 ? "The run has finished." : `All ${total} runs have finished.`;
      if (this.state.isStopped) return `Stopped after ${done} of ${total} runs.`;
      return waitsFor || (done ? `${done} of ${total} runs have finished.` : "Waiting for the first run…");
    },
    pictures() {
      return Object.entries(this.found.pictures || {}).map(([name, picture]) => {
        const { layers = [], legend = [] } = this.state.marks[name] || {};
        return Object.freeze({ ...picture, name, layers: [...picture.layers, ...picture.above, ...layers], legend: [...picture.legend, ...legend] });
      });
    },
  },
  methods: {
    act(...request) { this.$emit("act", request); },
    ask(name, { target }) { this.act("many_ask", name, target.value.trim()); },
  },
};
</script>

<style id="popper-experiment">
.popper-experiment { display: flex; flex-direction: column; gap: 8px; max-width: 1200px; font-size: 14px; }
.popper-experiment h2 { margin-right: auto; font-size: 19px; font-weight: 500; }
.popper-experiment .strip { display: flex; flex-wrap: wrap; align-items: center; gap: 6px 14px; }
.popper-experiment .form input[type="text"] { width: 68px; text-align: right; }
.popper-experiment .problem { padding: 6px 10px; border: 2px solid #d5490a; border-radius: 8px; overflow-wrap: anywhere; }
.popper-experiment .results { display: grid; grid-template-columns: minmax(0, 2fr) minmax(0, 3fr); gap: 10px; }
.popper-experiment .results.alone { grid-template-columns: minmax(0, 1fr); }
.popper-experiment .results .popper-picture { height: 236px; min-height: 0; margin-bottom: 6px; }
.popper-experiment .results.alone .popper-picture { height: 380px; }
.popper-experiment .share { margin-bottom: 12px; padding: 2px 10px; border-left: 6px solid; }
.popper-experiment .share b { font-size: 19px; font-weight: 500; }
.popper-experiment .share.unseen b { font-size: 14px; }
.popper-experiment .share button { margin-top: 4px; }
.popper-experiment .results.alone [data-test="shares"] { order: 1; }
.popper-experiment .comparison { white-space: pre-wrap; }
.popper-experiment .notes { font-size: 13px; }
.popper-experiment .notes p { margin: 5px 0; overflow-wrap: anywhere; }
@container (max-width: 900px) { .popper-experiment .results { grid-template-columns: minmax(0, 1fr); } }
</style>
