<!-- The page: it asks the server, patches its frame with each answer, and hands the parts theirs. -->
<template>
  <div class="popper-frame" :class="{ served }" :style="{ height }" data-lm-suppress-shortcuts="true" @keydown.stop>
    <div v-if="frame.toolbar && !opening" class="popper-page" :data-tour="frame.tour && frame.tour.pointsAt">
      <component :is="served ? 'header' : 'div'" class="popper-bar">
        <button class="skip" @click="focus('.popper-sidebar button')">Go to the settings</button>
        <button v-if="showsRun" class="skip" @click="focus('.popper-person button')">Go to the person</button>
        <popper-toolbar ref="toolbar" :state="frame.toolbar" :resume="resume" :unanswered="unanswered" @act="act" />
        <slot></slot>
        <popper-about :has-guide="frame.hasGuide" @tour="$refs.guide.offerAgain()" />
        <button v-if="served" class="theme" aria-label="Switch between light and dark" title="Light or dark" @click="switchTheme">◐</button>
      </component>
      <component :is="served ? 'section' : 'div'" class="popper-notices" :aria-label="served ? 'Notices' : null">
        <div v-if="(frame.changedFiles || []).length" class="waiting" role="status" data-test="stale">
          <span><b>{{ frame.changedFiles.join(", ") }} has changed.</b> This run still uses the old code, and a reload would use the new.</span>
          <button @click="act(['reset'])">Reset with the new code</button>
        </div>
        <div v-if="frame.sidebar.waiting && !frame.upload" class="waiting" data-test="waiting">
          <span><b>{{ frame.sidebar.waiting === 1 ? "1 change waits" : frame.sidebar.waiting + " changes wait" }} for Reset.</b></span>
          <button v-if="frame.sidebar.canApply" title="Change the running model from its next step on" @click="act(['apply_now'])">Apply to this run</button>
          <button @click="act(['discard'])">Undo</button>
        </div>
        <slot name="notices"></slot>
        <popper-guide v-if="frame.hasGuide" v-show="showsRun" ref="guide" :state="frame.tour" @act="act" @point="bringIntoSight" @end="focus('.play')" />
      </component>
      <component :is="served ? 'main' : 'div'" v-if="frame.pictures" class="popper-main">
        <p v-for="warning in frame.warnings" :key="warning" class="popper-warning" role="status" data-test="warning"><b>Warning:</b> {{ warning }}</p>
        <p v-if="frame.changed" class="popper-warning" data-test="changed"><b>Note:</b> {{ frame.changed }}</p>
        <p v-if="frame.activity.length" v-show="showsRun" class="popper-activity" data-test="activity"><b>What your code did:</b>
          <span v-for="[text, standsOut] in frame.activity" :class="{ on: standsOut }">{{ text }} </span></p>
        <popper-experiment v-if="frame.experiment" :state="frame.experiment" :found="results[frame.experiment.key] || {}"
                           :searched="frame.experiment.search && results[frame.experiment.search.key] || {}"
                           :unanswered="unanswered" @act="act" @fetch="fetch">
          <template v-slot="{ pictures }">
            <popper-picture v-for="picture in pictures" :key="picture.name" :name="'many-' + picture.name" :state="picture" @act="act(['many_show_value', $event[1]])" />
          </template>
        </popper-experiment>
        <popper-preview v-if="frame.upload" :state="frame.upload" @act="act" @upload="upload" />
        <div v-show="showsRun" class="popper-first">
          <popper-banner :state="frame.banner" />
          <popper-picture name="society" :state="frame.pictures.society" @act="inspect" @seen="seen" />
          <popper-gauge :state="frame.gauge" />
          <div ref="inspector" class="popper-inspector">
            <popper-inspector :state="frame.person" :live="true" @act="act" />
            <popper-picture v-for="name in ['circle', 'history']" :key="name" :name="name" :state="frame.pictures[name]" @act="act" @seen="seen" />
          </div>
          <popper-picture name="time" :state="frame.pictures.time" @seen="seen" />
        </div>
        <details v-show="showsRun" class="popper-charts" :open="frame.sidebar.isOwnModel" @toggle="act(['unfold', 'charts', $event.target.open])">
          <summary>More charts</summary>
          <div class="popper-more">
            <popper-picture v-for="name in Object.keys(frame.pictures).slice(4)" :key="name" :name="name" :state="frame.pictures[name]" @act="act" @seen="seen" />
          </div>
        </details>
      </component>
      <popper-sidebar :state="frame.sidebar" :command="frame.command" :needs-scenario="frame.needsScenario" :served="served"
                      :unanswered="unanswered" @act="act" @upload="upload" />
    </div>
    <p v-else-if="!frame.error && !frame.notice" class="popper-wait" role="status">{{ opening ? "Replaying the run of this address…" : "Starting the model…" }}</p>
    <div v-if="busy" class="popper-message" data-test="busy">
      <span role="status">{{ busy.replay ? `Replaying: step ${busy.replay[0]} of ${busy.replay[1]}` : "The model is working…" }}</span>
      <progress v-if="busy.replay" :value="busy.replay[0]" :max="busy.replay[1]" aria-label="Steps replayed"></progress>
      <button @click="act(['stop'])">Stop</button>
    </div>
    <div v-else-if="frame.error || frame.notice" class="popper-message" :class="{ problem: frame.error }">
      <span :role="frame.error ? 'alert' : 'status'" data-test="message">{{ [frame.notice, frame.error].join(" ").trim() }}</span>
      <button v-if="frame.isStuck" title="For a model that is only slow" @click="act(['allow_longer'])">Allow longer</button>
      <button v-if="frame.pictures" @click="act(['dismiss'])">Dismiss</button>
      <button v-else @click="startAgain">Reset</button>
    </div>
  </div>
