<!-- A site: the page and the editor. It does the server's job, with two Web Workers. -->
<template>
  <div class="popper-site">
    <div v-if="!hasStarted" class="popper-wait">
      <p :role="failure ? 'alert' : 'status'">{{ failure || loading }}</p>
      <progress v-if="!failure" :value="loaded < total ? loaded : null" :max="total" aria-label="Loading"></progress>
    </div>
    <popper-page v-show="hasStarted" ref="page" :link="link">
      <button :class="{ on: showsEditor }" :aria-expanded="String(showsEditor)" @click="showsEditor = !showsEditor">Code</button>
      <template v-slot:notices>
        <div v-if="addressWaits || (options.isTeachers && !running)" class="waiting" data-test="not-run">
          <span><b>This is still the stock model.</b>
            {{ addressWaits ? "The address is of a run with other code." : `The site has a model of its own, ${options.file}.` }}
            Code runs only when you press Run in the editor.</span>
          <button v-if="!showsEditor" @click="showsEditor = true">Show the code</button>
        </div>
      </template>
    </popper-page>
    <popper-editor v-if="hasStarted" v-show="showsEditor" :options="options" :running="running" :messages="messages"
                   @run="$refs.page.act(['run_code', $event])" @close="showsEditor = false" />
  </div>
</template>

<script>
const TIME_TO_PAUSE = 5000; // milliseconds that an unwanted experiment gets to pause, before its worker is ended

// include files.js

// Python in a worker. It answers its messages in order. Only ending the worker can stop it.
class Python {
  constructor(options, onNews) {
    this.waiting = [];
    this.worker = new Worker(options.folder + "/worker.js", { type: "module" });
    this.worker.onmessage = ({ data }) => ("answer" in data ? this.waiting.shift()(data.answer) : onNews(data));
    this.worker.onerror = () => onNews({ failure: "This browser could not load it. It needs a browser from 2025 or later." });
    this.worker.postMessage(options);
  }
  send(...message) {
    this.worker.postMessage(message);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
  end() { this.worker.terminate(); }
}

module.exports = {
  props: ["options"],
  data() {
    return { hasStarted: false, loaded: 0, failure: "", running: "", addressWaits: false, messages: [], showsEditor: this.options.isTeachers };
  },
  computed: {
    total() { return Object.entries(this.options.sizes).reduce((sum, [name, size]) => sum + (name.endsWith(".js") ? 0 : size), 0); },
    loading() { return this.loaded < this.total ? `Loading Python: ${Math.round(this.loaded / 1e6)} of ${Math.round(this.total / 1e6)} MB` : "Starting the model…"; },
  },
  created() {
    this.link = { ask: this.ask, fetch: (key, name) => saveFile(name, this.jobs[key].files[name]) };
    this.jobs = {}; // the experiments that the page waits for, by key
    this.startPython();
  },
  methods: {
    startPython() {
      this.python = new Python(this.options, ({ loaded, replay, failure }) => {
        if (loaded) this.loaded = loaded;
        if (replay) this.replay = replay;
        if (failure) [this.failure, this.hasStarted] = [`Python has stopped: ${failure} Reload the page to try again.`, false];
      });
    },

    // The page's requests.
    async ask(request) {
      const page = this.$refs.page || this.$children[0], action = request[1];
      if (action === "progress") return this.hasStarted && page.jupyter_progress({ replay: this.replay });
      if (action === "stop" && this.python.waiting.length) return this.stop();
      const { frame, code, addressWaits, orders } = await this.python.send("ask", request);
      Object.assign(this, { hasStarted: true, replay: null, running: code, addressWaits, isRestoring: false });
      page.jupyter_receive(frame);
      this.messages = [page.frame.error, ...(page.frame.warnings || [])].filter(Boolean);
      if (orders) this.follow(orders);
    },

    // Start Python again, at the last moment that it has shown. The user has run that code already.
    stop() {
      const page = this.$refs.page, { address, uploads } = page.frame, mayRestore = !this.isRestoring;
      this.python.end();
      this.startPython();
      this.follow({});
      Object.assign(this, { hasStarted: false, isRestoring: true });
      this.python.send("restore", mayRestore ? this.running : "");
      page.unanswered = 0;
      page.act(["open", mayRestore && address ? address : "", uploads || ""]);
      page.act(["say", "Stopped. Your code is still in the editor. Look for a loop that never ends."]);
    },

    // Experiments take turns in the second worker.
    follow(orders) {
      this.jobs = Object.fromEntries(Object.entries(orders).map(([key, order]) => [key, this.jobs[key] || { key, order }]));
      const job = this.job;
      if (job && this.jobs[job.key] !== job) setTimeout(() => this.job === job && this.replaceSecond(), TIME_TO_PAUSE);
      this.advance();
    },
    replaceSecond() {
      this.second.end();
      this.second = this.job = null;
      for (const job of Object.values(this.jobs)) job.hasBegun = false;
      this.advance();
    },
    async advance() {
      const job = Object.values(this.jobs).findLast((each) => !each.isOver), page = this.$refs.page;
      if (this.job || !job) return;
      this.job = job;
      this.second ||= new Python(this.options, ({ failure }) => failure && (page.frame = { ...page.frame, error: `The runs have stopped: ${failure}` }));
      const news = await this.second.send("advance", job.key, job.hasBegun ? "" : job.order, Object.keys(this.jobs));
      Object.assign(job, { hasBegun: true, isOver: news.is_last, files: news.files });
      this.job = null;
      if (this.jobs[job.key] === job) page.jupyter_found(job.key, [news.patch]);
      this.advance();
    },
  },
};
</script>

<style id="popper-site">
.popper-site { display: flex; height: 100dvh; }
.popper-site > .popper-frame, .popper-site > .popper-wait { flex: 1; min-width: 0; }
.popper-site progress { width: min(320px, 100%); }
.popper-site .popper-bar:has(.theme) .popper-toolbar { grid-row: span 3; }
</style>
