<template>
  <div>
    <button @click="$refs.about.showModal()">About</button>
    <dialog ref="about" class="popper-about" aria-label="About" :class="{ dark: $vuetify.theme.dark }">
      <h2>How fear of future outcomes affects social dynamics</h2>
      <p>This is the model of Podobnik, Jusup, Wang and Stanley (arXiv:1607.05354). People on a
        friendship network exchange gifts. An insider's gift to an outsider is a little larger than
        any other, which draws more outsiders in. Each step, some outsiders assimilate.</p>
      <p>Every insider has a <b>tolerance</b>. When the share of outsiders among the people it knows
        passes that tolerance, it turns <b>radical</b> and severs its links to them. Other insiders
        may become <b>tacit supporters</b>, the more likely the more outsiders there are.</p>
      <p>If radicals and their supporters reach the herd threshold, everyone severs their mixed
        links: <b>antagonism</b>. Otherwise the society settles with insiders in the majority
        (<b>mutualism</b>) or with outsiders in the majority (<b>outsider dominance</b>).</p>
      <details>
        <summary>On the page, a click on a word with a dotted line explains it. Here are all of them.</summary>
        <p v-for="(meaning, term) in terms" :key="term"><b>{{ fullWords[term] || term }}:</b> {{ meaning }}</p>
      </details>
      <p><b>What it does not claim.</b> "Insider" and "outsider" are abstractions, and stand for no
        real group. The rules are assumptions, not findings, and no number here was measured in a
        real society. A run is not a forecast or advice on policy, and an outcome's name is not a
        judgement.</p>
      <p>Built with Mesa and Solara.</p>
      <form method="dialog"><button class="on">Close</button> <button v-if="hasGuide" @click="$emit('tour')">Offer the tour again</button></form>
    </dialog>
  </div>
</template>

<script>
// include terms.js
module.exports = {
  props: ["saved", "hasGuide"],
  data() { return { terms: TERMS, fullWords: { assimilat: "assimilate", segregat: "segregation" } }; },
};
</script>

<style id="popper-about">
.popper-about { max-width: 640px; margin: auto; padding: 20px 24px; border: 0; border-radius: 10px; font-size: 15px; line-height: 1.5; }
.popper-about.dark { background: #262626; color: #fff; }
.popper-about h2 { margin-bottom: 12px; font-size: 19px; }
.popper-about::backdrop { background: rgba(0, 0, 0, 0.5); }
</style>
