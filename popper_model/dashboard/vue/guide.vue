<!-- A guided start: one person, a prediction, its stages, and then the crowd. -->
<template>
  <div v-if="place !== 'skipped'" class="popper-guide" data-test="guide">
    <template v-if="place === 'offer'">
      <span><b>New here?</b> Follow one person through one step. It takes two minutes.</span>
      <button class="on" @click="begin">Start the tour</button>
    </template>
    <template v-else-if="place === 'predict'">
      <span><b>1 of 3.</b> Person 13, in the ring, knows 4 people, and 2 are outsiders. It tolerates up to 58%.
        <b>Predict:</b> what will it do if it gets to know one more outsider?</span>
      <button v-for="answer in ['Keep its links', 'Sever them']" :key="answer" @click="[guess, place] = [answer, 'stages']">{{ answer }}</button>
    </template>
    <template v-else-if="place === 'stages' && stage < REVIEW">
      <span><b>2 of 3.</b> A step has six stages. {{ NEXT_STAGE[stage] }} Watch person 13's circle.</span>
      <button class="on" @click="$emit('act', ['stage'])">Next stage</button>
    </template>
    <template v-else-if="place === 'stages'">
      <span><b>2 of 3.</b> {{ guess === "Sever them" ? "As you predicted, it" : "It" }} has turned radical, and severed its links to outsiders:
        3 of 5 is 60%, which is more than it tolerates.</span>
      <button class="on" @click="showCrowd">Now the crowd</button>
    </template>
    <template v-else>
      <span><b>3 of 3.</b> Now hundreds follow that rule. Press <b>Play</b>, and watch whether support reaches the herd's mark.
        Would it happen again? Press <b>Run many seeds</b>.</span>
    </template>
    <button @click="skip">{{ place === "crowd" ? "Done" : "Skip" }}</button>
  </div>
</template>

<script>
// The texts above describe this moment. A test checks them against the model.
const TOUR = { preset: "Small society", step: 1, person: 13 };
const NEXT_STAGE = ["First, some people arrive and others leave.", "Next, some outsiders become insiders.", "Now each insider reviews its circle."];

module.exports = {
  props: ["toolbar"],
  data() { return { place: this.wasSkipped() ? "skipped" : "offer", guess: "", NEXT_STAGE, REVIEW: NEXT_STAGE.length, tour: null }; },
  computed: { stage() { return this.toolbar.stage; } },
  watch: {
    // The texts are true of that one step only, so the tour starts afresh if the viewer moves on.
    toolbar({ step, runs }) {
      if (this.place === "offer" && this.tour === "asked" && step === TOUR.step) [this.place, this.tour] = ["predict", runs];
      else if (["predict", "stages"].includes(this.place) && (step !== TOUR.step || runs !== this.tour)) [this.place, this.tour] = ["offer", null];
    },
  },
  methods: {
    begin() {
      this.tour = "asked";
      this.$emit("act", ["tour", TOUR.preset, TOUR.step, TOUR.person]);
    },
    showCrowd() {
      this.place = "crowd";
      this.$emit("act", ["preset", "On the edge"]);
    },
    wasSkipped() { try { return Boolean(localStorage.getItem("popper-toured")); } catch { return false; } },
    skip() {
      this.place = "skipped";
      try { localStorage.setItem("popper-toured", "yes"); } catch { }
    },
    offerAgain() { [this.place, this.tour] = ["offer", null]; },
  },
};
</script>

<style id="popper-guide">
.popper-guide { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 8px; padding: 5px 12px; background: rgba(43, 135, 200, 0.14); font-size: 14px; }
.popper-guide span { flex: 1 1 260px; }
</style>
