<!-- A saved run. It plays the frames that saved_page.py stored, and draws whoever is selected. -->
<template>
  <div class="popper-frame served saved" style="height: 100dvh">
    <div class="popper-page">
      <header class="popper-bar">
        <popper-toolbar :state="toolbar" :saved="true" @act="act" />
        <popper-about :saved="true" />
      </header>
      <main class="popper-main">
        <p v-for="warning in run.warnings" :key="warning" class="popper-warning"><b>Warning:</b> {{ warning }}</p>
        <p v-if="run.changed" class="popper-warning" data-test="changed"><b>Note:</b> {{ run.changed }}</p>
        <div class="popper-first">
          <popper-banner :state="{ ...frame.banner, line }" />
          <popper-picture name="society" :state="society" @act="act" />
          <popper-gauge :state="frame.gauge" />
          <popper-picture name="time" :state="frame.pictures.time" />
          <div class="popper-inspector">
            <popper-inspector :state="heading" @act="act" />
            <popper-picture name="circle" :state="circle" @act="act" />
            <popper-picture name="history" :state="history" @act="act" />
          </div>
        </div>
        <details class="popper-charts">
          <summary>More charts</summary>
          <div class="popper-more">
            <popper-picture v-for="name in Object.keys(frame.pictures).slice(1)" :key="name" :name="name" :state="frame.pictures[name]" />
          </div>
        </details>
      </main>
      <section class="popper-setting" aria-label="The setting of this run" tabindex="0">
        <h2>A saved run of {{ run.model || "the stock model" }}</h2>
        <p>Its setting cannot be changed here.</p>
        <dl><div v-for="[name, value] in run.setting" :key="name"><dt>{{ name }}</dt><dd>{{ value }}</dd></div></dl>
        <p>To make it again, or with other values:</p>
        <code class="popper-command" data-test="command"><template v-for="word in run.command.split(' ')"><span>{{ word }}</span>{{ " " }}</template></code>
        <p v-if="run.scenario">That command needs <a :href="scenarioLink" download="scenario.toml">scenario.toml</a>.</p>
      </section>
    </div>
  </div>
</template>

<script>
// include patches.js

function fromGaps(gaps) {
  let id = 0;
  return gaps.map((gap) => (id += gap));
}

// Each step's frame and people, and for each person the steps at which its ties came and went.
function unpack(moments) {
  const steps = [], ties = new Map();
  const note = (one, other, step, made) => (ties.get(one) || ties.set(one, []).get(one)).push([other, step, made]);
  moments.forEach((moment, step) => {
    const places = new Map(fromGaps(moment.people.ids).map((id, place) => [id, place]));
    steps.push({ frame: Object.freeze(patched(steps[step - 1]?.frame, moment.patch)), people: moment.people, places });
    for (const [list, made] of [[moment.made, true], [moment.dropped, false]]) {
      for (const [higher, gaps] of Object.entries(list)) {
        for (const lower of fromGaps(gaps)) { note(+higher, lower, step, made); note(lower, +higher, step, made); }
      }
    }
  });
  return { steps, ties };
}

