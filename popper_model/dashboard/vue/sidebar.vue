<!-- Presets, parameters and files. What they show comes from controls/sidebar.py. -->
<template>
  <section class="popper-sidebar" aria-label="Settings">
    <div class="scrolls">
      <div class="pairs presets">
        <button v-for="preset in state.presets" :key="preset.name" :class="{ on: preset.on }" @click="act(['preset', preset.name])">{{ preset.name }}</button>
      </div>

      <p class="about" data-test="preset">{{ (state.presets.find((preset) => preset.on) || {}).about || "This setting is none of the presets." }}</p>
      <div v-for="change in state.changes" :key="change.step + '/' + change.place" class="change">
        <span>{{ change.lasts ? "From" : "At" }} step {{ change.step }}: {{ change.text }}</span>
        <button @click="act(['remove_change', change.step, change.place])">Remove</button>
      </div>

      <details v-for="common in [true, false]" :key="String(common)" :open="common && opensSettings">
        <summary>{{ common ? "Settings" : "More settings" }}</summary>
        <div v-for="c in state.controls.filter((each) => each.common === common)" :key="c.name"
             class="control" :class="{ waiting: c.waiting }" :data-control="c.name">
          <label>
            <b>{{ c.title }}</b>
            <input v-if="c.type === 'text'" type="text" :disabled="c.fixed"
                   :value="shown(c.name, c.value)" @input="draft(c.name, $event)" @change="edit(c.name, $event.target.value)" />
            <input v-if="c.type === 'flag'" type="checkbox" :checked="c.value" @change="edit(c.name, String($event.target.checked))" />
            <select v-if="c.type === 'choice'" :value="c.value" @change="edit(c.name, $event.target.value)">
              <option v-for="option in c.options" :key="option">{{ option }}</option>
            </select>
          </label>
          <input v-if="c.type === 'text' && c.slider.length" type="range" :min="c.slider[0]" :max="c.slider[1]" :step="c.slider[2]" :disabled="c.fixed"
                 :aria-label="c.title + ' slider'" :value="shown(c.name, c.value)"
                 @input="draft(c.name, $event)" @change="edit(c.name, $event.target.value)" />
          <small>{{ c.fixed ? "Set by the network." : c.help }}</small>
        </div>
        <template v-if="common">
          <div class="control" data-control="random_seed">
            <label>
              <b>Seed</b>
              <input type="text" class="seed" aria-label="Seed" :value="shown('random_seed', state.seed)"
                     @input="draft('random_seed', $event)" @change="edit('random_seed', $event.target.value)" />
              <button @click="act(['new_seed'])">New seed</button>
            </label>
            <small>The same seed gives the same run.</small>
          </div>

          <div class="control" data-control="influx">
            <label>
              <b>Wave %</b>
              <input type="text" v-model="wave" aria-label="Size of a wave, in percent" @keydown.enter="act(['wave', wave])" />
              <button @click="act(['wave', wave])">Send wave</button>
            </label>
            <small>Outsiders who arrive in the next step, per hundred people.</small>
          </div>
        </template>
      </details>

      <details>
        <summary>Your own network</summary>
        <div class="pairs">
          <label class="popper-upload">Upload a network<input type="file" @change="upload('load_network', $event)" /></label>
          <button v-if="state.hasUpload" @click="act(['show_upload'])">See what was read</button>
        </div>
        <small>A class survey, a table of links, a matrix or a graph file.</small>
      </details>

      <details>
        <summary>Save and share</summary>
        <div class="pairs">
          <button @click="act(['save_csv'])">Download CSV</button>
          <button @click="copy">{{ copied ? "Copied" : "Copy command" }}</button>
          <button @click="act(['save_scenario'])">Save scenario</button>
          <label class="popper-upload">Load scenario<input type="file" accept=".toml,.txt" @change="upload('load_scenario', $event)" /></label>
          <button title="One file that plays this run in any browser" @click="act(['save_page'])">Save as web page</button>
        </div>
        <code ref="command" class="popper-command" data-test="command"><template v-for="word in command.split(' ')"><span>{{ word }}</span>{{ " " }}</template></code>
        <small v-if="state.waiting">This command is for the run on the page, without what waits for Reset.</small>
        <small v-if="needsScenario">Press Save scenario first. This command reads that file.</small>
        <small v-if="served && !state.uploaded">The page's address holds this moment of the run. Send it, or reload it.</small>
      </details>
    </div>

    <div v-if="state.network" class="sign reading" data-test="reading" tabindex="0">{{ state.network }}</div>
    <div v-if="served && state.uploaded" class="sign" data-test="uploaded">
      An uploaded network cannot travel in the address. To share this run, use Save scenario.
    </div>
  </section>
</template>

<script>
// include drafts.js
module.exports = {
  mixins: [drafts],
  props: ["state", "command", "needsScenario", "served"],
  data() { return { wave: "5", copied: false, opensSettings: this.state.isOwnModel }; },
  methods: {
    act(request) { this.$emit("act", request); },
    edit(name, value) { this.act(["edit", name, value]); },
    upload(action, { target }) { this.$emit("upload", [action, target]); },
    copy() {
      // navigator.clipboard does not exist on a page served to a class over plain HTTP.
      getSelection().selectAllChildren(this.$refs.command);
      this.copied = document.execCommand("copy");
      setTimeout(() => { this.copied = false; }, 1500);
    },
  },
};
</script>

<style id="popper-sidebar">
.popper-sidebar { display: flex; flex-direction: column; min-height: 0; border-right: 1px solid var(--edge); }
.popper-sidebar .scrolls { flex: 1; overflow-y: auto; padding: 8px; }
.popper-sidebar .pairs { display: grid; grid-template-columns: repeat(2, minmax(max-content, 1fr)); gap: 4px; margin-bottom: 6px; font-size: 12px; }
.popper-page .popper-sidebar .pairs > * { padding: 4px 2px; white-space: nowrap; }
.popper-sidebar .control { margin-bottom: 2px; padding: 3px 4px; border-radius: 5px; }
.popper-sidebar .control label, .popper-sidebar .change { display: flex; align-items: center; gap: 4px; }
.popper-sidebar .control b, .popper-sidebar .change span { flex: 1; font-weight: 500; }
.popper-page .popper-sidebar .control input[type="text"] { width: 60px; padding: 1px 5px; text-align: right; }
.popper-page .popper-sidebar .control input.seed { width: 84px; }
.popper-sidebar select { max-width: 105px; }
.popper-sidebar input[type="range"] { display: block; width: 100%; margin: 1px 0; }
.popper-sidebar small { display: block; font-size: 11.5px; line-height: 1.25; opacity: 0.8; }
.popper-sidebar .reading { max-height: 25%; overflow-y: auto; font-size: 12px; }
.popper-sidebar .change { padding: 0 4px 6px; }
.popper-sidebar .about { min-height: 2.7em; margin: 0 4px 8px; }
.popper-sidebar details { border-top: 1px solid var(--edge); }
.popper-sidebar .sign { padding: 7px 12px; border-top: 1px solid var(--edge); overflow-wrap: anywhere; }
.popper-upload { position: relative; justify-content: center; text-align: center; }
.popper-upload input { position: absolute; inset: 0; width: 100%; opacity: 0; cursor: pointer; }
</style>
