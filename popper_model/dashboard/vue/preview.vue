<!-- What was read from an uploaded file. `state` comes from controls/uploaded_network.py. -->
<template>
  <section class="popper-preview" aria-label="What was read" data-test="preview">
    <div class="strip">
      <h2>What was read from {{ state.name }}</h2>
      <button @click="act('close_upload')">Back to the run</button>
    </div>
    <p v-if="state.tables.length">Check the role above each column, and change any that is wrong.
      <span class="small">Only you see these rows. Names go into no address, picture, saved page or scenario.</span></p>

    <template v-for="table in state.tables">
      <b v-if="table.inRoster" :key="'title' + table.inRoster">The roster, {{ table.name }}</b>
      <div :key="String(table.inRoster)" class="rows" tabindex="0" role="group" :aria-label="'First rows of ' + table.name">
        <table>
          <tr v-if="table.options.length">
            <td v-for="column in table.columns" :key="column.place">
              <select :value="column.role" :class="{ used: column.role !== 'ignored' }" :aria-label="`Role of column ${column.place} of ${table.name}`"
                      @change="act('give_role', table.inRoster, column.place, $event.target.value)">
                <option v-for="role in table.options" :key="role">{{ role }}</option>
              </select>
            </td>
          </tr>
          <tr v-for="(row, number) in table.rows" :key="number">
            <td v-for="(cell, at) in row" :key="at" :class="{ heading: table.hasHeader && !number }">{{ cell }}</td>
          </tr>
        </table>
      </div>
      <div v-if="table.groups.length" :key="'groups' + table.inRoster" class="strip" data-test="groups">
        <b>Which values mean an outsider?</b>
        <label v-for="group in table.groups" :key="group.value">
          <input type="checkbox" :checked="group.on" @change="act('mark_outsiders', group.value, $event.target.checked)" /> {{ group.value }}
        </label>
      </div>
    </template>

    <p v-if="state.problem" class="problem" :class="{ question: state.isQuestion }" role="alert" data-test="problem">{{ state.problem }}</p>
    <p v-if="state.counts" class="counts" role="status" data-test="counts">{{ state.counts }}</p>
    <p v-for="doubt in state.doubts" :key="doubt" class="popper-warning" data-test="doubt">{{ doubt }}</p>
    <p v-if="state.doubtful.length" class="popper-warning" data-test="doubtful"><b>Are these people of the class?</b> {{ state.doubtful.join("; ") }}</p>
    <label v-if="state.names.length" class="menu"><b>Find a number</b>
      <input type="text" v-model="wanted" placeholder="Type a name" data-test="find-name" />
      <span data-test="numbers">{{ numbers }}</span>
    </label>

    <component :is="asked ? 'div' : 'details'" v-for="asked in [true, false]" :key="'menus' + asked">
      <summary v-if="!asked">More choices</summary>
      <label v-for="menu in state.menus.filter((each) => each.asked === asked)" :key="menu.name" class="menu" :data-control="'network_' + menu.name">
        <b>{{ menu.label }}</b>
        <select :value="menu.value" @change="act('choose', menu.name, $event.target.value)">
          <option value="">{{ asked ? "choose…" : "automatic" }}</option>
          <option v-for="option in menu.options" :key="option" :value="option">{{ option }}</option>
        </select>
        <span class="small">{{ menu.help }}.</span>
      </label>
    </component>

    <div class="strip">
      <button v-if="state.example" class="on" @click="act('accept_roles')">Read it with {{ state.example }}</button>
      <button v-if="state.counts" class="on" @click="act('run_upload')">Run this network</button>
      <label class="popper-upload" data-test="roster">Add a roster of people<input type="file" @change="$emit('upload', ['load_roster', $event.target])" /></label>
    </div>
  </section>
</template>

<script>
module.exports = {
  props: ["state"],
  data() { return { wanted: "" }; },
  computed: {
    numbers() {
      const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
      const all = this.state.names.map((name, number) => ({ name, number }));
      const found = all.filter(({ name }) => plain(this.wanted) && plain(name).includes(plain(this.wanted)));
      return found.slice(0, 8).map(({ name, number }) => `${name} is person ${number}.`).join(" ");
    },
  },
  methods: {
    act(...request) { this.$emit("act", request); },
  },
};
</script>

<style id="popper-preview">
.popper-preview { display: flex; flex-direction: column; gap: 8px; max-width: 1200px; font-size: 14px; overflow-wrap: anywhere; }
.popper-preview h2 { margin-right: auto; font-size: 19px; font-weight: 500; }
.popper-main .popper-preview p { margin: 0; }
.popper-preview .strip, .popper-preview .menu { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 14px; }
.popper-preview .menu { margin: 4px 0; }
.popper-preview .menu b { min-width: 100px; font-weight: 500; }
.popper-preview .menu select { min-width: min(240px, 100%); max-width: 100%; }
.popper-preview .small { font-size: 12px; opacity: 0.8; }
.popper-preview .rows { overflow-x: auto; }
.popper-preview table { border-collapse: collapse; font-size: 13px; overflow-wrap: normal; }
.popper-preview .heading { font-weight: 700; }
.popper-preview td { padding: 2px 6px; border: 1px solid var(--edge); text-align: left; vertical-align: top; }
.popper-preview .rows select { padding: 2px; }
.popper-preview select.used { background: var(--accent); color: #fff; }
.popper-preview .counts { font-size: 19px; font-weight: 500; }
.popper-preview .problem { padding: 6px 10px; border: 2px solid #d5490a; border-radius: 8px; }
.popper-preview .problem.question { border-color: var(--accent); }
.popper-preview .menu input { width: 240px; max-width: 100%; text-align: left; }
</style>
