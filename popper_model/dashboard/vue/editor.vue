<!-- A site's editor. It keeps the code in this browser, and shows a message at the line that it names. -->
<template>
  <aside class="popper-frame popper-editor" aria-label="The model's code">
    <div class="strip">
      <b>{{ options.file }}</b>
      <button class="on" title="Start the run again, with this code" @click="$emit('run', code)">Run</button>
      <button @click="download">Download</button>
      <button @click="$emit('close')">Close</button>
    </div>
    <div class="sheet">
      <div class="lines" aria-hidden="true">
        <div v-for="(line, at) in lines" :key="at" :class="{ marked: marked.includes(at + 1) }"><i>{{ at + 1 }}</i>{{ line }}</div>
      </div>
      <textarea ref="text" v-model="code" aria-label="Code" aria-describedby="popper-keys" wrap="off" spellcheck="false"
                autocapitalize="off" autocorrect="off" @keydown="press"></textarea>
    </div>
    <p v-for="message in ownMessages" :key="message" class="message" data-test="at-line">{{ message }}</p>
    <p role="status" data-test="code-state">{{ state }}</p>
    <div class="strip">
      <button v-if="running" @click="$emit('run', '')">Run the stock model</button>
      <button v-if="code !== firstCode" title="Ctrl+Z undoes this" @click="startAgain">Start from the example again</button>
    </div>
    <small id="popper-keys">Tab indents. To leave the code, press Escape and then Tab.
      <a :href="options.folder + '/licences.txt'">Licences</a></small>
  </aside>
</template>

<script>
// include files.js
const INDENT = "    ";

module.exports = {
  props: ["options", "running", "messages"], // `running` is the code that the page runs
  data() {
    const firstCode = this.options.code.replaceAll("\r\n", "\n"), key = `popper-code ${location.pathname} ${this.options.file}`;
    let saved = null;
    try { saved = localStorage.getItem(key); } catch { }
    return { firstCode, key, code: saved ?? firstCode };
  },
  computed: {
    lines() { return this.code.split("\n"); },
    ownMessages() { return this.messages.filter((message) => message.includes(this.options.file)); },
    marked() { return this.ownMessages.map((message) => Number(message.split(`${this.options.file}, line `)[1]?.match(/\d+/))); },
    state() {
      if (this.running === this.code) return "The page runs this code.";
      return `The page runs ${this.running ? "an earlier version" : "the stock model"}. Press Run to use this code.`;
    },
  },
  watch: {
    code(now) { try { if (now === this.firstCode) localStorage.removeItem(this.key); else localStorage.setItem(this.key, now); } catch { } },
  },
  methods: {
    download() { saveFile(this.options.file, this.code); },
    type(text) { document.execCommand("insertText", false, text); }, // unlike setting the value, this can be undone
    startAgain() {
      this.$refs.text.focus();
      this.$refs.text.select();
      this.type(this.firstCode);
    },
    press(event) {
      const before = this.code.slice(0, event.target.selectionStart).split("\n").pop(), leaves = this.lastKey === "Escape";
      this.lastKey = event.key;
      if (event.key === "Tab" && !event.shiftKey && !leaves) this.type(INDENT);
      else if (event.key === "Enter") this.type("\n" + before.match(/^ */)[0] + (before.endsWith(":") ? INDENT : ""));
      else return;
      event.preventDefault();
    },
  },
};
</script>

<style id="popper-editor">
.popper-site > .popper-frame.popper-editor { display: flex; flex: 0 0 clamp(400px, 34vw, 640px); flex-direction: column; gap: 8px; padding: 6px 10px; border-left: 1px solid var(--edge); font-size: 14px; }
.popper-editor .strip { display: flex; flex-wrap: wrap; align-items: center; gap: 6px; }
.popper-editor .strip b { margin-right: auto; }
/* The text lies over a hidden copy of its lines, which gives it its size, numbers and marks. */
.popper-editor .sheet { display: grid; flex: 1; grid-template-columns: minmax(max-content, 1fr); min-height: 0; overflow: auto; border: 1px solid var(--edge); border-radius: 5px; }
.popper-editor .sheet > * { grid-area: 1 / 1; padding: 6px 0; font: 13px/20px monospace; white-space: pre; }
.popper-editor .lines { padding-right: 24px; color: transparent; }
.popper-editor .lines i { display: inline-block; width: 36px; padding-right: 8px; color: #767676; font-style: normal; text-align: right; }
.popper-editor .marked { background: rgba(213, 73, 10, 0.22); }
.popper-editor .sheet textarea { margin-left: 36px; border: 0; outline: 0; overflow: hidden; background: none; color: inherit; resize: none; }
.popper-editor .sheet:focus-within { border-color: var(--accent); }
.popper-editor .message { padding: 4px 10px; border: 2px solid #d5490a; border-radius: 6px; overflow-wrap: anywhere; }
.popper-editor a { color: inherit; }
@media (max-width: 900px) {
  .popper-site { flex-direction: column; }
  .popper-site > .popper-frame.popper-editor { flex-basis: 55dvh; min-height: 0; overflow: auto; border-top: 1px solid var(--edge); }
  .popper-editor .sheet { min-height: 140px; }
}
</style>