module.exports = {
  props: ["run"],
  data() {
    const menuChoices = Object.fromEntries(Object.entries(this.run.options).map(([menu, options]) => [menu, options[0]]));
    return { step: 0, playing: false, beat: 0, actions: 0, selected: this.run.firstPerson, chosenByViewer: false, error: "", menuChoices };
  },
  created() { Object.assign(this, unpack(this.run.moments)); },
  computed: {
    last() { return this.steps.length - 1; },
    frame() { return this.steps[this.step].frame; },
    place() { return this.steps[this.step].places.get(this.selected); },
    toolbar() {
      const { step, last, playing, beat, actions } = this;
      return { step, furthest: last, canAdvance: step < last, canGoBack: step > 0, playing: playing && step < last, beat, actions };
    },
    line() {
      if (this.step === this.last) return "The saved run ends here. Go back to see how it came about.";
      return "The groups are abstractions, and a run is not a forecast.";
    },
    scenarioLink() { return URL.createObjectURL(new Blob([this.run.scenario], { type: "text/plain" })); },

    heading() {
      const { people } = this.steps[this.step], { place, selected, error } = this;
      if (selected === null) return { name: "Nobody selected", sentence: "Click someone to follow them.", error };
      if (place === undefined) return { name: `Person ${selected}`, sentence: "It is not in the society at this step.", error };
      const { label, colour } = this.run.looks[people.kinds[place]];
      const values = this.run.columns.map((column, n) => `${column}: ${people.texts[n][place]}`);
      return { name: `Person ${selected}`, kind: label, colour, sentence: people.sentences[place], values, error };
    },

    society() {
      const picture = this.frame.views[`${this.menuChoices.view}/${this.menuChoices.colour}`];
      if (this.place === undefined) return picture;
      const dots = new Map(picture.crowd.ids.map((id, dot) => [id, dot])), layers = [...picture.layers];
      if (picture.bare) layers.splice(layers.findIndex(({ kind }) => kind === "crowd"), 0, ...this.tieLayers(dots, 1.5));
      layers.push({ ...picture.selection, dots: [dots.get(this.selected)] });
      return Object.freeze({ ...picture, layers });
    },

    circle() {
      const edge = { min: -1.12, max: 1.12 }, { live, severed } = this.run.colours;
      const legend = [{ label: "Live link", colour: live, shape: "line" }, { label: "Severed", colour: severed, shape: "line", dash: true }];
      const picture = { x: edge, y: edge, bare: true, round: true, legend, label: "The selected person's circle", layers: [] };
      if (this.place === undefined) return picture;
      const rank = (id) => "ortb".indexOf(this.kind(id, this.step));
      const ids = [this.selected, ...this.known(this.selected, this.step).sort((a, b) => rank(a) - rank(b) || a - b)];
      const around = (turn) => ids.map((id, n) => (n ? turn((2 * Math.PI * (n - 1)) / (ids.length - 1)) : 0));
      const kinds = ids.map((id) => this.kind(id, this.step)).join(""), looks = this.run.looks;
      const crowd = { x: around(Math.sin), y: around(Math.cos), ids, kinds, looks, room: Math.max(ids.length - 1, 1) ** 2 / 9 };
      const ties = this.tieLayers(new Map(ids.map((id, dot) => [id, dot])), 1);
      return Object.freeze({ ...picture, crowd, layers: [...ties, { kind: "crowd" }, { kind: "points", dots: [0], pad: 5, ...looks[kinds[0]] }] });
    },

    history() {
      const id = this.selected, { looks, colours, columns, options } = this.run, column = columns.indexOf(this.menuChoices.history);
      const steps = [...Array(this.step + 1).keys()].filter((step) => this.steps[step].places.has(id));
      const listed = (pick) => steps.map((step) => pick(this.steps[step].people)[this.steps[step].places.get(id)]);
      const values = column < 0 ? steps.map((step) => this.share(id, step)) : listed((people) => people.values[column]);
      const tolerances = column < 0 ? listed((people) => people.tolerances) : [];
      const numbers = [0, ...values, ...tolerances].filter((value) => Number.isFinite(+value)).map(Number);
      const layers = [{ kind: "line", x: steps, y: tolerances, colour: "ink", dash: true }, { kind: "line", x: steps, y: values, colour: colours.share }];
      for (const [letter, look] of Object.entries(looks)) {
        const at = [...steps.keys()].filter((n) => this.kind(id, steps[n]) === letter && typeof values[n] === "number");
        layers.push({ kind: "points", x: at.map((n) => steps[n]), y: at.map((n) => values[n]), size: 3, ...look });
      }
      const legend = [{ label: this.menuChoices.history, colour: colours.share, shape: "line" }];
      if (column < 0) legend.push({ label: "Tolerance", colour: "ink", shape: "line", dash: true });
      const first = steps[0] ?? 0, menu = { name: "history", label: "History of", options: options.history, value: this.menuChoices.history };
      return Object.freeze({
        label: "The selected person over time", layers, legend, menus: columns.length ? [menu] : [],
        x: { min: first, max: Math.max(first + 10, steps.at(-1) ?? 0), label: "Step", whole: true },
        y: { min: 1.1 * Math.min(...numbers), max: 1.1 * Math.max(0.1, ...numbers), label: "", percent: column < 0 },
      });
    },
  },
  methods: {
    act([action, ...values]) {
      const goTo = (step) => { this.step = Math.min(Math.max(step, 0), this.last); };
      this.error = "";
      this.actions += 1;
      if (action === "play") [this.beat, this.playing] = [values[0], true];
      if (action === "play" || action === "step") goTo(this.step + 1);
      if (action === "back") goTo(this.step - 1);
      if (action === "go_to") goTo(values[0]);
      if (action === "show") this.menuChoices[values[0]] = values[1];
      if (action === "select") this.select(String(values[0]).trim());
      if (!this.chosenByViewer && this.place === undefined) this.selected = this.nearestThreshold();
    },
    select(wanted) {
      const { places } = this.steps[this.step], ids = [...places.keys()];
      if (wanted === "next") this.selected = ids.find((id) => id > this.selected) ?? ids[0];
      else if (wanted === "nearest") this.selected = this.nearestThreshold();
      else if (/^\d+$/.test(wanted) && places.has(+wanted)) this.selected = +wanted;
      else this.error = `Nobody has the id ${wanted} at this step. An id is a whole number, such as ${ids[0]}.`;
      this.chosenByViewer ||= !this.error;
    },
    nearestThreshold() {
      const { people, places } = this.steps[this.step];
      const gaps = [...places].filter(([, place]) => people.kinds[place] !== "o")
        .map(([id, place]) => [Math.abs(this.share(id, this.step) - people.tolerances[place]), id]);
      return gaps.sort((a, b) => a[0] - b[0])[0]?.[1] ?? null;
    },
    kind(id, step) { return this.steps[step].people.kinds[this.steps[step].places.get(id)]; },
    known(id, step) {
      const others = new Set();
      for (const [other, since, made] of this.ties.get(id) || []) if (since <= step) others[made ? "add" : "delete"](other);
      return [...others].filter((other) => this.steps[step].places.has(other));
    },
    share(id, step) {
      const others = this.known(id, step);
      return others.filter((other) => this.kind(other, step) === "o").length / (others.length || 1);
    },
    // A tie is severed exactly when it joins an outsider and an insider who severs.
    tieLayers(dots, width) {
      const { people, places } = this.steps[this.step], id = this.selected, others = this.known(id, this.step);
      const severs = (one, other) => people.severs[places.get(one)] === "1" && this.kind(other, this.step) === "o";
      const ends = (cut) => others.filter((other) => (severs(id, other) || severs(other, id)) === cut).flatMap((other) => [dots.get(id), dots.get(other)]);
      const { live, severed } = this.run.colours, look = { kind: "ties", width, alpha: 0.7 };
      return [{ ...look, dots: ends(false), colour: live }, { ...look, dots: ends(true), colour: severed, dash: true }];
    },
  },
};
</script>

<style id="popper-saved">
.popper-setting { overflow-y: auto; padding: 10px 12px; border-right: 1px solid var(--edge); }
.popper-setting h2 { font-size: 15px; overflow-wrap: anywhere; }
.popper-setting p, .popper-setting dl { margin: 6px 0; }
.popper-setting dl div { display: flex; justify-content: space-between; gap: 8px; padding: 2px 0; border-bottom: 1px solid var(--edge); }
.popper-setting dd { overflow-wrap: anywhere; }
.popper-setting dd { text-align: right; }
</style>