</template>

<script>
const SILENCE = 3000; // milliseconds without an answer, or without a connection, before we act
const SLOW = 1000; // milliseconds without an answer, before we ask how far it has got
const kept = {
  // The tab's own storage, which outlives a reload. It may be full or forbidden.
  get(name) { try { return sessionStorage.getItem("popper-" + name) || ""; } catch { return ""; } },
  set(name, text) { try { sessionStorage.setItem("popper-" + name, text); } catch { } },
};

// include patches.js
// include files.js

module.exports = {
  data() { return { frame: {}, results: {}, opening: false, resume: 0, busy: null, unanswered: 0 }; },
  computed: { showsRun() { return !this.frame.experiment && !this.frame.upload; } },
  mounted() {
    this.inView = new Set();
    if (this.first) this.jupyter_receive(this.first);
    this.watchdog = setInterval(() => this.checkConnection(), 500);
    if (!this.served) {
      this.recall(); // a notebook can show a page anew, in the middle of an experiment
      return this.look();
    }
    document.title = "Popper model";
    document.documentElement.lang = "en";
    document.querySelector("meta[name=viewport]").content = "width=device-width, initial-scale=1";
    this.resume = Number(kept.get("speed"));
    kept.set("speed", "");
    this.opening = location.search.length > 1;
    if (this.opening) this.act(["open", location.search, kept.get("uploads"), Boolean(kept.get("resumes"))]); else this.look();
    kept.set("resumes", "");
    window.addEventListener("popstate", () => location.reload()); // the browser's Back leaves the tour
  },
  destroyed() { clearInterval(this.watchdog); },
  methods: {
    act(request) {
      if (this.served && request[0] === "tour" && !this.frame.tour) history.pushState(history.state, "", location.href);
      this.asked = this.asked || performance.now();
      this.unanswered += 1;
      this.ask([[...this.inView], ...request]);
    },
    // On a small screen, the inspector may be out of sight when someone is tapped.
    inspect(request) {
      this.act(request);
      if (request[0] === "select") this.$refs.inspector.firstChild.scrollIntoView({ block: "nearest" });
    },
    focus(selector) { this.$el.querySelector(selector).focus(); },
    bringIntoSight(part) {
      const selector = part === "gauge" ? ".popper-gauge" : "[data-picture=society] canvas";
      this.$nextTick(() => [".popper-guide", selector].forEach((each) => this.$el.querySelector(each).scrollIntoView({ block: "nearest" })));
    },
    upload([action, input]) {
      const file = input.files[0], reader = new FileReader();
      if (!file) return;
      reader.onload = () => {
        this.act([action, file.name, reader.result.split(",")[1] || ""]);
        input.value = "";
      };
      // One byte past the limit is enough for the server to refuse it.
      reader.readAsDataURL(file.slice(0, this.frame.sidebar.largestUpload + 1));
    },
    look() {
      this.unanswered = 0; // any earlier answer is lost
      this.act(["look", this.$refs.toolbar?.beat || 0]);
    },
    seen(name, visible) { this.inView[visible ? "add" : "delete"](name); },

    jupyter_receive(text) {
      const { base, number, patch } = JSON.parse(text), before = this.frame;
      this.busy = null;
      this.unanswered = Math.max(0, this.unanswered - 1);
      if (base !== null && base !== this.number) return this.look(); // an answer was lost
      this.frame = patched(before, patch);
      this.number = number;
      const { download, experiment } = this.frame;
      if (before.download && download?.number !== before.download.number) saveFile(download.name, download.text);
      for (const key in this.results) if (key !== experiment?.key && key !== experiment?.search?.key) this.$delete(this.results, key);
      if (this.served && this.asked !== undefined) {
        if (this.frame.address && (this.frame.uploads !== before.uploads || this.opening)) kept.set("uploads", this.frame.uploads);
        // Browsers limit how often an address may change, which only Play could exceed.
        if (!this.$refs.toolbar?.playing || !this.frame.toolbar?.playing) this.showAddress();
        this.opening = false;
        this.asked = null;
      } else if (!this.served) this.asked = null;
    },

    // What an experiment has found. The messages come from the queue, and not with the frames.
    jupyter_found(key, messages) {
      const found = messages.reduce((old, text) => patched(old, JSON.parse(text).patch), this.results[key] || {});
      this.$set(this.results, key, found);
      if (found.notFast) this.act(["many_use_mesa", found.notFast]);
      if (found.seed) this.act(["many_show_seed", key, found.seed]);
    },
    jupyter_save(name, text) { saveFile(name, text); },

    // The server's word on a request that is taking long. Null means that it is working on none.
    jupyter_progress(progress) {
      this.busy = this.asked ? progress : null;
      if (!progress && this.asked && !this.opening && performance.now() - this.asked > SILENCE) {
        this.asked = null;
        this.look(); // the answer was lost
      }
    },

    // The process that held our run has ended. The address brings the run back, unless it was the cause.
    jupyter_lost(reason) {
      if (this.isLost) return;
      this.isLost = true;
      if (!this.opening) this.showAddress();
      if (!reason && !(this.opening && kept.get("lost") === location.search)) {
        kept.set("lost", this.opening ? location.search : "");
        kept.set("resumes", "yes"); // so it gets the version of the model that it had
        return this.reload();
      }
      kept.set("lost", "");
      [this.opening, this.asked, this.busy] = [false, null, null];
      this.frame = { error: reason || "The server's process stopped while it replayed this address." };
    },

    startAgain() {
      if (!this.isLost) return this.act(["reset"]);
      const query = new URLSearchParams(location.search);
      query.delete("step");
      history.replaceState(history.state, "", "?" + query);
      location.reload();
    },

    reload() {
      kept.set("speed", this.$refs.toolbar?.playing ? this.$refs.toolbar.speed : "");
      location.reload();
    },

    showAddress() {
      const query = "?" + this.frame.address;
      if (this.frame.address && query !== location.search) history.replaceState(history.state, "", query);
    },

    // Solara reconnects to a server that still has our run. Otherwise the address brings it back.
    async checkConnection() {
      const now = performance.now(), { connectionStatus = "connected", needsRefresh } = (this.served && window.app?.$data) || {};
      if (this.served && this.asked !== undefined && !this.opening) this.showAddress();
      if (connectionStatus === "connected" && !needsRefresh) {
        if (this.dropped || (!this.served && this.asked && now - this.asked > SILENCE)) {
          this.asked = null;
          this.look();
          this.recall();
        } else if (this.served && this.asked && now - this.asked > SLOW) this.ask([[], "progress"]);
        this.dropped = null;
        return;
      }
      this.dropped = this.dropped || now;
      if (this.probing || !(needsRefresh || this.opening || now - this.dropped > SILENCE)) return;
      this.probing = true;
      const up = await window.fetch(solara.rootPath + "/readyz", { cache: "no-store" }).then((reply) => reply.ok, () => false);
      this.probing = up;
      if (up) this.reload();
    },

    switchTheme() {
      const dark = (this.$vuetify.theme.dark = !this.$vuetify.theme.dark);
      localStorage.setItem(":solara:theme.variant", JSON.stringify(dark ? "dark" : "light"));
    },
  },
};
</script>

<style id="popper-page">
// include page.css
</style>
